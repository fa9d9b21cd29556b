import { sharedFloat64, sharedInt32 } from "@arbalest/threads";

/** Derivative rows in compressed form. A column of −1 marks room that the next pass will fill. */
export interface RowArrays {
  readonly rowStart: Int32Array;
  readonly column: Int32Array;
  readonly value: Float64Array;
  /** The length that a row asked for when it did not fit; the last entry is 1 if any did. */
  readonly wanted: Int32Array;
}

const mostEntries = 2 ** 31 - 1;

/**
 * Rows whose pattern only grows. A pass that finds a row too short just notes the length that it needs; `grow` then
 * makes exactly that much room and the pass is repeated. So threads never allocate, and no memory is wasted.
 */
export class RowStore {
  arrays: RowArrays;
  /** Rises whenever the values may have changed. */
  version = 0;

  constructor(rowCount: number) {
    this.arrays = emptyRows(rowCount);
  }

  /** Forgets the pattern. */
  reset(rowCount: number): void {
    this.arrays = emptyRows(rowCount);
  }

  /** Makes room for the rows that did not fit. Returns false if all did. */
  grow(): boolean {
    const { rowStart: oldStart, column: oldColumn, value: oldValue, wanted } = this.arrays;
    const rowCount = oldStart.length - 1;
    if (wanted[rowCount] === 0) return false;
    const rowStart = sharedInt32(rowCount + 1);
    let total = 0;
    for (let row = 0; row < rowCount; row++) {
      total += Math.max(wanted[row], oldStart[row + 1] - oldStart[row]);
      rowStart[row + 1] = total;
    }
    if (total > mostEntries) throw new RangeError(`Array buffer allocation failed: ${total} derivative entries`);
    const column = sharedInt32(total).fill(-1);
    const value = sharedFloat64(total);
    for (let row = 0; row < rowCount; row++) {
      for (let from = oldStart[row], to = rowStart[row]; from < oldStart[row + 1]; from++, to++) {
        column[to] = oldColumn[from];
        value[to] = oldValue[from];
      }
    }
    this.arrays = { rowStart, column, value, wanted: wanted.fill(0) };
    return true;
  }
}

function emptyRows(rowCount: number): RowArrays {
  return {
    rowStart: sharedInt32(rowCount + 1),
    column: sharedInt32(0),
    value: sharedFloat64(0),
    wanted: sharedInt32(rowCount + 1),
  };
}
