import { unpackLower, unpackUpper } from "./factor-layout.js";
import { type FactorState, realsOf } from "./factor-state.js";

/** Only the test for singularity needs this, and seldom, so it is plain code on one thread. */
export function solveTransposed(state: FactorState, x: Float64Array): Float64Array {
  const { tree, fronts, schedule } = state;
  const reals = realsOf(state);
  const integers = new Int32Array(state.memory.buffer);
  const y = new Float64Array(schedule.slotCount);

  function solveUpper(front: number): void {
    const order = fronts.order[front];
    const rows = fronts.labels[front];
    const columns = rows + order;
    const upper = unpackUpper(reals, fronts.upper[front], order, fronts.pivots[front]);
    for (let k = 0; k < fronts.pivots[front]; k++) {
      const solved = x[integers[columns + k]] / upper[k * order + k];
      y[integers[rows + k]] = solved;
      for (let j = k + 1; j < order; j++) x[integers[columns + j]] -= upper[k * order + j] * solved;
    }
  }

  function solveLower(front: number): void {
    const order = fronts.order[front];
    const rows = fronts.labels[front];
    const lower = unpackLower(reals, fronts.lower[front], order, fronts.pivots[front]);
    for (let k = fronts.pivots[front] - 1; k >= 0; k--) {
      let sum = 0;
      for (let i = k + 1; i < order; i++) sum += lower[k * order + i] * y[integers[rows + i]];
      y[integers[rows + k]] -= sum;
    }
  }

  for (let front = 0; front < tree.frontCount; front++) solveUpper(front);
  for (const front of schedule.topFronts.toReversed()) solveLower(front);
  for (const { firstFront, root, firstSlot } of schedule.subtrees) {
    const border = tree.border.subarray(tree.borderStart[root], tree.borderStart[root + 1]);
    for (let k = 0; k < border.length; k++) y[firstSlot + k] = y[border[k]];
    for (let front = root; front >= firstFront; front--) solveLower(front);
  }
  return y.subarray(0, x.length);
}
