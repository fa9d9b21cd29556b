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
  /** Where each row's diagonal is in the whole matrix; −1 if it has none. */
  private readonly diagonal: Int32Array;
  /** Where each entry is in the whole matrix; −1 for a diagonal that it lacks. */
  private readonly source: Int32Array;

  constructor(
    matrix: CsrMatrix,
    readonly distribution: Distribution,
  ) {
    this.rows = orderForStrongDiagonal(matrix, distribution);
    this.scale = new Float64Array(this.rows.length);
    this.diagonal = new Int32Array(this.rows.length);
    this.rowStart = new Int32Array(this.rows.length + 1);
    this.findDiagonals(matrix);
    this.source = new Int32Array(this.rowStart[this.rows.length]);
  }

  /** Sorts each row, and returns PETSc's column for each entry. Call it once, before `values`. */
  sortEntries({ rowStart: wholeStart, column }: CsrMatrix): Int32Array {
    const { rows, rowStart, source } = this;
    const { placeOfColumn, firstPlace } = this.distribution;
    const places = new Int32Array(source.length);
    for (let i = 0; i < rows.length; i++) {
      let at = rowStart[i];
      for (let k = wholeStart[rows[i]], end = wholeStart[rows[i] + 1]; k < end; k++) {
        source[at] = k;
        places[at++] = placeOfColumn[column[k]];
      }
      if (at < rowStart[i + 1]) {
        source[at] = -1;
        places[at++] = firstPlace + i;
      }
      sortTogether(places, source, rowStart[i], at);
    }
    return places;
  }

  hasZeroDiagonal({ value }: CsrMatrix): boolean {
    const { diagonal } = this;
    for (let i = 0; i < diagonal.length; i++) if (diagonal[i] < 0 || value[diagonal[i]] === 0) return true;
    return false;
  }

  /**
   * Rows are weighted as the residual is, turned to a positive diagonal, and multiplied by their cells' volumes. That
   * makes them balances again, which multigrid may add up, and makes a diffusion operator symmetric.
   */
  values(system: LinearSystem, meanVolume: number): Float64Array {
    const { rowStart, source, scale } = this;
    const { value } = system.matrix;
    this.balanceBoundaryRows(system.matrix, this.weighRows(system, meanVolume));
    const values = new Float64Array(source.length);
    for (let i = 0; i < scale.length; i++) {
      for (let k = rowStart[i], end = rowStart[i + 1]; k < end; k++) {
        if (source[k] >= 0) values[k] = scale[i] * value[source[k]];
      }
    }
    return values;
  }

  private findDiagonals({ rowStart: wholeStart, column }: CsrMatrix): void {
    const { rows, rowStart, diagonal } = this;
    const { columns } = this.distribution;
    for (let i = 0; i < rows.length; i++) {
      const first = wholeStart[rows[i]];
      const end = wholeStart[rows[i] + 1];
      let k = first;
      while (k < end && column[k] !== columns[i]) k++;
      diagonal[i] = k < end ? k : -1;
      rowStart[i + 1] = rowStart[i] + (end - first) + (k < end ? 0 : 1);
    }
  }

  /** Sets `scale`. Returns the boundary rows, which have no volume, and the sum of each column over the other rows. */
  private weighRows({ matrix, layout, rowWeight }: LinearSystem, meanVolume: number): Balance {
    const { rows, diagonal, scale } = this;
    const { rowStart, column, value } = matrix;
    const flux = new Float64Array(matrix.size);
    const boundaryRows: number[] = [];
    for (let i = 0; i < rows.length; i++) {
      const row = rows[i];
      const cell = layout ? layout.rowElement[row] : -1;
      const volume = cell >= 0 && layout?.elementVolume ? layout.elementVolume[cell] : meanVolume;
      const sign = diagonal[i] >= 0 && value[diagonal[i]] < 0 ? -1 : 1;
      scale[i] = sign * (rowWeight ? rowWeight[row] : 1) * (volume > 0 ? volume / meanVolume : 1);
      if (volume === 0) boundaryRows.push(i);
      else for (let k = rowStart[row], end = rowStart[row + 1]; k < end; k++) flux[column[k]] += scale[i] * value[k];
    }
    return { boundaryRows, flux };
  }

  /** Scales each to cancel the flux that its unknown puts into the cells, if any. */
  private balanceBoundaryRows({ value }: CsrMatrix, { boundaryRows, flux }: Balance): void {
    const { diagonal, scale } = this;
    for (const i of boundaryRows) {
      const factor = Math.abs(flux[this.distribution.columns[i]] / (scale[i] * value[diagonal[i]]));
      if (factor > 1e-4 && factor < 1e4) scale[i] *= factor;
    }
  }
}

interface Balance {
  readonly boundaryRows: readonly number[];
  readonly flux: Float64Array;
}

/** Sorts a range of distinct keys, and moves the items with them. */
function sortTogether(keys: Int32Array, items: Int32Array, from: number, to: number): void {
  if (to - from > shortRow) {
    sortLongRange(keys.subarray(from, to), items.subarray(from, to));
    return;
  }
  for (let k = from + 1; k < to; k++) {
    const key = keys[k];
    if (keys[k - 1] < key) continue;
    const item = items[k];
    let slot = k;
    for (; slot > from && keys[slot - 1] > key; slot--) {
      keys[slot] = keys[slot - 1];
      items[slot] = items[slot - 1];
    }
    keys[slot] = key;
    items[slot] = item;
  }
}

function sortLongRange(keys: Int32Array, items: Int32Array): void {
  const order = keys.map((_, k) => k).sort((a, b) => keys[a] - keys[b]);
  items.set(order.map((k) => items[k]));
  keys.sort();
}
