import { debuglog } from "node:util";
import type { PhaseClock } from "@arbalest/diagnostics";
import type { MatrixLayout } from "../csr-matrix.js";
import { type LinearSystem, SingularMatrixError, type SolveReport } from "../linear-solver.js";
import type { Workspace } from "../loops/workspace.js";

import type { Ladder } from "./choice.js";
import { CurrentSystem, type Measurement } from "./current-system.js";
import { type Attempt, type Goal, iterate, type Progress } from "./iterate.js";
import { RefreshPolicy } from "./refresh-policy.js";
import { checkFieldLevels, checkPlainSingularities, probeTarget, probeVectors } from "./singularity.js";
import type { Strategy } from "./strategy.js";

const debug = debuglog("arbalest");

export interface Surroundings {
  readonly clock: PhaseClock;
  /** Asked after each iteration with the count so far in this solve. */
  readonly mustStop: (iterations: number) => boolean;
}

/** What is known from the patterns before this one. */
export interface Experience {
  /** How many strategies of the ladder have failed. */
  rung: number;
  isProbed: boolean;
}

/** Solves systems of much the same pattern, climbing a ladder of strategies as they fail. */
export class LadderSolver {
  private readonly system: CurrentSystem;
  private readonly policy = new RefreshPolicy();
  private ladder: Ladder | undefined;
  private strategy: Strategy | undefined;
  /** Whether the strategy's preconditioner was built from the present values. */
  private isFresh = false;
  private isFollowed = false;
  private iterations = 0;
  /** What the solves have cost since the values last changed. */
  private costOfRepeats = 0;

  constructor(
    first: LinearSystem,
    private readonly workspace: Workspace,
    private readonly chooseLadder: (system: CurrentSystem) => Ladder,
    private readonly experience: Experience,
    private readonly surroundings: Surroundings,
  ) {
    this.system = new CurrentSystem(first.matrix, workspace);
  }

  /** Returns nothing if every strategy has failed. */
  solve(given: LinearSystem, hasNewValues: boolean, solution: Float64Array): SolveReport | undefined {
    const { system, experience } = this;
    this.iterations = 0;
    if (hasNewValues) this.takeValues(given);
    this.ladder ??= this.timeSetUp(() => this.chooseLadder(system));
    const { rungs, costOfQuickSolves = Number.POSITIVE_INFINITY } = this.ladder;
    if (this.costOfRepeats > costOfQuickSolves && experience.rung < rungs.length - 1) {
      this.dropStrategy();
      experience.rung = rungs.length - 1;
    }
    for (; experience.rung < rungs.length; experience.rung++) {
      const attempt = this.solveWith(rungs[experience.rung], given);
      if (this.strategy && attempt && attempt.outcome !== "too slow") {
        solution.set(system.solution);
        this.costOfRepeats += this.iterations * this.strategy.costs.iteration;
        const residual = attempt.reached.residual / Math.sqrt(system.matrix.size);
        const converged = attempt.outcome === "converged";
        return { method: this.strategy.name, iterations: this.iterations, residual, converged };
      }
      debug("%s gives way to the next strategy", this.strategy?.name);
      this.dropStrategy();
      checkPlainSingularities(system.matrix, given.layout);
    }
    return undefined;
  }

  dispose(): void {
    this.dropStrategy();
    this.workspace.release();
  }

  private takeValues(given: LinearSystem): void {
    this.system.loadMatrix(given.matrix);
    this.isFresh = false;
    this.isFollowed = false;
    this.costOfRepeats = 0;
  }

  private solveWith(create: Ladder["rungs"][number], given: LinearSystem): Attempt | undefined {
    const { system, policy } = this;
    const goal = { target: given.tolerance * Math.sqrt(system.matrix.size), acceptsRoundOff: true };
    system.loadVectors(given);
    const digitsWanted = Math.log10(system.rightHandSideNorm / goal.target);
    const isNew = !this.strategy;
    this.strategy ??= this.timeSetUp(() => create(system.matrix));
    const { strategy } = this;
    if (isNew || (!this.isFresh && policy.isWornOut(strategy.costs, digitsWanted))) {
      if (!this.setUp(strategy, given.layout)) return undefined;
    } else if (!this.isFresh && !this.isFollowed) strategy.follow(system.matrix);
    this.isFollowed = true;

    let start = system.restart();
    if (!this.isFresh) {
      const stale = this.iterate(strategy, start, goal, (progress) => policy.isTooSlow(progress, strategy.costs));
      policy.noteStale(stale);
      if (stale.outcome !== "too slow") return stale;
      if (!this.setUp(strategy, given.layout)) return undefined;
      start = stale.reached.residual < start.residual ? stale.reached : system.restart();
    }
    const fresh = this.iterate(strategy, start, goal, (progress) => hasStalled(progress, strategy));
    policy.noteFresh(fresh);
    if (fresh.outcome === "converged" && !strategy.provesRegular && !this.experience.isProbed) {
      return this.probe(strategy) ? fresh : undefined;
    }
    return fresh;
  }

  /** Returns false if the strategy does not suit the matrix. */
  private setUp(strategy: Strategy, layout: MatrixLayout | undefined): boolean {
    const { matrix } = this.system;
    return this.timeSetUp(() => {
      try {
        strategy.setUp(matrix);
      } catch (error) {
        // A coarse level can be singular, or overflow, when the matrix itself is sound. LU will be the judge.
        if (!strategy.isExact && (error instanceof SingularMatrixError || error instanceof RangeError)) return false;
        throw error;
      }
      debug("%s set up for %d unknowns", strategy.name, matrix.size);
      if (!strategy.provesRegular) checkFieldLevels(matrix, layout);
      this.isFresh = true;
      return true;
    });
  }

  /** An iteration converges on a singular system whose equations agree, so it is tried on some that would not. */
  private probe(strategy: Strategy): boolean {
    const { system } = this;
    const solution = system.solution.slice();
    system.loadVectors(probeVectors(system.matrix));
    const goal = {
      target: probeTarget,
      acceptsRoundOff: false,
      isTooSlow: (progress: Progress) => hasStalled(progress, strategy),
      mustStop: () => false,
    };
    const { outcome, iterations } = iterate(system, strategy, system.restart(), goal);
    debug("probe for singularity: %s after %d iterations", outcome, iterations);
    system.solution.set(solution);
    this.experience.isProbed = outcome === "converged";
    return this.experience.isProbed;
  }

  private iterate(
    strategy: Strategy,
    start: Measurement,
    goal: Pick<Goal, "target" | "acceptsRoundOff">,
    isTooSlow: Goal["isTooSlow"],
  ): Attempt {
    const mustStop = () => this.surroundings.mustStop(++this.iterations);
    const attempt = iterate(this.system, strategy, start, { ...goal, isTooSlow, mustStop });
    const { outcome, iterations, digitsGained } = attempt;
    debug("%s: %s after %d iterations and %s digits", strategy.name, outcome, iterations, digitsGained.toFixed(1));
    return attempt;
  }

  private timeSetUp<T>(work: () => T): T {
    return this.surroundings.clock.time("factorisation", work);
  }

  private dropStrategy(): void {
    this.strategy?.dispose();
    this.strategy = undefined;
  }
}

/** Two digits' worth of iterations are free, because convergence often starts slowly. */
function hasStalled({ iterations, digitsGained }: Progress, { patience }: Strategy): boolean {
  return iterations > patience * (2 + Math.max(0, digitsGained));
}
