import type { Attempt, Progress } from "./iterate.js";
import type { Costs } from "./strategy.js";

/** What the remaining solves of a Newton loop ask for between them, allowing for their growing slower. */
const digitsToCome = 15;

/**
 * Decides when a preconditioner built for an earlier matrix should be renewed: once the iterations that it has wasted,
 * or is about to waste, cost as much as a new one.
 */
export class RefreshPolicy {
  /** Of the preconditioner when it was new. */
  private iterationsPerDigit = 1;
  private wastedIterations = 0;
  private foreseenIterations = 0;
  private freshCount = 0;

  noteFresh({ iterations, digitsGained }: Attempt): void {
    if (iterations > 0) this.iterationsPerDigit = iterations / Math.max(1, digitsGained);
    this.wastedIterations = 0;
    this.foreseenIterations = 0;
    this.freshCount++;
  }

  noteStale({ iterations, digitsGained }: Attempt): void {
    // Iterations come whole, so the last one is half wasted whatever the preconditioner.
    const waste = Math.max(0, iterations - 0.5 - this.iterationsPerDigit * Math.max(0, digitsGained));
    // The first matrix comes from a guess, and the second tells how far the rest will be from it.
    const isSecond = this.freshCount === 1 && this.wastedIterations === 0;
    this.foreseenIterations = isSecond ? (digitsToCome * waste) / Math.max(1, digitsGained) : 0;
    this.wastedIterations += waste;
  }

  /** A solve that needs few digits is often a run's last, and is no reason to renew anything. */
  isWornOut(costs: Costs, digitsWanted: number): boolean {
    return digitsWanted > 2.5 && (this.wastedIterations + this.foreseenIterations) * costs.iteration > costs.setUp;
  }

  /** Whether finishing this solve at the present rate costs more than finishing it with a new preconditioner. */
  isTooSlow({ iterations, digitsGained, digitsLeft }: Progress, costs: Costs): boolean {
    const setUpIterations = costs.setUp / costs.iteration;
    // Krylov methods often start slowly, so the first few iterations say little.
    if (iterations < 2 * this.iterationsPerDigit + 0.4 * setUpIterations) return false;
    const staleIterationsPerDigit = iterations / Math.max(digitsGained, 1e-3);
    return digitsLeft * (staleIterationsPerDigit - this.iterationsPerDigit) > setUpIterations;
  }
}
