import { type FactorState, progress } from "./factor-state.js";
import { padded } from "./memory-plan.js";

/**
 * Hands one thread space for results that last, counted in reals. A region is filled from both ends: L from below and U
 * from above, so that each substitution reads upwards from front to front. What delayed pivots add beyond the region
 * goes to the spare space that all threads share; if that is full too, `progress.outOfSpace` is set.
 */
export class FactorHeap {
  private low = 0;
  private high = 0;

  constructor(private readonly state: FactorState) {}

  enterRegion(region: number): void {
    this.low = this.state.plan.regionStart[region];
    this.high = this.state.plan.regionStart[region + 1];
  }

  takeLow(reals: number): number {
    const size = padded(reals);
    if (this.low + size > this.high) return this.takeSpare(size);
    this.low += size;
    return this.low - size;
  }

  takeHigh(reals: number): number {
    const size = padded(reals);
    if (this.low + size > this.high) return this.takeSpare(size);
    this.high -= size;
    return this.high;
  }

  private takeSpare(size: number): number {
    const { plan, progress: shared } = this.state;
    const used = Atomics.add(shared, progress.spareUsed, size);
    if (used < 0 || plan.spare + used + size > plan.spareEnd) shared[progress.outOfSpace] = 1;
    return plan.spare + used;
  }
}
