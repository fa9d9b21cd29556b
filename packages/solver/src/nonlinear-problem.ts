import type { CsrMatrix, MatrixLayout } from "@arbalest/sparse";

/** How the typical size M of a variable is found. */
export interface MagnitudeOptions {
  /** The starting M. By default it is measured at the first step. */
  readonly initial?: number;
  /** Keeps `initial` through the first step, even if M is dynamic. */
  readonly holdFirstStep?: boolean;
  /** Whether M follows the measured value at every step. The default is no for unknowns and yes for equations. */
  readonly dynamic?: boolean;
  /** The greatest factor by which a dynamic M moves in one step: by default 2 for unknowns and 1.1 for equations. */
  readonly multiplier?: number;
}

/** Divides a vector into variables, each of which has one magnitude. */
export interface Blocks {
  /** Block b has the entries from start[b] up to start[b + 1]. It is read again at each evaluation. */
  readonly start: ArrayLike<number>;
  readonly magnitudes?: readonly (MagnitudeOptions | undefined)[];
}

export interface Linearisation {
  readonly matrix: CsrMatrix;
  /** Equal to the last one's only if the values are too. */
  readonly version?: number;
  readonly layout?: MatrixLayout;
  /** For a matrix whose rows are spread over processes: replaces each entry by its greatest value on any of them. */
  readonly maximumOverProcesses?: (values: Float64Array) => void;
}

/**
 * The equations F(x) = 0. The problem holds the current x, and has been evaluated there whenever a loop starts.
 * A `Fault` is the problem's own account of why a state is not allowed.
 */
export interface NonlinearProblem<Fault = string> {
  readonly unknowns: Blocks;
  readonly equations: Blocks;
  /** True if F is known to be linear, so that a loose first solve would be wasted. */
  readonly linear?: boolean;
  readUnknowns(x: Float64Array): void;
  /** Makes a copy of x current and evaluates F, without derivatives. A fault shortens the step. */
  moveTo(x: Float64Array): Fault | undefined;
  readResidual(residual: Float64Array): void;
  /** ∂F/∂x at the current x. It is asked for once in each step. */
  jacobian(): Linearisation;
  /** Is shown the solution of J d = F before any trial. The full step is −d. */
  noteDirection?(direction: Float64Array): void;
  /** Called after each step, before convergence is judged, to update lagged terms and evaluate F again. */
  updateLagged?(): Fault | undefined;
  /** False while lagged terms are still changing in a way that the residual may not show. The loop then goes on. */
  isSettled?(): boolean;
  /** A test of convergence of the problem's own, made whenever the residual is found to be above the tolerance. */
  isConverged?(): boolean;
  /** Asked after each rejected trial. True ends the loop. */
  isInterrupted?(): boolean;
}

/** Why a Newton loop broke off. Rows and columns are −1 where they do not apply. */
export type NewtonFailure<Fault = string> =
  | { readonly kind: "fault"; readonly fault: Fault }
  /** An unknown or a residual is not finite, or is beyond 1e10 times its magnitude. */
  | { readonly kind: "runaway"; readonly row: number; readonly column: number }
  | { readonly kind: "derivative"; readonly row: number }
  | { readonly kind: "singular"; readonly reason: string; readonly row: number; readonly column: number }
  /** The linear solver made no useful progress. */
  | { readonly kind: "linear solve"; readonly method: string; readonly iterations: number; readonly residual: number }
  /** The step is not finite, or too long for any λ. */
  | { readonly kind: "step"; readonly column: number }
  /** No trial down to the least λ was accepted. `last` is the last check that a trial failed, if any did. */
  | { readonly kind: "stalled"; readonly last?: NewtonFailure<Fault> }
  | { readonly kind: "interrupted" };
