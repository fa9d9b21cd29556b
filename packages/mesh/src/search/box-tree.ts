import type { Stencil } from "../mesh.js";
import { KdTree, leafSize } from "./kd-tree.js";

/** The bounding box of each of some rows of nodes: its least x, y, z, then its greatest. */
export function boundingBoxes(nodeX: Float64Array, { rowStart, index }: Stencil, rows: Int32Array): Float64Array {
  const boxes = new Float64Array(6 * rows.length);
  for (let place = 0; place < rows.length; place++) {
    const row = rows[place];
    for (let axis = 0; axis < 3; axis++) {
      let low = Number.POSITIVE_INFINITY;
      let high = Number.NEGATIVE_INFINITY;
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
        const x = nodeX[3 * index[k] + axis];
        if (x < low) low = x;
        if (x > high) high = x;
      }
      boxes[6 * place + axis] = low;
      boxes[6 * place + 3 + axis] = high;
    }
  }
  return boxes;
}

/** Whether box k of a list meets the box from `low` to `high`. */
export function boxMeets(boxes: Float64Array, k: number, low: Float64Array, high: Float64Array): boolean {
  for (let axis = 0; axis < 3; axis++) {
    if (boxes[6 * k + axis] > high[axis] || boxes[6 * k + 3 + axis] < low[axis]) return false;
  }
  return true;
}

/** Finds the boxes of a list that meet a given box, in logarithmic time. */
export class BoxTree {
  private readonly tree: KdTree;

  constructor(private readonly boxes: Float64Array) {
    const centres = new Float64Array(boxes.length / 2);
    for (let k = 0; k < boxes.length / 6; k++) {
      for (let axis = 0; axis < 3; axis++)
        centres[3 * k + axis] = 0.5 * (boxes[6 * k + axis] + boxes[6 * k + 3 + axis]);
    }
    this.tree = new KdTree(centres);
    this.widen(1, 0, this.tree.order.length);
  }

  /** Calls `visit` with the place in the list of each box that meets the one from `low` to `high`. */
  forEachMeeting(low: Float64Array, high: Float64Array, visit: (place: number) => void): void {
    this.search(1, 0, this.tree.order.length, low, high, visit);
  }

  private search(
    subtree: number,
    first: number,
    end: number,
    low: Float64Array,
    high: Float64Array,
    visit: (place: number) => void,
  ): void {
    const { order, boxes } = this.tree;
    if (!boxMeets(boxes, subtree, low, high)) return;
    if (end - first <= leafSize) {
      for (let k = first; k < end; k++) if (boxMeets(this.boxes, order[k], low, high)) visit(order[k]);
      return;
    }
    const middle = (first + end) >> 1;
    this.search(2 * subtree, first, middle, low, high, visit);
    this.search(2 * subtree + 1, middle, end, low, high, visit);
  }

  /** Makes each subtree's box hold the boxes in it, not only their centres. */
  private widen(subtree: number, first: number, end: number): void {
    if (end - first <= leafSize) {
      for (let k = first; k < end; k++) this.include(subtree, this.boxes, this.tree.order[k]);
      return;
    }
    const middle = (first + end) >> 1;
    this.widen(2 * subtree, first, middle);
    this.widen(2 * subtree + 1, middle, end);
    this.include(subtree, this.tree.boxes, 2 * subtree);
    this.include(subtree, this.tree.boxes, 2 * subtree + 1);
  }

  private include(subtree: number, others: Float64Array, other: number): void {
    const { boxes } = this.tree;
    for (let axis = 0; axis < 3; axis++) {
      boxes[6 * subtree + axis] = Math.min(boxes[6 * subtree + axis], others[6 * other + axis]);
      boxes[6 * subtree + 3 + axis] = Math.max(boxes[6 * subtree + 3 + axis], others[6 * other + 3 + axis]);
    }
  }
}
