import { borderCount, pivotCount } from "./assembly-tree.js";
import { DenseFront, type Update } from "./dense-front.js";
import { FactorHeap } from "./factor-heap.js";
import { factorReals } from "./factor-layout.js";
import { type FactorState, progress, realsOf } from "./factor-state.js";
import type { Kernels } from "./kernels.js";
import { labelReals, padded, type ThreadSpace } from "./memory-plan.js";

/**
 * One thread's part in the multifrontal method: it sums a front from entries of the matrix and the children's Schur
 * complements, factorises it, and puts the results away. A front's rows and columns are its own pivots, then those that
 * its children delayed, and then its border.
 */
export class FrontFactoriser {
  readonly dense: DenseFront;
  private readonly reals: Float32Array | Float64Array;
  private readonly integers: Int32Array;
  private readonly space: ThreadSpace;
  private readonly heap: FactorHeap;
  /** Where each position is in the current front. */
  private readonly placeOf: Int32Array;
  /** The index into y of each position from `firstSlotted` on, which is beyond the current subtree. */
  private readonly slotOf: Int32Array;
  private firstSlotted = 0;
  private stackTop: number;

  constructor(
    private readonly state: FactorState,
    private readonly kernels: Kernels,
    thread: number,
  ) {
    this.reals = realsOf(state);
    this.integers = new Int32Array(state.memory.buffer);
    this.space = state.plan.threads[thread];
    this.heap = new FactorHeap(state);
    this.dense = new DenseFront(kernels, this.reals, this.integers, this.space.packed);
    this.placeOf = new Int32Array(state.matrix.size);
    this.slotOf = new Int32Array(state.matrix.size);
    this.stackTop = this.space.stack;
  }

  factoriseSubtree(subtree: number): void {
    const { tree, schedule } = this.state;
    const { firstFront, root, firstSlot } = schedule.subtrees[subtree];
    this.heap.enterRegion(subtree);
    this.firstSlotted = tree.pivotStart[root + 1];
    for (let k = 0; k < borderCount(tree, root); k++)
      this.slotOf[tree.border[tree.borderStart[root] + k]] = firstSlot + k;
    this.stackTop = this.space.stack;
    for (let front = firstFront; front <= root; front++) this.factorise(front, front === root, this.dense.updateAlone);
  }

  factoriseTop(update: Update): void {
    this.heap.enterRegion(this.state.schedule.subtrees.length);
    this.firstSlotted = this.state.matrix.size;
    this.stackTop = this.space.stack;
    for (const front of this.state.schedule.topFronts) this.factorise(front, false, update);
  }

  /** Does nothing more once any thread has run out of space. */
  private factorise(front: number, isSubtreeRoot: boolean, update: Update): void {
    const { state, dense, kernels, heap } = this;
    const { tree, fronts } = state;
    if (state.progress[progress.outOfSpace]) return;
    let candidates = pivotCount(tree, front);
    for (let child = tree.firstChild[front]; child >= 0; child = tree.nextSibling[child]) {
      candidates += this.delayedBy(child);
    }
    const order = candidates + borderCount(tree, front);
    dense.moveTo(this.stackTop, order);
    if (dense.at + padded(order * dense.stride) > this.space.stackEnd) state.progress[progress.outOfSpace] = 1;
    const realBytes = this.reals.BYTES_PER_ELEMENT;
    const labels = (heap.takeLow(labelReals(order, realBytes)) * realBytes) / 4;
    if (state.progress[progress.outOfSpace]) return;

    kernels.clear(dense.at, order * dense.stride);
    this.label(front, candidates, labels);
    this.addPivotRows(front);
    this.addLowerEntries(front);
    this.addChildren(front, labels);
    const pivots = dense.factorise(candidates, labels, update);

    const rest = order - pivots;
    const lower = heap.takeLow(factorReals(order, pivots));
    const upper = heap.takeHigh(factorReals(order, pivots));
    const complement = isSubtreeRoot ? heap.takeLow(rest * rest) : this.stackTop;
    if (state.progress[progress.outOfSpace]) return;
    kernels.storeLower(lower, dense.at, dense.stride, order, pivots);
    kernels.storeUpper(upper, dense.at, dense.stride, order, pivots);
    kernels.copySquare(complement, dense.at + pivots * dense.stride + pivots, dense.stride, rest);
    if (!isSubtreeRoot && tree.parent[front] >= 0) this.stackTop += padded(rest * rest);
    fronts.order[front] = order;
    fronts.pivots[front] = pivots;
    fronts.labels[front] = labels;
    fronts.lower[front] = lower;
    fronts.upper[front] = upper;
    fronts.complement[front] = complement;
  }

