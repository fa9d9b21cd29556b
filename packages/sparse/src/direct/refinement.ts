import type { CsrMatrix } from "../csr-matrix.js";

export interface RefinementReport {
  /** The number of solves with the factors. */
  readonly iterations: number;
  /** The greatest of |b − A x| / (|A| |x| + |b|) over the rows. */
  readonly backwardError: number;
}

const mostIterations = 30;
const goal = 4 * Number.EPSILON;

/** Iterative refinement, until the backward error reaches round-off or stops falling. */
export function solveWithRefinement(
  matrix: CsrMatrix,
  solveInPlace: (vector: Float64Array) => void,
  rowScale: Float64Array,
  rightHandSide: Float64Array,
  solution: Float64Array,
): RefinementReport {
  const residual = Float64Array.from(rightHandSide);
  const magnitude = new Float64Array(matrix.size);
  let best = new Float64Array(matrix.size);
  let backwardError = Number.POSITIVE_INFINITY;
  let iterations = 0;
  for (let isImproving = true; isImproving && backwardError > goal && iterations < mostIterations; iterations++) {
    solveInPlace(residual);
    const trial = new Float64Array(matrix.size);
    for (let k = 0; k < trial.length; k++) trial[k] = best[k] + residual[k];
    computeResidual(matrix, rightHandSide, trial, residual, magnitude);
    const error = measureError(residual, magnitude, rowScale);
    isImproving = error < 0.5 * backwardError;
    if (error >= backwardError && iterations > 0) continue;
    best = trial;
    backwardError = error;
  }
  solution.set(best);
  return { iterations, backwardError };
}

/** residual = b − A x and magnitude = |A| |x| + |b|. */
function computeResidual(
  { size, rowStart, column, value }: CsrMatrix,
  b: Float64Array,
  x: Float64Array,
  residual: Float64Array,
  magnitude: Float64Array,
): void {
  for (let row = 0; row < size; row++) {
    let sum = b[row];
    let absoluteSum = Math.abs(sum);
    for (let k = rowStart[row], end = rowStart[row + 1]; k < end; k++) {
      const term = value[k] * x[column[k]];
      sum -= term;
      absoluteSum += Math.abs(term);
    }
    residual[row] = sum;
    magnitude[row] = absoluteSum;
  }
}

/**
 * A row whose terms should all be zero holds only noise, and would never show a small relative error. So no row is
 * measured against less than a small share of the largest, after scaling (compare Arioli, Demmel and Duff 1989).
 */
function measureError(residual: Float64Array, magnitude: Float64Array, rowScale: Float64Array): number {
  let largest = 0;
  for (let row = 0; row < residual.length; row++) largest = Math.max(largest, magnitude[row] * rowScale[row]);
  if (largest === 0) return 0;
  let error = 0;
  for (let row = 0; row < residual.length; row++) {
    error = Math.max(error, Math.abs(residual[row]) / Math.max(magnitude[row], (1e-4 * largest) / rowScale[row]));
  }
  return error;
}
