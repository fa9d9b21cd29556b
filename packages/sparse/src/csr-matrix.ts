/**
 * A square matrix in compressed sparse rows. Within a row the columns are distinct and rising; stored zeros are fine.
 */
export interface CsrMatrix {
  readonly size: number;
  readonly rowStart: Int32Array;
  readonly column: Int32Array;
  readonly value: Float64Array;
}

/** What the rows and columns stand for. Solvers use it only to go faster. */
export interface MatrixLayout {
  /** The mesh element nearest to each row and column, from 0 up to `elementCount`; −1 for a global one. */
  readonly rowElement: Int32Array;
  readonly columnElement: Int32Array;
  readonly elementCount: number;
  /** x, y and z of each element in turn. */
  readonly elementPosition?: Float64Array;
  /** The volume that each element's equations are taken to have been divided by; 0 on the boundary. */
  readonly elementVolume?: Float64Array;
  /** Unknown field f has the columns from fieldStart[f] up to fieldStart[f + 1]. */
  readonly fieldStart: Int32Array;
}
