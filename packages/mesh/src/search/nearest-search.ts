import { KdTree, leafSize } from "./kd-tree.js";

/** Finds the nearest of a set of points. An exact tie goes to the earlier member. */
export class NearestSearch {
  private readonly tree: KdTree;
  private readonly query = new Float64Array(3);
  private bestPlace = -1;
  private bestSquared = 0;

  /**
   * @param points x, y and z of each element in turn; they are copied
   * @param members the elements to choose from; all of them unless given
   */
  constructor(
    points: Float64Array,
    private readonly members?: Int32Array,
  ) {
    this.tree = new KdTree(points, members);
  }

  /** The nearest element; −1 if there are none. */
  nearest(x: number, y: number, z: number): number {
    this.query[0] = x;
    this.query[1] = y;
    this.query[2] = z;
    this.bestPlace = -1;
    this.bestSquared = Number.POSITIVE_INFINITY;
    this.search(1, 0, this.tree.order.length);
    return this.members && this.bestPlace >= 0 ? this.members[this.bestPlace] : this.bestPlace;
  }

  private search(subtree: number, first: number, end: number): void {
    if (end - first <= leafSize) {
      this.searchLeaf(first, end);
      return;
    }
    const middle = (first + end) >> 1;
    const toLower = this.squaredDistanceToBox(2 * subtree);
    const toUpper = this.squaredDistanceToBox(2 * subtree + 1);
    if (toUpper < toLower && toUpper <= this.bestSquared) this.search(2 * subtree + 1, middle, end);
    if (toLower <= this.bestSquared) this.search(2 * subtree, first, middle);
    if (toUpper >= toLower && toUpper <= this.bestSquared) this.search(2 * subtree + 1, middle, end);
  }

  private searchLeaf(first: number, end: number): void {
    const { query } = this;
    const { positions, order } = this.tree;
    for (let k = first; k < end; k++) {
      const dx = positions[3 * k] - query[0];
      const dy = positions[3 * k + 1] - query[1];
      const dz = positions[3 * k + 2] - query[2];
      const squared = dx * dx + dy * dy + dz * dz;
      if (squared < this.bestSquared || (squared === this.bestSquared && order[k] < this.bestPlace)) {
        this.bestSquared = squared;
        this.bestPlace = order[k];
      }
    }
  }

  private squaredDistanceToBox(subtree: number): number {
    const { query } = this;
    const { boxes } = this.tree;
    let squared = 0;
    for (let axis = 0; axis < 3; axis++) {
      const gap = Math.max(boxes[6 * subtree + axis] - query[axis], query[axis] - boxes[6 * subtree + 3 + axis], 0);
      squared += gap * gap;
    }
    return squared;
  }
}
