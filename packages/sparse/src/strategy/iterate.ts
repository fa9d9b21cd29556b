import type { CurrentSystem, Measurement } from "./current-system.js";
import type { Strategy } from "./strategy.js";

export interface Progress {
  readonly iterations: number;
  /** Factors of ten gained so far, and still to be gained. */
  readonly digitsGained: number;
  readonly digitsLeft: number;
}

export interface Goal {
  /** A weighted 2-norm of the residual. */
  readonly target: number;
  /** Whether a residual at the level of round-off will do in its place. */
  readonly acceptsRoundOff: boolean;
  readonly isTooSlow: (progress: Progress) => boolean;
  /** Asked once after each iteration. */
  readonly mustStop: () => boolean;
}

export interface Attempt {
  readonly outcome: "converged" | "too slow" | "stopped";
  readonly iterations: number;
  readonly digitsGained: number;
  readonly reached: Measurement;
}

/** A Krylov method's own estimate of the residual parts from the truth at about this reduction. */
const deepestReduction = 1e-13;

/** Improves the system's solution, judging by its true residual, until the goal is met or given up. */
export function iterate(system: CurrentSystem, strategy: Strategy, start: Measurement, goal: Goal): Attempt {
  let iterations = 0;
  let reached = start;
  let origin = start.residual;
  let interruption: Attempt["outcome"] | undefined;
  const digitsBetween = (from: number, to: number) => Math.log10(from / Math.max(to, Number.MIN_VALUE));
  const end = (outcome: Attempt["outcome"]): Attempt => {
    return { outcome, iterations, digitsGained: digitsBetween(origin, reached.residual), reached };
  };
  // A solution that has blown up has a large round-off too, so that alone is no excuse.
  const rightHandSideNorm = system.rightHandSideNorm;
  const excusable = (multiple: number) =>
    goal.acceptsRoundOff ? Math.min(multiple * reached.roundOff, 1e-3 * rightHandSideNorm) : 0;

  for (;;) {
    if (reached.residual <= Math.max(goal.target, excusable(2))) return end("converged");
    if (interruption) return end(interruption);
    const before = reached.residual;
    const aim = Math.max(0.9 * goal.target, excusable(0.5), deepestReduction * before);
    strategy.improve(system.residual, system.weight, system.solution, (estimate) => {
      iterations++;
      if (goal.mustStop()) interruption = "stopped";
      if (estimate <= aim) return false;
      // Setting the boundary values often raises the residual at first, which says nothing of the rate.
      if (iterations === 1) origin = Math.max(origin, estimate);
      const digitsGained = digitsBetween(origin, estimate);
      const progress = { iterations, digitsGained, digitsLeft: digitsBetween(estimate, aim) };
      if (!Number.isFinite(estimate) || goal.isTooSlow(progress)) interruption ??= "too slow";
      return interruption === undefined;
    });
    reached = system.measure();
    if (reached.residual < 0.5 * before) continue;
    if (reached.residual <= excusable(100)) return end("converged");
    interruption ??= "too slow";
  }
}
