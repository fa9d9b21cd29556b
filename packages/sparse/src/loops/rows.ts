import type { CsrMatrix } from "../csr-matrix.js";
import { type Split, splitRows } from "./row-loop.js";
import type { Workspace } from "./workspace.js";

/** Compressed rows whose columns may come in any order. Iterative methods need no more. */
export type LooseMatrix = CsrMatrix;

export function entryCount(matrix: LooseMatrix): number {
  return matrix.rowStart[matrix.size];
}

export function splitMatrix(matrix: LooseMatrix): Split {
  return splitRows(matrix.size, entryCount(matrix));
}

/** Turns lengths, with that of row i at i + 1, into starts. Returns the total. */
export function accumulate(rowStart: Int32Array): number {
  for (let row = 1; row < rowStart.length; row++) rowStart[row] += rowStart[row - 1];
  return rowStart[rowStart.length - 1];
}

/** A matrix whose row i has room for `lengths[i + 1]` entries. It takes `lengths` over. */
export function matrixWithRowLengths(lengths: Int32Array, workspace: Workspace): LooseMatrix {
  const entries = accumulate(lengths);
  const [column, value] = [workspace.int32(entries, "any"), workspace.float64(entries, "any")];
  return { size: lengths.length - 1, rowStart: lengths, column, value };
}

/** Lists the items of each group, in rising order. */
export interface Groups {
  readonly start: Int32Array;
  readonly member: Int32Array;
}

/** Items whose group is negative are left out. */
export function groupItems(groupOf: Int32Array, groupCount: number, workspace: Workspace): Groups {
  // Counts are kept two places up, so that after listing each cursor has come to rest on the next group's start.
  const cursors = workspace.int32(groupCount + 2);
  countMembers(groupOf, cursors);
  const member = workspace.int32(accumulate(cursors), "any");
  listMembers(groupOf, cursors, member);
  return { start: cursors.subarray(0, groupCount + 1), member };
}

function countMembers(groupOf: Int32Array, counts: Int32Array): void {
  for (let item = 0; item < groupOf.length; item++) if (groupOf[item] >= 0) counts[groupOf[item] + 2]++;
}

function listMembers(groupOf: Int32Array, next: Int32Array, member: Int32Array): void {
  for (let item = 0; item < groupOf.length; item++) if (groupOf[item] >= 0) member[next[groupOf[item] + 1]++] = item;
}

/** The entry at (row, target), or 0. */
export function entryAt({ rowStart, column, value }: LooseMatrix, row: number, target: number): number {
  for (let k = rowStart[row], last = rowStart[row + 1]; k < last; k++) if (column[k] === target) return value[k];
  return 0;
}

/** Puts each row's columns in rising order, in place. Meant for small matrices. */
export function sortRows({ size, rowStart, column, value }: LooseMatrix): void {
  const dense = new Float64Array(size);
  for (let row = 0; row < size; row++) {
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) dense[column[k]] = value[k];
    column.subarray(rowStart[row], rowStart[row + 1]).sort();
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) value[k] = dense[column[k]];
  }
}
