import {
  type CsrMatrix,
  type LinearSolver,
  type LinearSystem,
  SingularMatrixError,
  type SolveReport,
} from "@arbalest/sparse";
import { sharedFloat64, sharedInt32 } from "@arbalest/threads";

/** The order of substitution for one pattern, and the system that is left. */
interface Elimination {
  readonly pattern: Int32Array;
  /** Rows in the order solved, and the position in the matrix of the entry that each is solved for. */
  readonly rows: Int32Array;
  readonly pivots: Int32Array;
  readonly rest: Remainder;
}

interface Remainder {
  readonly rows: Int32Array;
  readonly columns: Int32Array;
  readonly matrix: CsrMatrix;
  /** Where each of its entries is in the whole matrix. */
  readonly source: Int32Array;
  readonly rightHandSide: Float64Array;
  readonly rowWeight: Float64Array;
  readonly solution: Float64Array;
}

/**
 * The linear solver of explicit schemes. A row with one unsolved column is solved by a division: first the domain's
 * cells, then most boundary conditions. Only rows that are truly coupled go to the general solver.
 */
export class SubstitutionSolver implements LinearSolver {
  private elimination?: Elimination;

  constructor(private readonly general: LinearSolver) {}

  solve(system: LinearSystem, solution: Float64Array): SolveReport {
    const { matrix, rightHandSide } = system;
    if (this.elimination?.pattern !== matrix.column) this.elimination = eliminate(matrix);
    const { rows, pivots, rest } = this.elimination;
    solution.fill(0);
    const zeroPivot = substitute(matrix, rows, pivots, rightHandSide, solution);
    if (zeroPivot >= 0) throw new SingularMatrixError("pivot", rows[zeroPivot], matrix.column[pivots[zeroPivot]]);
    if (rest.rows.length === 0) return { method: "substitution", iterations: 0, residual: 0, converged: true };
    return this.solveRest(system, rest, solution);
  }

  dispose(): void {
    this.general.dispose();
  }

  private solveRest(system: LinearSystem, rest: Remainder, solution: Float64Array): SolveReport {
    const { matrix, rightHandSide, rowWeight } = rest;
    for (let k = 0; k < rest.source.length; k++) matrix.value[k] = system.matrix.value[rest.source[k]];
    for (let i = 0; i < matrix.size; i++) {
      rightHandSide[i] = system.rightHandSide[rest.rows[i]] - rowProduct(system.matrix, rest.rows[i], solution);
      rowWeight[i] = system.rowWeight?.[rest.rows[i]] ?? 1;
    }
    // The solved rows have no residual, which dilutes the rms.
    const dilution = Math.sqrt(matrix.size / system.matrix.size);
    try {
      const part = { matrix, version: system.version, rightHandSide, rowWeight, tolerance: system.tolerance };
      const report = this.general.solve(part, rest.solution);
      for (let i = 0; i < matrix.size; i++) solution[rest.columns[i]] = rest.solution[i];
      const method = `substitution, and ${report.method} on ${matrix.size} rows`;
      return { ...report, method, residual: report.residual * dilution };
    } catch (error) {
      if (!(error instanceof SingularMatrixError)) throw error;
      throw new SingularMatrixError(error.reason, rest.rows[error.row] ?? -1, rest.columns[error.column] ?? -1);
    }
  }
}

function rowProduct({ rowStart, column, value }: CsrMatrix, row: number, vector: Float64Array): number {
  let sum = 0;
  for (let k = rowStart[row]; k < rowStart[row + 1]; k++) sum += value[k] * vector[column[k]];
  return sum;
}

/** `solution` starts at zero. Returns the index of a zero pivot, or −1. */
function substitute(
  matrix: CsrMatrix,
  rows: Int32Array,
  pivots: Int32Array,
  b: Float64Array,
  solution: Float64Array,
): number {
  for (let i = 0; i < rows.length; i++) {
    const pivot = matrix.value[pivots[i]];
    if (pivot === 0) return i;
    solution[matrix.column[pivots[i]]] = (b[rows[i]] - rowProduct(matrix, rows[i], solution)) / pivot;
  }
  return -1;
}

function eliminate(matrix: CsrMatrix): Elimination {
  const isSolved = new Uint8Array(matrix.size);
  const rows = new Int32Array(matrix.size);
  const pivots = new Int32Array(matrix.size);
  const waiting = new Int32Array(matrix.size).map((_, row) => row);
  let count = 0;
  for (let waitingCount = matrix.size; waitingCount > 0; ) {
    let left = 0;
    for (let i = 0; i < waitingCount; i++) {
      const pivot = onlyUnsolvedEntry(matrix, waiting[i], isSolved);
      if (pivot < 0) {
        waiting[left++] = waiting[i];
        continue;
      }
      isSolved[matrix.column[pivot]] = 1;
      rows[count] = waiting[i];
      pivots[count++] = pivot;
    }
    // Sweeps that gain little could go on for as long as there are rows.
    waitingCount = left > 0.99 * waitingCount ? 0 : left;
  }
  const rest = remainder(matrix, waiting.slice(0, matrix.size - count), isSolved);
  return { pattern: matrix.column, rows: rows.subarray(0, count), pivots, rest };
}

function onlyUnsolvedEntry({ rowStart, column }: CsrMatrix, row: number, isSolved: Uint8Array): number {
  let found = -1;
  for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
    if (isSolved[column[k]]) continue;
    if (found >= 0) return -1;
    found = k;
  }
  return found;
}

function remainder(whole: CsrMatrix, rows: Int32Array, isSolved: Uint8Array): Remainder {
  const size = rows.length;
  const columns = new Int32Array(size);
  const renumbered = new Int32Array(whole.size);
  for (let column = 0, next = 0; column < whole.size; column++) {
    if (isSolved[column]) continue;
    renumbered[column] = next;
    columns[next++] = column;
  }
  const capacity = rows.reduce((total, row) => total + whole.rowStart[row + 1] - whole.rowStart[row], 0);
  const rowStart = sharedInt32(size + 1);
  const column = sharedInt32(capacity);
  const source = new Int32Array(capacity);
  let count = 0;
  for (let i = 0; i < size; i++) {
    for (let k = whole.rowStart[rows[i]]; k < whole.rowStart[rows[i] + 1]; k++) {
      if (isSolved[whole.column[k]]) continue;
      source[count] = k;
      column[count++] = renumbered[whole.column[k]];
    }
    rowStart[i + 1] = count;
  }
  return {
    rows,
    columns,
    matrix: { size, rowStart, column: column.subarray(0, count), value: sharedFloat64(count) },
    source: source.subarray(0, count),
    rightHandSide: sharedFloat64(size),
    rowWeight: sharedFloat64(size),
    solution: sharedFloat64(size),
  };
}
