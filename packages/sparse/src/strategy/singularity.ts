import type { CsrMatrix, MatrixLayout } from "../csr-matrix.js";
import { SingularMatrixError } from "../linear-solver.js";

/**
 * Throws if a row or column is empty, or if adding a constant to one field changes no equation. These are the usual
 * ways to be singular, and they can be told without the factorisation that a large matrix would not allow.
 */
export function checkPlainSingularities(matrix: CsrMatrix, layout: MatrixLayout | undefined): void {
  const { size, rowStart, column, value } = matrix;
  const isColumnUsed = new Uint8Array(size);
  for (let row = 0; row < size; row++) {
    let isEmpty = true;
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      if (value[k] === 0) continue;
      isEmpty = false;
      isColumnUsed[column[k]] = 1;
    }
    if (isEmpty) throw new SingularMatrixError("empty row", row, -1);
  }
  if (isColumnUsed.includes(0)) throw new SingularMatrixError("empty column", -1, isColumnUsed.indexOf(0));
  checkFieldLevels(matrix, layout);
}

/** Throws if adding a constant to one field changes no equation. It stops at the first row that fixes each level. */
export function checkFieldLevels(matrix: CsrMatrix, layout: MatrixLayout | undefined): void {
  const fieldStart = layout?.fieldStart ?? [0, matrix.size];
  for (let field = 0; field + 1 < fieldStart.length; field++) {
    const [first, end] = [fieldStart[field], fieldStart[field + 1]];
    if (end - first > 1 && isLevelFree(matrix, first, end)) throw new SingularMatrixError("pivot", -1, first);
  }
}

function isLevelFree({ size, rowStart, column, value }: CsrMatrix, first: number, end: number): boolean {
  // Boundary conditions usually come last.
  for (let row = size - 1; row >= 0; row--) {
    let sum = 0;
    let scale = 0;
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      if (column[k] < first || column[k] >= end) continue;
      sum += value[k];
      scale += Math.abs(value[k]);
    }
    if (!(Math.abs(sum) <= 1e-14 * scale)) return false;
  }
  return true;
}

/**
 * A right-hand side without structure, scaled like the rows. A singular matrix cannot reduce its residual much below
 * 1/√size of where it began, because that share of it lies outside the matrix's range.
 */
export function probeVectors({ size, rowStart, value }: CsrMatrix) {
  const rightHandSide = new Float64Array(size);
  const rowWeight = new Float64Array(size);
  let state = 0x2545f491;
  for (let row = 0; row < size; row++) {
    let scale = 0;
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) scale += Math.abs(value[k]);
    // Marsaglia's xorshift generator.
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    rowWeight[row] = 1 / (scale || 1);
    rightHandSide[row] = state / 2 ** 31 / rowWeight[row];
  }
  return { rightHandSide, rowWeight };
}

/** The residual's norm that passes the probe. The part outside the range is normal with deviation 0.58. */
export const probeTarget = 0.002;
