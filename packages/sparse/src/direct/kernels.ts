/**
 * The dense operations of the multifrontal method. They all work in one memory, and a place in it is given as an index
 * into an array of the type concerned: reals of the factors' precision, 32-bit integers, or doubles for vectors.
 *
 * Matrices are stored by columns, `stride` apart. Kernels work on whole vectors, so a front must have a tile's height
 * of zero rows below it, and whatever is copied or cleared needs `overrun` spare reals after it.
 */
export interface Kernels {
  /** The greatest magnitude from `from` down to the bottom of a front, which is `count` rows away. */
  largest(from: number, count: number): number;
  /** One step of Gaussian elimination, on all the `rows` below the pivot and the `columns` to its right. */
  eliminate(pivot: number, stride: number, rows: number, columns: number): void;
  /** target ← L⁻¹ target, for a unit lower triangle L of at most a tile's height. */
  solveTile(triangle: number, target: number, stride: number, rows: number, columns: number): void;
  /** Copies a matrix of `rows` by `depth` into the order in which `subtractProduct` reads it. */
  pack(to: number, from: number, stride: number, rows: number, depth: number): void;
  /** target ← target − packed × right */
  subtractProduct(
    target: number,
    packed: number,
    right: number,
    stride: number,
    rows: number,
    columns: number,
    depth: number,
  ): void;

  clear(from: number, count: number): void;
  /** front[places[i], places[j]] += block[i, j], for a square block without gaps. */
  extendAdd(front: number, stride: number, block: number, order: number, places: number): void;
  /** Copies a square and closes the gaps between its columns. The copy may overlap it from below. */
  copySquare(to: number, from: number, stride: number, order: number): void;
  /** Each stores a front's factor as factor-layout.ts describes. */
  storeLower(to: number, front: number, stride: number, order: number, pivots: number): void;
  storeUpper(to: number, front: number, stride: number, order: number, pivots: number): void;

  /** y ← L⁻¹ y, on the front's rows. `indices` lists its rows and then its columns. */
  forward(lower: number, order: number, pivots: number, indices: number, y: number, work: number): void;
  /** Solves U x = y for the front's pivot columns, given x in its other columns. */
  backward(upper: number, order: number, pivots: number, indices: number, y: number, x: number, work: number): void;
}

export const overrun = 8;

/** The height of a tile, for reals of the given size. */
export function tileRows(realBytes: number): number {
  return 32 / realBytes;
}
