import type { Attempt, Progress } from "./iterate.js";
import type { Costs } from "./strategy.js";

/**
 * Decides when a preconditioner built for an earlier matrix should be renewed: once the iterations that it has wasted,
 * or is about to waste, cost as much as a new one.
 */
export class RefreshPolicy {
  /** Of the preconditioner when it was new. */
  private iterationsPerDigit = 1;
  private wastedIterations = 0;

  noteFresh({ iterations, digitsGained }: Attempt): void {
    if (iterations > 0) this.iterationsPerDigit = iterations / Math.max(1, digitsGained);
    this.wastedIterations = 0;
  }

  noteStale({ iterations, digitsGained }: Attempt): void {
    // Iterations come whole, so the last one is half wasted whatever the preconditioner.
    this.wastedIterations += Math.max(0, iterations - 0.5 - this.iterationsPerDigit * Math.max(0, digitsGained));
  }

  /** A solve that needs few digits is often a run's last, and is no reason to renew anything. */
  isWornOut(costs: Costs, digitsWanted: number): boolean {
    return digitsWanted > 2.5 && this.wastedIterations * costs.iteration > costs.setUp;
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
