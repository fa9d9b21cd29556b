import { defineLoop, splitRows } from "../loops/row-loop.js";
import { entryCount, type Groups, groupItems, type LooseMatrix, matrixWithRowLengths } from "../loops/rows.js";
import type { Workspace } from "../loops/workspace.js";

/** The piecewise constant prolongation P: each fine unknown belongs to one aggregate, or to none (−1). */
export interface Aggregates extends Groups {
  readonly count: number;
  readonly of: Int32Array;
}

export function aggregatesFrom(of: Int32Array, count: number, workspace: Workspace): Aggregates {
  return { count, of, ...groupItems(of, count, workspace) };
}

// Scratch of this thread: where each coarse column lies in the row being built. All −1 between rows.
let placeOfColumn = new Int32Array(0);

function emptyPlaces(size: number): Int32Array {
  if (placeOfColumn.length < size) placeOfColumn = new Int32Array(size).fill(-1);
  return placeOfColumn;
}

/** Each chunk writes its rows end to end, from the place where its fine rows' entries could all have fitted. */
const sumRows = defineLoop(
  import.meta.url,
  "galerkin sum",
  (first, end, a: LooseMatrix, aggregates: Aggregates, roomy: LooseMatrix, lengths: Int32Array) => {
    const { rowStart, column, value } = a;
    const { start, member, of } = aggregates;
    const { column: outColumn, value: outValue } = roomy;
    const place = emptyPlaces(aggregates.count);
    let next = roomy.rowStart[first];
    for (let coarse = first; coarse < end; coarse++) {
      const rowFirst = next;
      for (let m = start[coarse]; m < start[coarse + 1]; m++) {
        for (let k = rowStart[member[m]], last = rowStart[member[m] + 1]; k < last; k++) {
          const j = of[column[k]];
          if (j < 0) continue;
          if (place[j] >= 0) outValue[place[j]] += value[k];
          else {
            place[j] = next;
            outColumn[next] = j;
            outValue[next++] = value[k];
          }
        }
      }
      for (let k = rowFirst; k < next; k++) place[outColumn[k]] = -1;
      lengths[coarse + 1] = next - rowFirst;
    }
    return 0;
  },
);

const closeGaps = defineLoop(
  import.meta.url,
  "galerkin copy",
  (first, end, roomy: LooseMatrix, coarse: LooseMatrix) => {
    const from = roomy.rowStart[first];
    const to = coarse.rowStart[first];
    const length = coarse.rowStart[end] - to;
    coarse.column.set(roomy.column.subarray(from, from + length), to);
    coarse.value.set(roomy.value.subarray(from, from + length), to);
    return 0;
  },
);

function mergedRowStarts(
  { rowStart }: LooseMatrix,
  { count, start, member }: Aggregates,
  merged: Int32Array,
): Int32Array {
  for (let coarse = 0, m = 0, total = 0; coarse < count; coarse++) {
    for (; m < start[coarse + 1]; m++) total += rowStart[member[m] + 1] - rowStart[member[m]];
    merged[coarse + 1] = total;
  }
  return merged;
}

/** Pᵀ A P, in `workspace`. */
export function galerkinProduct(matrix: LooseMatrix, aggregates: Aggregates, workspace: Workspace): LooseMatrix {
  const size = aggregates.count;
  const entries = entryCount(matrix);
  const lengths = workspace.int32(size + 1);
  return workspace.temporarily((scratch) => {
    const rowStart = mergedRowStarts(matrix, aggregates, scratch.int32(size + 1));
    const [column, value] = [scratch.int32(entries, "any"), scratch.float64(entries, "any")];
    const split = splitRows(size, entries);
    scratch.run(sumRows, split, matrix, aggregates, { size, rowStart, column, value }, lengths);
    const coarse = matrixWithRowLengths(lengths, workspace);
    scratch.run(closeGaps, split, { size, rowStart, column, value }, coarse);
    return coarse;
  });
}
