import type { CsrMatrix, MatrixLayout } from "./csr-matrix.js";

/** One system A x = b out of a sequence, such as the steps of Newton's method. */
export interface LinearSystem {
  /** While the pattern is unchanged, `column` is the same array. Values may be overwritten between solves. */
  readonly matrix: CsrMatrix;
  /** Equal to the last system's only if the values are too. */
  readonly version?: number;
  readonly layout?: MatrixLayout;
  readonly rightHandSide: Float64Array;
  /** The residual is measured as rms(rowWeight ∘ (A x − b)); the default weight is 1. */
  readonly rowWeight?: Float64Array;
  /** The solve may stop once the residual is at most this, or at the limit that round-off sets. */
  readonly tolerance: number;
}

export interface SolveReport {
  readonly method: string;
  readonly iterations: number;
  readonly residual: number;
  readonly converged: boolean;
}

/** Solves a sequence of related systems, keeping whatever makes the next one cheaper. */
export interface LinearSolver {
  /** Overwrites `solution`. Throws `SingularMatrixError` if the matrix is found to be singular. */
  solve(system: LinearSystem, solution: Float64Array): SolveReport;
  dispose(): void;
}

export class SingularMatrixError extends Error {
  override readonly name = "SingularMatrixError";

  /** `row` and `column` locate the fault; either is −1 if it does not apply. */
  constructor(
    readonly reason: "empty row" | "empty column" | "structure" | "pivot",
    readonly row: number,
    readonly column: number,
  ) {
    super(`the matrix is singular (${reason}) at ${column >= 0 ? `column ${column}` : `row ${row}`}`);
  }
}
