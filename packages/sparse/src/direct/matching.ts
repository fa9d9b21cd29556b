// Pairs rows with columns so that the product of the paired entries is greatest, by shortest augmenting paths. The dual
// variables of that problem are the logarithms of a scaling (Olschowka and Neumaier 1996; Duff and Koster 2001).
import type { CsrMatrix, MatrixLayout } from "../csr-matrix.js";
import { SingularMatrixError } from "../linear-solver.js";
import { ColumnHeap } from "./column-heap.js";

/**
 * In diag(rowScale) A diag(columnScale) the paired entries are near 1. The others are at most about 1 within a row's
 * own element, and about 8 outside it. The scales are powers of two, so applying them is exact.
 */
export interface Matching {
  readonly columnOfRow: Int32Array;
  readonly rowScale: Float64Array;
  readonly columnScale: Float64Array;
}

// The leading 16 bits of a double, less the sign, are a logarithm that costs nothing: the entry's "level".
const levelsPerOctave = 16;
const levelOfOne = 1023 * levelsPerOctave;
const levelOfInfinity = 2047 * levelsPerOctave;

/** Pairs that straddle elements widen the graph, so their entries count as 8 times smaller. */
const foreignPenalty = 3 * levelsPerOctave;
const widestScaleExponent = 900;
const unreached = 0x7fffffff;

/**
 * Finds large entries for the diagonal, preferring those of a row's own element or, without a layout, the present
 * diagonal. Stored zeros count as absent. Throws `SingularMatrixError` if no pairing exists.
 */
export function matchRowsToColumns(matrix: CsrMatrix, layout?: MatrixLayout): Matching {
  const matcher = new Matcher(matrix, layout);
  matcher.pairLargestEntries();
  const equilibration = matcher.columnLevel.slice();
  matcher.pairRemainingRows();
  // Along a chain of entries that each outweigh the diagonal, the optimal scales grow beyond any double.
  return matcher.scaled() ?? matcher.equilibrated(equilibration);
}

/** Keeps slack(i, j) = rowLevel[i] + columnLevel[j] − level(i, j) at least 0 everywhere, and 0 on the pairs. */
class Matcher {
  readonly columnOfRow: Int32Array;
  readonly columnLevel: Int32Array;
  private readonly rowOfColumn: Int32Array;
  private readonly rowLevel: Int32Array;
  private readonly halfWords: Uint16Array;
  private readonly rowElement: Int32Array;
  private readonly columnElement: Int32Array;

  // The state of the search for a path.
  private readonly distance: Int32Array;
  private readonly cameFrom: Int32Array;
  private readonly reached: Int32Array;
  private readonly heap = new ColumnHeap();
  private reachedCount = 0;
  private freeColumn = -1;
  private freeDistance = unreached;

  constructor(
    private readonly matrix: CsrMatrix,
    layout: MatrixLayout | undefined,
  ) {
    const { size, value } = matrix;
    this.columnOfRow = new Int32Array(size).fill(-1);
    this.rowOfColumn = new Int32Array(size).fill(-1);
    this.rowLevel = new Int32Array(size);
    this.columnLevel = new Int32Array(size).fill(-unreached);
    this.halfWords = new Uint16Array(value.buffer, value.byteOffset, 4 * matrix.rowStart[size]);
    this.rowElement = layout?.rowElement ?? new Int32Array(size).map((_, index) => index);
    this.columnElement = layout?.columnElement ?? this.rowElement;
    this.distance = new Int32Array(size).fill(unreached);
    this.cameFrom = new Int32Array(size).fill(-1);
    this.reached = new Int32Array(size);
  }

  /** Scales rows, then columns, to a greatest entry of 1. A column takes that entry's row, if near and free. */
  pairLargestEntries(): void {
    const { matrix, cameFrom: bestRow, columnOfRow, rowOfColumn } = this;
    for (let row = 0; row < matrix.size; row++) this.levelRow(row);
    for (let column = 0; column < matrix.size; column++) {
      const row = bestRow[column];
      if (row < 0) throw new SingularMatrixError("empty column", -1, column);
      if (columnOfRow[row] >= 0 || this.rowElement[row] !== this.columnElement[column]) continue;
      columnOfRow[row] = column;
      rowOfColumn[column] = row;
    }
  }

  private levelRow(row: number): void {
    const { halfWords, columnElement, columnLevel, cameFrom: bestRow } = this;
    const { rowStart, column } = this.matrix;
    const element = this.rowElement[row];
    const end = rowStart[row + 1];
    let highest = -unreached;
    for (let k = rowStart[row]; k < end; k++) {
      const level = halfWords[4 * k + 3] & 0x7fff;
      if (level <= highest || level === 0) continue;
      if (level >= levelOfInfinity) throw new RangeError(`the entry in row ${row}, column ${column[k]} is not finite`);
      highest = Math.max(highest, columnElement[column[k]] === element ? level : level - foreignPenalty);
    }
    if (highest === -unreached) throw new SingularMatrixError("empty row", row, -1);
    this.rowLevel[row] = highest;
    for (let k = rowStart[row]; k < end; k++) {
      const level = halfWords[4 * k + 3] & 0x7fff;
      const j = column[k];
      const relative = level - highest - (columnElement[j] === element ? 0 : foreignPenalty);
      if (relative <= columnLevel[j] || level === 0) continue;
      columnLevel[j] = relative;
      bestRow[j] = row;
    }
  }

