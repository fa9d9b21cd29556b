import type { CsrMatrix, LinearSystem } from "@arbalest/sparse";
import type { Distribution } from "./distribution.js";
import { orderForStrongDiagonal } from "./strong-diagonal.js";

/** Longer rows than this are not sorted by insertion. */
const shortRow = 200;

/** One process's rows as PETSc takes them: in its numbering, sorted, scaled, and each with a diagonal entry. */
export class OwnRows {
  /** The row of the whole matrix at each place. */
  readonly rows: Int32Array;
  readonly rowStart: Int32Array;
  /** What each row was multiplied by in the last call to `values`. */
  readonly scale: Float64Array;
  /** Where each entry is in the whole matrix; −1 for a diagonal that it lacks. */
  private readonly source: Int32Array;

  constructor(
    matrix: CsrMatrix,
    readonly distribution: Distribution,
  ) {
    this.rows = orderForStrongDiagonal(matrix, distribution);
    const { rows } = this;
    this.scale = new Float64Array(rows.length);
    this.rowStart = new Int32Array(rows.length + 1);
    for (let i = 0; i < rows.length; i++) {
      const length = matrix.rowStart[rows[i] + 1] - matrix.rowStart[rows[i]];
      this.rowStart[i + 1] = this.rowStart[i] + length + (this.diagonalEntry(matrix, i) < 0 ? 1 : 0);
    }
    this.source = new Int32Array(this.rowStart[rows.length]);
    for (let i = 0; i < rows.length; i++) this.sortRow(matrix, i);
  }

  /** PETSc's column for each entry. */
  places({ column }: CsrMatrix): Int32Array {
    const { rowStart, source } = this;
    const { placeOfColumn, firstPlace } = this.distribution;
    const places = new Int32Array(source.length);
    for (let i = 0; i < this.rows.length; i++) {
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
        places[k] = source[k] < 0 ? firstPlace + i : placeOfColumn[column[source[k]]];
      }
    }
    return places;
  }

  /**
   * Rows are weighted as the residual is, turned to a positive diagonal, and multiplied by their cells' volumes. That
   * makes them balances again, which multigrid may add up, and makes a diffusion operator symmetric.
   */
  values({ matrix, layout, rowWeight }: LinearSystem, meanVolume: number): Float64Array {
    const { rows, rowStart, source, scale } = this;
    const volumeOf = (row: number): number => layout?.elementVolume?.[layout.rowElement[row]] ?? meanVolume;
    const flux = new Float64Array(matrix.size);
    for (let i = 0; i < rows.length; i++) {
      const row = rows[i];
      const sign = matrix.value[this.diagonalEntry(matrix, i)] < 0 ? -1 : 1;
      const volume = volumeOf(row);
      scale[i] = sign * (rowWeight?.[row] ?? 1) * (volume > 0 ? volume / meanVolume : 1);
      if (!(volume > 0)) continue;
      for (let k = matrix.rowStart[row]; k < matrix.rowStart[row + 1]; k++) {
        flux[matrix.column[k]] += scale[i] * matrix.value[k];
      }
    }
    const values = new Float64Array(source.length);
    for (let i = 0; i < rows.length; i++) {
      if (volumeOf(rows[i]) === 0) this.balanceBoundaryRow(matrix, i, flux[this.distribution.columns[i]]);
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++)
        if (source[k] >= 0) values[k] = scale[i] * matrix.value[source[k]];
    }
    return values;
  }

  /** A boundary row has no volume. It is scaled to cancel the flux that its unknown puts into the cells, if any. */
  private balanceBoundaryRow(matrix: CsrMatrix, i: number, flux: number): void {
    const factor = Math.abs(flux / (this.scale[i] * matrix.value[this.diagonalEntry(matrix, i)]));
    if (factor > 1e-4 && factor < 1e4) this.scale[i] *= factor;
  }

  private diagonalEntry({ rowStart, column }: CsrMatrix, i: number): number {
    const [row, wanted] = [this.rows[i], this.distribution.columns[i]];
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) if (column[k] === wanted) return k;
    return -1;
  }

  private sortRow(matrix: CsrMatrix, i: number): void {
    const { source } = this;
    const { placeOfColumn, firstPlace } = this.distribution;
    const from = this.rowStart[i];
    const to = this.rowStart[i + 1];
    const first = matrix.rowStart[this.rows[i]];
    const end = matrix.rowStart[this.rows[i] + 1];
    const placeOf = (entry: number): number => (entry < 0 ? firstPlace + i : placeOfColumn[matrix.column[entry]]);
    for (let k = 0; k < to - from; k++) source[from + k] = first + k < end ? first + k : -1;
    if (to - from > shortRow) {
      source.subarray(from, to).sort((a, b) => placeOf(a) - placeOf(b));
      return;
    }
    for (let k = from + 1; k < to; k++) {
      const entry = source[k];
      const place = placeOf(entry);
      let slot = k;
      for (; slot > from && placeOf(source[slot - 1]) > place; slot--) source[slot] = source[slot - 1];
      source[slot] = entry;
    }
  }
}
