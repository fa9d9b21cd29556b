import type { CsrMatrix } from "../csr-matrix.js";

/** A matrix with its rows and columns permuted and scaled. Each array is indexed by position on the new diagonal. */
export interface ScaledMatrix {
  readonly matrix: CsrMatrix;
  readonly rowAt: Int32Array;
  readonly columnAt: Int32Array;
  readonly rowScale: Float64Array;
  readonly columnScale: Float64Array;
}

/** The factors L U of a scaled matrix, however they were made. */
export interface ScaledFactors {
  readonly scaled: ScaledMatrix;
  /** The right-hand side, by row position. */
  readonly y: Float64Array;
  /** The solution, by column position. */
  readonly x: Float64Array;
  /** Sets x = U⁻¹ L⁻¹ y, and spoils y. */
  substitute(): void;
  /** Returns L⁻ᵀ U⁻ᵀ v, and spoils v. */
  solveTransposed(v: Float64Array): Float64Array;
  /** The positions of a row and a column that were left without a pivot, if there are any. */
  findUnpivoted(): { row: number; column: number } | undefined;
}

/** Solves with the matrix as it was given. The two arrays may be the same. */
export function solveUnscaled(
  factors: ScaledFactors | undefined,
  rightHandSide: Float64Array,
  solution: Float64Array,
): void {
  if (!factors) throw new Error("there are no factors to solve with: call factorise first");
  const { matrix, rowAt, columnAt, rowScale, columnScale } = factors.scaled;
  if (Math.min(rightHandSide.length, solution.length) < matrix.size) {
    throw new RangeError(`the vectors need ${matrix.size} entries`);
  }
  gatherScaled(factors.y, rightHandSide, rowAt, rowScale);
  factors.substitute();
  scatterScaled(solution, factors.x, columnAt, columnScale);
}

function gatherScaled(to: Float64Array, from: Float64Array, index: Int32Array, scale: Float64Array): void {
  for (let k = 0; k < index.length; k++) to[k] = from[index[k]] * scale[k];
}

function scatterScaled(to: Float64Array, from: Float64Array, index: Int32Array, scale: Float64Array): void {
  for (let k = 0; k < index.length; k++) to[index[k]] = from[k] * scale[k];
}
