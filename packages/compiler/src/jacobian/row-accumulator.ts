import type { RowArrays } from "./row-store.js";

const shellGaps = [57, 23, 10, 4, 1];
const longestShellSort = 400;

/** Sums the entries of one sparse row. Each thread has one, which generated code calls. */
export class RowAccumulator {
  /** Where each column stands in the row, from 1; 0 if it is not in it. */
  private readonly place: Int32Array;
  private readonly columns: Int32Array;
  private readonly sums: Float64Array;
  private count = 0;
  private knownCount = 0;

  constructor(readonly columnCount: number) {
    this.place = new Int32Array(columnCount);
    this.columns = new Int32Array(columnCount + 1);
    this.sums = new Float64Array(columnCount + 1);
  }

  /** Starts from the columns that the row already has, so that they keep their places. */
  begin({ rowStart, column }: RowArrays, row: number): void {
    // A row that was stopped half way may have been left behind.
    if (this.count > 0) this.clear();
    const { place, columns, sums } = this;
    const end = rowStart[row + 1];
    let count = 0;
    for (let k = rowStart[row]; k < end && column[k] >= 0; k++) {
      place[column[k]] = ++count;
      columns[count] = column[k];
      sums[count] = 0;
    }
    this.count = count;
    this.knownCount = count;
  }

  add(column: number, value: number): void {
    let at = this.place[column];
    if (at === 0) {
      at = ++this.count;
      this.place[column] = at;
      this.columns[at] = column;
      this.sums[at] = 0;
    }
    this.sums[at] += value;
  }

  /** Adds weight times a stored row: the chain rule. */
  addRow({ rowStart, column, value }: RowArrays, row: number, weight: number): void {
    this.addStencil(rowStart, column, value, row, 0, weight);
  }

  /** Adds weight times one compressed row, whose indices become columns by an offset. */
  addStencil(
    rowStart: Int32Array,
    index: Int32Array,
    value: Float64Array,
    row: number,
    offset: number,
    weight: number,
  ): void {
    const { place, columns, sums } = this;
    const end = rowStart[row + 1];
    let { count } = this;
    for (let k = rowStart[row]; k < end; k++) {
      const column = offset + index[k];
      let at = place[column];
      if (at === 0) {
        at = ++count;
        place[column] = at;
        columns[at] = column;
        sums[at] = 0;
      }
      sums[at] += weight * value[k];
    }
    this.count = count;
  }

  /** Stores the row with its columns rising, or asks for room if it does not fit. */
  end(rows: RowArrays, row: number): void {
    const { rowStart, value, wanted } = rows;
    const { place, columns, sums, count } = this;
    const start = rowStart[row];
    const room = rowStart[row + 1] - start;
    if (count > room) {
      wanted[row] = count;
      wanted[wanted.length - 1] = 1;
    } else if (this.knownCount < room) {
      this.storeNewPattern(rows, start, room);
    } else {
      for (let at = 1; at <= count; at++) {
        value[start + at - 1] = sums[at];
        place[columns[at]] = 0;
      }
      this.count = 0;
    }
  }

  private storeNewPattern({ column, value }: RowArrays, start: number, room: number): void {
    const { place, columns, sums } = this;
    // A row that turns on random numbers can be shorter than it was when it asked for room.
    for (let spare = 0; this.count < room; spare++) this.add(spare, 0);
    sortRange(columns, 1, room + 1);
    for (let k = 0; k < room; k++) {
      column[start + k] = columns[k + 1];
      value[start + k] = sums[place[columns[k + 1]]];
    }
  }

  private clear(): void {
    const { place, columns, count } = this;
    for (let at = 1; at <= count; at++) place[columns[at]] = 0;
  }
}

/**
 * Takes a small row through every path, often enough for the engine to record it. Otherwise each later stage of an
 * assembly (counting, filling, refilling) would find the formulas' machine code unfit and have it compiled again.
 */
export function rehearseAccumulator(): void {
  const accumulator = new RowAccumulator(3);
  for (let round = 0; round < 40; round++) {
    const rows = {
      rowStart: Int32Array.of(0, 0, 3),
      column: Int32Array.of(-1, -1, -1),
      value: new Float64Array(3),
      wanted: new Int32Array(3),
    };
    for (const row of [0, 1, 1]) {
      accumulator.begin(rows, row);
      accumulator.add(2, 0.5);
      accumulator.addRow(
        { rowStart: rows.rowStart, column: Int32Array.of(1, 0, 2), value: rows.value, wanted: rows.wanted },
        1,
        0.5,
      );
      accumulator.end(rows, row);
    }
  }
}

/** Shell's sort, which on short rows beats making a view for the built-in one. */
function sortRange(items: Int32Array, begin: number, end: number): void {
  if (end - begin > longestShellSort) {
    items.subarray(begin, end).sort();
    return;
  }
  for (let g = 0; g < shellGaps.length; g++) {
    const gap = shellGaps[g];
    for (let next = begin + gap; next < end; next++) {
      const item = items[next];
      let at = next;
      for (; at >= begin + gap && items[at - gap] > item; at -= gap) items[at] = items[at - gap];
      items[at] = item;
    }
  }
}