  private delayedBy(front: number): number {
    const { fronts, tree } = this.state;
    return fronts.order[front] - fronts.pivots[front] - borderCount(tree, front);
  }

  /** Labels the front's own pivots and its border. */
  private label(front: number, candidates: number, rowLabels: number): void {
    const { integers, placeOf, slotOf, firstSlotted } = this;
    const { pivotStart, borderStart, border } = this.state.tree;
    const columnLabels = rowLabels + this.dense.order;
    for (let position = pivotStart[front], place = 0; position < pivotStart[front + 1]; position++, place++) {
      placeOf[position] = place;
      integers[rowLabels + place] = position;
      integers[columnLabels + place] = position;
    }
    for (let k = borderStart[front], place = candidates; k < borderStart[front + 1]; k++, place++) {
      const position = border[k];
      placeOf[position] = place;
      integers[rowLabels + place] = position < firstSlotted ? position : slotOf[position];
      integers[columnLabels + place] = position;
    }
  }

  private addPivotRows(front: number): void {
    const { reals, placeOf } = this;
    const { at, stride } = this.dense;
    const { tree, positionOfColumn, rowScale, columnScale } = this.state;
    const { rowStart, column, value } = this.state.matrix;
    const first = tree.pivotStart[front];
    for (let position = first; position < tree.pivotStart[front + 1]; position++) {
      const row = tree.rowAt[position];
      const scale = rowScale[position];
      const rowAt = at + position - first;
      for (let k = rowStart[row], end = rowStart[row + 1]; k < end; k++) {
        const j = positionOfColumn[column[k]];
        if (j >= first) reals[rowAt + placeOf[j] * stride] = value[k] * scale * columnScale[j];
      }
    }
  }

  private addLowerEntries(front: number): void {
    const { reals, placeOf } = this;
    const { at, stride } = this.dense;
    const { positionOfColumn, rowScale, columnScale } = this.state;
    const { start, entry, rowPosition } = this.state.lowerEntries;
    const { column, value } = this.state.matrix;
    for (let item = start[front], end = start[front + 1]; item < end; item++) {
      const i = rowPosition[item];
      const j = positionOfColumn[column[entry[item]]];
      reals[at + placeOf[i] + placeOf[j] * stride] = value[entry[item]] * rowScale[i] * columnScale[j];
    }
  }

  /** Adds the children's Schur complements, labels what they delayed, and takes them off the stack. */
  private addChildren(front: number, labels: number): void {
    const { integers, placeOf, dense } = this;
    const { tree, fronts } = this.state;
    const { places } = this.space;
    let nextDelayed = pivotCount(tree, front);
    for (let child = tree.firstChild[front]; child >= 0; child = tree.nextSibling[child]) {
      const childLabels = fronts.labels[child] + fronts.pivots[child];
      let count = 0;
      for (const delayed = this.delayedBy(child); count < delayed; count++, nextDelayed++) {
        integers[places + count] = nextDelayed;
        integers[labels + nextDelayed] = integers[childLabels + count];
        integers[labels + dense.order + nextDelayed] = integers[childLabels + fronts.order[child] + count];
      }
      for (let k = tree.borderStart[child], end = tree.borderStart[child + 1]; k < end; k++) {
        integers[places + count++] = placeOf[tree.border[k]];
      }
      const complement = fronts.complement[child];
      this.kernels.extendAdd(dense.at, dense.stride, complement, count, places);
      if (complement < this.space.stackEnd) this.stackTop = Math.min(this.stackTop, complement);
    }
  }
}
