import type { ThreadPool } from "@arbalest/threads";
import type { CsrMatrix, MatrixLayout } from "../csr-matrix.js";
import type { RefinementReport } from "./refinement.js";
import type { Precision } from "./wasm/instructions.js";

export interface LuOptions {
  readonly layout?: MatrixLayout;
  readonly pool?: ThreadPool;
  /** The least precision of the factors; "double" by default. Vectors are always double. */
  readonly precision?: Precision;
}

/** What a factorisation will take if no pivot is delayed. */
export interface LuEstimate {
  readonly flops: number;
  readonly factorEntries: number;
  /** The factors and the space to compute them, in the precision of the options. */
  readonly bytes: number;
}

/** The LU factorisation of matrices that share one pattern. */
export interface SparseLu {
  readonly estimate: LuEstimate;
  /** Of the present factors. It is double for a matrix that is very small, or too ill-conditioned for single. */
  readonly precision: Precision;
  /** Replaces the factors, in the same memory. Throws `SingularMatrixError` or `FactorSizeError`. */
  factorise(matrix: CsrMatrix, precision?: Precision): void;
  /** One forward and one back substitution: a fixed linear map. The two arrays may be the same. */
  solve(rightHandSide: Float64Array, solution: Float64Array): void;
  /** Solves to round-off by iterative refinement, for the matrix that was factorised or one close to it. */
  solveRefined(matrix: CsrMatrix, rightHandSide: Float64Array, solution: Float64Array): RefinementReport;
  dispose(): void;
}

export function checkPattern(matrix: CsrMatrix, size: number, entryCount: number): void {
  if (matrix.size === size && matrix.rowStart[size] === entryCount) return;
  throw new RangeError("the matrix does not have the pattern that was analysed");
}
