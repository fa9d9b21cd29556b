import { defineTask } from "@arbalest/threads";
import type { FactorState } from "./factor-state.js";
import { FrontFactoriser } from "./front-factoriser.js";
import type { Kernels } from "./kernels.js";
import { instantiateKernels } from "./wasm/kernel-module.js";

/** The first argument of a run of `factorTask`. The chunks are subtrees, except in `update`, where they are strips. */
export const step = { factorise: 0, update: 1, forward: 2, backward: 3 } as const;

/** All that one thread can do with a factorisation. */
export class FactorThread {
  readonly factoriser: FrontFactoriser;
  private readonly kernels: Kernels;
  private readonly work: number;

  constructor(
    private readonly state: FactorState,
    thread: number,
  ) {
    this.kernels = instantiateKernels(state.module, state.memory);
    this.factoriser = new FrontFactoriser(state, this.kernels, thread);
    this.work = state.plan.threads[thread].work;
  }

  runChunk(chunk: number, args: Float64Array): void {
    if (args[0] === step.update) {
      this.updateStrip(chunk, Int32Array.from(args));
      return;
    }
    const subtree = this.state.schedule.subtrees[chunk];
    if (args[0] === step.factorise) this.factoriser.factoriseSubtree(chunk);
    else if (args[0] === step.forward) this.forward(subtree.firstFront, subtree.root);
    else this.backward(subtree.firstFront, subtree.root);
  }

  private updateStrip(strip: number, args: Int32Array): void {
    const [, at, order, firstPivot, pivotEnd, firstColumn, columnEnd, width] = args;
    const { dense } = this.factoriser;
    const column = firstColumn + strip * width;
    dense.moveTo(at, order);
    dense.updateAlone(firstPivot, pivotEnd, column, Math.min(column + width, columnEnd));
  }

  forward(firstFront: number, lastFront: number): void {
    const { kernels, work } = this;
    const { order, pivots, labels, lower } = this.state.fronts;
    const { y } = this.state.plan;
    for (let front = firstFront; front <= lastFront; front++) {
      kernels.forward(lower[front], order[front], pivots[front], labels[front], y, work);
    }
  }

  backward(firstFront: number, lastFront: number): void {
    const { kernels, work } = this;
    const { order, pivots, labels, upper } = this.state.fronts;
    const { y, x } = this.state.plan;
    for (let front = lastFront; front >= firstFront; front--) {
      kernels.backward(upper[front], order[front], pivots[front], labels[front], y, x, work);
    }
  }
}

export const factorTask = defineTask<FactorState>(import.meta.url, "sparse/lu", (state, thread) => {
  const worker = new FactorThread(state, thread);
  return (chunk, args) => worker.runChunk(chunk, args);
});
