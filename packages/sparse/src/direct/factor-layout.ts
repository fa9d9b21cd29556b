// How a front's factors are stored. Substitution runs at the speed of memory only if it reads one rising stream, so the
// numbers lie in the order of their use. Pivots are taken in groups of `groupWidth`, and the remainder one by one.
//
// L: groups from first to last. Each has its own triangle below the diagonal, row by row, and then for each pair of
// rows further down, the pair's two entries in each of the group's columns. An odd last row is paired with zeros.
//
// U: groups from last to first. Each has the group's entries in every column to its right, column by column, and then
// its own triangle, rows from last to first, each from right to left.

export const groupWidth = 4;

/** An upper bound on the space for either factor. */
export function factorReals(order: number, pivots: number): number {
  return (pivots * (2 * order - pivots + 1)) / 2;
}

/** L(i, k) is at k × order + i in the result. */
export function unpackLower(stored: ArrayLike<number>, at: number, order: number, pivots: number): Float64Array {
  const lower = new Float64Array(pivots * order);
  for (let first = 0, end = 0; first < pivots; first = end) {
    end = first + (pivots - first >= groupWidth ? groupWidth : 1);
    for (let i = first; i < end; i++) for (let k = first; k < i; k++) lower[k * order + i] = stored[at++];
    for (let i = end; i < order; i += 2) {
      for (let k = first; k < end; k++, at += 2) {
        lower[k * order + i] = stored[at];
        if (i + 1 < order) lower[k * order + i + 1] = stored[at + 1];
      }
    }
  }
  return lower;
}

/** U(k, j) is at k × order + j in the result. */
export function unpackUpper(stored: ArrayLike<number>, at: number, order: number, pivots: number): Float64Array {
  const upper = new Float64Array(pivots * order);
  for (let end = pivots, first = 0; end > 0; end = first) {
    first = end - (end >= groupWidth ? groupWidth : 1);
    for (let j = end; j < order; j++) for (let k = first; k < end; k++) upper[k * order + j] = stored[at++];
    for (let k = end - 1; k >= first; k--) for (let j = end - 1; j >= k; j--) upper[k * order + j] = stored[at++];
  }
  return upper;
}
