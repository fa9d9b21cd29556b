import type { CsrMatrix } from "../csr-matrix.js";
import type { Matching } from "./matching.js";
import type { ScaledFactors, ScaledMatrix } from "./scaled-factors.js";

/** One step of elimination: its pivot, and the other rows and columns that had entries beside it. */
interface Step {
  readonly row: number;
  readonly column: number;
  readonly rows: readonly number[];
  readonly columns: readonly number[];
}

/**
 * Gaussian elimination in a full table, skipping zeros. Each step takes the column with the fewest entries, and its
 * largest entry as the pivot. Nothing is moved, so a position is simply the number of a row or column.
 */
export class SmallFactors implements ScaledFactors {
  readonly scaled: ScaledMatrix;
  readonly y: Float64Array;
  readonly x: Float64Array;
  private readonly size: number;
  private readonly steps: Step[] = [];
  private readonly rowsLeft: number[] = [];
  private readonly columnsLeft: number[] = [];
  private readonly entriesInColumn: Int32Array;

  /** `table` has room for the whole matrix, by rows. It ends up holding L and U. */
  constructor(
    matrix: CsrMatrix,
    { rowScale, columnScale }: Matching,
    private readonly table: Float64Array,
  ) {
    const { size, rowStart, column, value } = matrix;
    this.size = size;
    this.y = new Float64Array(size);
    this.x = new Float64Array(size);
    this.entriesInColumn = new Int32Array(size);
    table.fill(0);
    for (let row = 0; row < size; row++) {
      this.rowsLeft.push(row);
      this.columnsLeft.push(row);
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
        table[row * size + column[k]] = value[k] * rowScale[row] * columnScale[column[k]];
        if (value[k] !== 0) this.entriesInColumn[column[k]]++;
      }
    }
    const identity = Int32Array.from(this.rowsLeft);
    this.scaled = { matrix, rowAt: identity, columnAt: identity, rowScale, columnScale };
    for (let step = this.chooseStep(); step; step = this.chooseStep()) this.eliminate(step);
  }

  /** There is none when all is done, or when a column has only zeros left. */
  private chooseStep(): Step | undefined {
    const { table, size, rowsLeft, columnsLeft } = this;
    const column = this.sparsestColumn();
    const rows = nonzeros(table, column, size, rowsLeft);
    if (rows.length === 0) return undefined;
    let row = rows[0];
    for (let k = 1; k < rows.length; k++) {
      if (Math.abs(table[rows[k] * size + column]) > Math.abs(table[row * size + column])) row = rows[k];
    }
    remove(rows, row);
    remove(rowsLeft, row);
    remove(columnsLeft, column);
    return { row, column, rows, columns: nonzeros(table, row * size, 1, columnsLeft) };
  }

  private sparsestColumn(): number {
    const { columnsLeft, entriesInColumn } = this;
    let best = columnsLeft[0] ?? 0;
    for (let k = 1; k < columnsLeft.length; k++) {
      if (entriesInColumn[columnsLeft[k]] < entriesInColumn[best]) best = columnsLeft[k];
    }
    return best;
  }

  private eliminate(step: Step): void {
    const { table, size, entriesInColumn } = this;
    const { row, column, rows, columns } = step;
    for (let i = 0; i < rows.length; i++) {
      const target = rows[i] * size;
      table[target + column] /= table[row * size + column];
      const multiplier = table[target + column];
      for (let k = 0; k < columns.length; k++) {
        const j = columns[k];
        if (table[target + j] === 0) entriesInColumn[j]++;
        table[target + j] -= multiplier * table[row * size + j];
      }
    }
    for (let k = 0; k < columns.length; k++) entriesInColumn[columns[k]]--;
    this.steps.push(step);
  }

  findUnpivoted(): { row: number; column: number } | undefined {
    return this.rowsLeft.length > 0 ? { row: this.rowsLeft[0], column: this.sparsestColumn() } : undefined;
  }

  substitute(): void {
    const { table, size, steps, x, y } = this;
    for (const { row, column, rows } of steps) {
      for (let k = 0; k < rows.length; k++) y[rows[k]] -= table[rows[k] * size + column] * y[row];
    }
    for (const { row, column, columns } of steps.toReversed()) {
      for (let k = 0; k < columns.length; k++) y[row] -= table[row * size + columns[k]] * x[columns[k]];
      x[column] = y[row] / table[row * size + column];
    }
  }

  solveTransposed(v: Float64Array): Float64Array {
    const { table, size, steps } = this;
    const result = new Float64Array(size);
    for (const { row, column, columns } of steps) {
      result[row] = v[column] / table[row * size + column];
      for (const j of columns) v[j] -= table[row * size + j] * result[row];
    }
    for (const { row, column, rows } of steps.toReversed()) {
      for (const i of rows) result[row] -= table[i * size + column] * result[i];
    }
    return result;
  }
}

/** The indices k among `candidates` for which table[first + k × step] is not zero. */
function nonzeros(table: Float64Array, first: number, step: number, candidates: readonly number[]): number[] {
  const found: number[] = [];
  for (let k = 0; k < candidates.length; k++) if (table[first + candidates[k] * step] !== 0) found.push(candidates[k]);
  return found;
}

function remove(list: number[], item: number): void {
  list.splice(list.indexOf(item), 1);
}
