import type { CsrMatrix } from "../csr-matrix.js";

/**
 * Costs are counted in multiplications of a sparse matrix–vector product, which take about a nanosecond each. They are
 * estimated from sizes and never from a clock, so a run takes the same path on any machine and number of threads.
 */
export interface Costs {
  readonly setUp: number;
  readonly iteration: number;
}

/** A Krylov method with its preconditioner, for matrices of one size and much the same pattern. */
export interface Strategy {
  readonly name: string;
  /** Known after `setUp`. */
  readonly costs: Costs;
  /** Whether `setUp` factorises the matrix itself, so that its failure is a fact about the matrix. */
  readonly isExact: boolean;
  /** Whether the set-up has shown that the matrix is not singular. */
  readonly provesRegular: boolean;
  /** With a new preconditioner, more iterations than this for each digit mean that the next strategy is cheaper. */
  readonly patience: number;
  /** Builds the preconditioner. Throws `SingularMatrixError` if it cannot. */
  setUp(matrix: CsrMatrix): void;
  /** Takes a new matrix, and keeps the old preconditioner. */
  follow(matrix: CsrMatrix): void;
  /**
   * Adds to `solution` an approximate solution of A δ = residual, iterating while `proceed` says so. Spoils `residual`.
   */
  improve(
    residual: Float64Array,
    weight: Float64Array,
    solution: Float64Array,
    proceed: (residualNorm: number) => boolean,
  ): void;
  dispose(): void;
}
