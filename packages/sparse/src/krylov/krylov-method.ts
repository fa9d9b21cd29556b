import type { LooseMatrix } from "../loops/rows.js";
import type { VectorSpace } from "../loops/vector-space.js";

/** An approximate inverse of a matrix. Every method here allows it to vary from call to call. */
export interface Preconditioner {
  /** Overwrites `correction` with an approximate solution of A correction = residual. They are different arrays. */
  apply(residual: Float64Array, correction: Float64Array): void;
}

export interface KrylovProblem {
  readonly space: VectorSpace;
  readonly matrix: LooseMatrix;
  readonly preconditioner: Preconditioner;
  /** b − A x on entry. The method uses it as scratch. */
  readonly residual: Float64Array;
  /** Residuals are measured as |weight ∘ r|. */
  readonly weight: Float64Array;
  /** Asked after each application of the preconditioner, with the residual's norm. */
  readonly proceed: (residualNorm: number) => boolean;
}

/** Improves `solution` in place until `proceed` says no, or the method breaks down. */
export type KrylovMethod = (problem: KrylovProblem, solution: Float64Array) => void;
