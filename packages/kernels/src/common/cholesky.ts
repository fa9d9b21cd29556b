// Small dense symmetric systems. A matrix of order m holds its lower triangle by rows: (i, j) is at i · m + j.

/** A pivot below this fraction of its diagonal entry marks a row that depends on the earlier ones. */
const dependentPivot = 1e-13;

/**
 * Factorises `matrix` − `shift` I as L Lᵀ, keeping 1 / L_ii on the diagonal. A dependent row is left out: its unknown
 * will be 0. Returns the least ratio of a pivot to its diagonal entry, which is negative if the matrix is indefinite.
 */
export function factorise(matrix: Float64Array, m: number, shift: number, factor: Float64Array): number {
  let least = 1;
  for (let i = 0; i < m; i++) {
    const row = i * m;
    let pivot = matrix[row + i] - shift;
    for (let j = 0; j < i; j++) {
      const other = j * m;
      let sum = matrix[row + j];
      for (let k = 0; k < j; k++) sum -= factor[row + k] * factor[other + k];
      sum *= factor[other + j];
      factor[row + j] = sum;
      pivot -= sum * sum;
    }
    const ratio = pivot / (matrix[row + i] + Number.MIN_VALUE);
    if (ratio < least) least = ratio;
    factor[row + i] = ratio > dependentPivot ? 1 / Math.sqrt(pivot) : 0;
  }
  return least;
}

/** Overwrites the right-hand side `x` with the solution. */
export function solve(factor: Float64Array, m: number, x: Float64Array): void {
  for (let i = 0; i < m; i++) {
    const row = i * m;
    let sum = x[i];
    for (let k = 0; k < i; k++) sum -= factor[row + k] * x[k];
    x[i] = sum * factor[row + i];
  }
  for (let i = m - 1; i >= 0; i--) {
    const row = i * m;
    const value = x[i] * factor[row + i];
    x[i] = value;
    for (let k = 0; k < i; k++) x[k] -= factor[row + k] * value;
  }
}
