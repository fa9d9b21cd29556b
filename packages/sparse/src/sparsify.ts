import { defineLoop } from "./loops/row-loop.js";
import { entryCount, type LooseMatrix, matrixWithRowLengths, splitMatrix } from "./loops/rows.js";
import type { Workspace } from "./loops/workspace.js";

/** The field of each column, from 0 up to `count`. */
export interface Fields {
  readonly count: number;
  readonly of: Int32Array;
}

/** Sets `cutoff[f]` to the size below which the row's entries in field f are dropped. */
function findCutoffs(a: LooseMatrix, row: number, fieldOf: Int32Array, threshold: number, cutoff: Float64Array): void {
  const { rowStart, column, value } = a;
  for (let field = 0; field < cutoff.length; field++) cutoff[field] = 0;
  for (let k = rowStart[row], last = rowStart[row + 1]; k < last; k++) {
    const field = fieldOf[column[k]];
    const size = threshold * Math.abs(value[k]);
    if (size > cutoff[field]) cutoff[field] = size;
  }
}

const countKept = defineLoop(
  import.meta.url,
  "sparsify count",
  (start, end, a: LooseMatrix, fields: Fields, threshold: number, lengths: Int32Array) => {
    const { rowStart, column, value } = a;
    const fieldOf = fields.of;
    const cutoff = new Float64Array(fields.count);
    let total = 0;
    for (let row = start; row < end; row++) {
      findCutoffs(a, row, fieldOf, threshold, cutoff);
      let kept = 0;
      for (let k = rowStart[row], last = rowStart[row + 1]; k < last; k++) {
        if (Math.abs(value[k]) > cutoff[fieldOf[column[k]]] || column[k] === row) kept++;
      }
      lengths[row + 1] = kept;
      total += kept;
    }
    return total;
  },
);

const copyKept = defineLoop(
  import.meta.url,
  "sparsify copy",
  (start, end, a: LooseMatrix, fields: Fields, threshold: number, out: LooseMatrix) => {
    const { rowStart, column, value } = a;
    const fieldOf = fields.of;
    const cutoff = new Float64Array(fields.count);
    const dropped = new Float64Array(fields.count);
    const keptSize = new Float64Array(fields.count);
    for (let row = start; row < end; row++) {
      findCutoffs(a, row, fieldOf, threshold, cutoff);
      for (let field = 0; field < cutoff.length; field++) dropped[field] = keptSize[field] = 0;
      let next = out.rowStart[row];
      for (let k = rowStart[row], last = rowStart[row + 1]; k < last; k++) {
        const field = fieldOf[column[k]];
        if (Math.abs(value[k]) > cutoff[field] || column[k] === row) {
          out.column[next] = column[k];
          out.value[next++] = value[k];
          keptSize[field] += Math.abs(value[k]);
        } else dropped[field] += value[k];
      }
      for (let k = out.rowStart[row]; k < next; k++) {
        const field = fieldOf[out.column[k]];
        if (keptSize[field] > 0) out.value[k] += (dropped[field] * Math.abs(out.value[k])) / keptSize[field];
      }
    }
    return 0;
  },
);

/**
 * Drops the entries below `threshold` times the largest of their row and field. What is dropped is spread over the
 * entries of that field that stay, so the matrix still does the same to a uniform field. Returns `matrix` itself if
 * little would be saved.
 */
export function sparsify(matrix: LooseMatrix, fields: Fields, threshold: number, workspace: Workspace): LooseMatrix {
  const split = splitMatrix(matrix);
  const lengths = workspace.int32(matrix.size + 1);
  if (workspace.run(countKept, split, matrix, fields, threshold, lengths) > 0.8 * entryCount(matrix)) return matrix;
  const sparser = matrixWithRowLengths(lengths, workspace);
  workspace.run(copyKept, split, matrix, fields, threshold, sparser);
  return sparser;
}