  pairRemainingRows(): void {
    let unpairedRow = -1;
    for (let row = 0; row < this.matrix.size; row++) {
      if (this.columnOfRow[row] >= 0) continue;
      if (this.findPath(row)) {
        this.tightenPath(row);
        this.flipPath();
      } else {
        // The columns reached lead nowhere, and stay closed. Going on finds a column that truly lacks an equation.
        for (let k = 0; k < this.reachedCount; k++) this.distance[this.reached[k]] = -1;
        unpairedRow = row;
      }
    }
    if (unpairedRow >= 0) throw new SingularMatrixError("structure", unpairedRow, this.rowOfColumn.indexOf(-1));
  }

  /** Dijkstra's search from an unpaired row to the nearest unpaired column, with slacks as lengths. */
  private findPath(root: number): boolean {
    const { heap, distance, rowOfColumn } = this;
    heap.size = 0;
    this.reachedCount = 0;
    this.freeDistance = unreached;
    this.reachFrom(root, 0);
    while (heap.size > 0 && heap.nearestDistance < this.freeDistance) {
      const nearest = heap.nearestDistance;
      const column = heap.pop();
      if (nearest === distance[column]) this.reachFrom(rowOfColumn[column], nearest);
    }
    return this.freeDistance !== unreached;
  }

  private reachFrom(row: number, rowDistance: number): void {
    const { halfWords, columnElement, columnLevel, distance } = this;
    const { rowStart, column } = this.matrix;
    const element = this.rowElement[row];
    const base = rowDistance + this.rowLevel[row];
    for (let k = rowStart[row], end = rowStart[row + 1]; k < end; k++) {
      const level = halfWords[4 * k + 3] & 0x7fff;
      const j = column[k];
      const length = base + columnLevel[j] - level + (columnElement[j] === element ? 0 : foreignPenalty);
      if (length >= this.freeDistance || length >= distance[j] || level === 0) continue;
      if (distance[j] === unreached) this.reached[this.reachedCount++] = j;
      distance[j] = length;
      this.cameFrom[j] = row;
      if (this.rowOfColumn[j] >= 0) {
        this.heap.push(length, j);
      } else {
        this.freeColumn = j;
        this.freeDistance = length;
      }
    }
  }

  /** Shifts the levels so that the path found has no slack, and clears the search. */
  private tightenPath(root: number): void {
    const { distance, reached, freeDistance } = this;
    this.rowLevel[root] -= freeDistance;
    for (let k = 0; k < this.reachedCount; k++) {
      const column = reached[k];
      const lead = freeDistance - distance[column];
      distance[column] = unreached;
      if (lead <= 0) continue;
      this.columnLevel[column] += lead;
      this.rowLevel[this.rowOfColumn[column]] -= lead;
    }
  }

  private flipPath(): void {
    for (let column = this.freeColumn; column >= 0; ) {
      const row = this.cameFrom[column];
      const released = this.columnOfRow[row];
      this.columnOfRow[row] = column;
      this.rowOfColumn[column] = row;
      column = released;
    }
  }

  /** The scaling that makes the paired entries 1, if doubles can hold it. */
  scaled(): Matching | undefined {
    const { columnOfRow, rowLevel, columnLevel, rowElement, columnElement } = this;
    const rowScale = new Float64Array(columnOfRow.length);
    const columnScale = new Float64Array(columnOfRow.length);
    for (let row = 0; row < columnOfRow.length; row++) {
      const column = columnOfRow[row];
      const penalty = rowElement[row] === columnElement[column] ? 0 : foreignPenalty;
      const columnExponent = octaves(columnLevel[column]);
      const rowExponent = octaves(rowLevel[row] + columnLevel[column] + penalty - levelOfOne) - columnExponent;
      if (Math.max(Math.abs(columnExponent), Math.abs(rowExponent)) > widestScaleExponent) return undefined;
      rowScale[row] = powerOfTwo(-rowExponent);
      columnScale[column] = powerOfTwo(-columnExponent);
    }
    return { columnOfRow, rowScale, columnScale };
  }

  /** The scaling that only makes the greatest entry of each row 1, after the given scaling of the columns. */
  equilibrated(columnLevel: Int32Array): Matching {
    const { size, rowStart, column, value } = this.matrix;
    const columnScale = Float64Array.from(columnLevel, (level) => powerOfTwo(-octaves(level)));
    const rowScale = new Float64Array(size);
    for (let row = 0; row < size; row++) {
      let greatest = 0;
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
        greatest = Math.max(greatest, Math.abs(value[k]) * columnScale[column[k]]);
      }
      rowScale[row] = powerOfTwo(-Math.round(Math.log2(greatest)));
    }
    return { columnOfRow: this.columnOfRow, rowScale, columnScale };
  }
}

function octaves(level: number): number {
  return Math.round(level / levelsPerOctave);
}

function powerOfTwo(exponent: number): number {
  if (exponent >= 0 && exponent < 31) return 1 << exponent;
  if (exponent < 0 && exponent > -31) return 1 / (1 << -exponent);
  return 2 ** Math.max(-1022, Math.min(1023, exponent));
}
