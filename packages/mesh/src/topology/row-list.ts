import { sharedInt32 } from "@arbalest/threads";
import type { Stencil } from "../mesh.js";

/** Rows of numbers that are added one after another. Room that is never used costs no memory. */
export class RowList {
  readonly rowStart: Int32Array;
  readonly index: Int32Array;
  count = 0;

  constructor(rowCapacity: number, entryCapacity: number) {
    this.rowStart = sharedInt32(rowCapacity + 1);
    this.index = sharedInt32(entryCapacity);
  }

  /** Adds values[first] up to values[end] as a row, and returns its number. */
  append(values: Int32Array, first: number, end: number): number {
    const { index } = this;
    let at = this.rowStart[this.count];
    for (let k = first; k < end; k++) index[at++] = values[k];
    this.rowStart[this.count + 1] = at;
    return this.count++;
  }

  row(row: number): Int32Array {
    return this.index.subarray(this.rowStart[row], this.rowStart[row + 1]);
  }

  toStencil(): Stencil {
    const { rowStart, index, count } = this;
    return { rowStart: rowStart.subarray(0, count + 1), index: index.subarray(0, rowStart[count]) };
  }
}
