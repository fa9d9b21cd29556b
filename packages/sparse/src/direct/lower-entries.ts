import { sharedInt32 } from "@arbalest/threads";
import type { CsrMatrix } from "../csr-matrix.js";
import type { AssemblyTree } from "./assembly-tree.js";
import { accumulate } from "./ordering/graph.js";

/**
 * The entries of the matrix that lie in a front's pivot columns and below its pivot rows. Those in its pivot rows need
 * no list, since the matrix is stored by rows.
 */
export interface LowerEntries {
  /** Front f has the items from start[f] up to start[f + 1]. */
  readonly start: Int32Array;
  /** Indices into the matrix's `value` and `column`. */
  readonly entry: Int32Array;
  readonly rowPosition: Int32Array;
}

export function listLowerEntries({ size, rowStart, column }: CsrMatrix, tree: AssemblyTree): LowerEntries {
  const { frontCount, pivotStart, rowAt, columnAt } = tree;
  const frontOfColumn = new Int32Array(size);
  for (let front = 0; front < frontCount; front++) {
    for (let at = pivotStart[front]; at < pivotStart[front + 1]; at++) frontOfColumn[columnAt[at]] = front;
  }

  const start = sharedInt32(frontCount + 1);
  function countRow(row: number, rowFront: number): void {
    for (let k = rowStart[row], end = rowStart[row + 1]; k < end; k++) {
      const front = frontOfColumn[column[k]];
      // The sign bit of the difference is 1 for an earlier front: a branch here would be unpredictable.
      start[front + 1] += (front - rowFront) >>> 31;
    }
  }
  for (let at = 0; at < size; at++) countRow(rowAt[at], frontOfColumn[columnAt[at]]);
  accumulate(start);

  const next = new Int32Array(start);
  const entry = sharedInt32(start[frontCount]);
  const rowPosition = sharedInt32(start[frontCount]);
  function listRow(position: number, rowFront: number): void {
    for (let k = rowStart[rowAt[position]], end = rowStart[rowAt[position] + 1]; k < end; k++) {
      const front = frontOfColumn[column[k]];
      if (front >= rowFront) continue;
      entry[next[front]] = k;
      rowPosition[next[front]++] = position;
    }
  }
  for (let at = 0; at < size; at++) listRow(at, frontOfColumn[columnAt[at]]);
  return { start, entry, rowPosition };
}
