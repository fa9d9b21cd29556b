export const leafSize = 8;

/** Points arranged so that subtree t is a range of them, split at its middle into subtrees 2t and 2t + 1. */
export class KdTree {
  /** The place of each point in the list of members. */
  readonly order: Int32Array;
  readonly positions: Float64Array;
  /** The least x, y, z and the greatest x, y, z of each subtree. The root is subtree 1. */
  readonly boxes: Float64Array;

  constructor(points: Float64Array, members?: Int32Array) {
    const count = members ? members.length : points.length / 3;
    this.order = new Int32Array(count);
    this.positions = new Float64Array(3 * count);
    for (let place = 0; place < count; place++) {
      const element = members ? members[place] : place;
      this.order[place] = place;
      for (let axis = 0; axis < 3; axis++) this.positions[3 * place + axis] = points[3 * element + axis];
    }
    const depth = Math.max(0, Math.ceil(Math.log2(count / leafSize)));
    this.boxes = new Float64Array(6 * 2 ** (depth + 1));
    this.split(1, 0, count);
  }

  private split(tree: number, first: number, end: number): void {
    const { boxes, positions } = this;
    let longest = 0;
    let longestSide = -1;
    for (let axis = 0; axis < 3; axis++) {
      let low = Number.POSITIVE_INFINITY;
      let high = Number.NEGATIVE_INFINITY;
      for (let k = first; k < end; k++) {
        const x = positions[3 * k + axis];
        if (x < low) low = x;
        if (x > high) high = x;
      }
      boxes[6 * tree + axis] = low;
      boxes[6 * tree + 3 + axis] = high;
      if (high - low > longestSide) longest = axis;
      longestSide = Math.max(longestSide, high - low);
    }
    if (end - first <= leafSize) return;
    const middle = (first + end) >> 1;
    this.partition(first, end - 1, middle, longest);
    this.split(2 * tree, first, middle);
    this.split(2 * tree + 1, middle, end);
  }

  /** Hoare's selection: afterwards no point before `middle` lies further along the axis than one after it. */
  private partition(first: number, last: number, middle: number, axis: number): void {
    const { positions } = this;
    let left = first;
    let right = last;
    while (left < right) {
      const pivot = positions[3 * middle + axis];
      let low = left;
      let high = right;
      while (low <= high) {
        while (positions[3 * low + axis] < pivot) low++;
        while (positions[3 * high + axis] > pivot) high--;
        if (low <= high) this.swap(low++, high--);
      }
      if (high < middle) left = low;
      if (middle < low) right = high;
    }
  }

  private swap(a: number, b: number): void {
    const { order, positions } = this;
    const place = order[a];
    order[a] = order[b];
    order[b] = place;
    for (let axis = 0; axis < 3; axis++) {
      const x = positions[3 * a + axis];
      positions[3 * a + axis] = positions[3 * b + axis];
      positions[3 * b + axis] = x;
    }
  }
}
