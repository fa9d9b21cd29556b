import type { Job, ThreadPool } from "@arbalest/threads";
import { borderCount } from "./assembly-tree.js";
import type { Update } from "./dense-front.js";
import { type FactorState, progress } from "./factor-state.js";
import { FactorThread, factorTask, step } from "./factor-task.js";
import type { ScaledFactors, ScaledMatrix } from "./scaled-factors.js";
import { solveTransposed } from "./transposed-solve.js";

/** An update of fewer flops than this is over before another thread could join it. */
const leastSharedFlops = 4e6;

/** The factors of the scaled and permuted matrix, and the threads that work on them. */
export class Factors implements ScaledFactors {
  readonly scaled: ScaledMatrix;
  readonly y: Float64Array;
  readonly x: Float64Array;
  private readonly job: Job;
  private readonly thisThread: FactorThread;

  constructor(
    readonly state: FactorState,
    pool: ThreadPool,
  ) {
    const { memory, plan, schedule, matrix, tree, rowScale, columnScale } = state;
    this.scaled = { matrix, rowAt: tree.rowAt, columnAt: tree.columnAt, rowScale, columnScale };
    this.y = new Float64Array(memory.buffer, 8 * plan.y, schedule.slotCount);
    this.x = new Float64Array(memory.buffer, 8 * plan.x, matrix.size);
    this.job = pool.prepare(factorTask, state);
    this.thisThread = new FactorThread(state, 0);
  }

  /** Returns false if delayed pivots needed more space than was planned. */
  compute(): boolean {
    this.job.run(this.state.schedule.subtrees.length, step.factorise);
    this.thisThread.factoriser.factoriseTop(this.updateTogether);
    return this.state.progress[progress.outOfSpace] === 0;
  }

  private readonly updateTogether: Update = (firstPivot, pivotEnd, firstColumn, columnEnd) => {
    const { dense } = this.thisThread.factoriser;
    const columns = columnEnd - firstColumn;
    if (2 * (pivotEnd - firstPivot) * (dense.order - firstPivot) * columns < leastSharedFlops) {
      dense.updateAlone(firstPivot, pivotEnd, firstColumn, columnEnd);
      return;
    }
    const { threads } = this.state.schedule;
    const strips = threads * Math.ceil(columns / (192 * threads));
    const width = 4 * Math.ceil(columns / (4 * strips));
    this.job.run(strips, step.update, dense.at, dense.order, firstPivot, pivotEnd, firstColumn, columnEnd, width);
  };

  findUnpivoted(): { row: number; column: number } | undefined {
    const { tree, fronts, memory } = this.state;
    for (let front = 0; front < tree.frontCount; front++) {
      const order = fronts.order[front];
      const pivots = fronts.pivots[front];
      if (tree.parent[front] >= 0 || pivots === order) continue;
      const labels = new Int32Array(memory.buffer, 4 * fronts.labels[front], 2 * order);
      return { row: labels[pivots], column: labels[order + pivots] };
    }
    return undefined;
  }

  substitute(): void {
    const { y, job, thisThread } = this;
    const { tree, schedule, matrix } = this.state;
    const { subtrees, topFronts } = schedule;
    y.fill(0, matrix.size);
    job.run(subtrees.length, step.forward);
    for (const { root, firstSlot } of subtrees) {
      for (let k = 0; k < borderCount(tree, root); k++) y[tree.border[tree.borderStart[root] + k]] += y[firstSlot + k];
    }
    for (const front of topFronts) thisThread.forward(front, front);
    for (const front of topFronts.toReversed()) thisThread.backward(front, front);
    job.run(subtrees.length, step.backward);
  }

  solveTransposed(x: Float64Array): Float64Array {
    return solveTransposed(this.state, x);
  }

  dispose(): void {
    this.job.dispose();
  }
}
