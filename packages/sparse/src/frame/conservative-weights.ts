import { defineLoop } from "../loops/row-loop.js";
import { entryAt, type LooseMatrix, splitMatrix } from "../loops/rows.js";
import type { Workspace } from "../loops/workspace.js";
import type { Fields } from "../sparsify.js";

type Vector = Float64Array;

/**
 * A boundary equation has no volume, and any scale. It gets the weight with which it cancels the flux that its unknown
 * puts into the cells that it refers to.
 */
const weighBoundaryRows = defineLoop(
  import.meta.url,
  "boundary weights",
  (start, end, a: LooseMatrix, fieldOf: Int32Array, volume: Vector, weight: Vector) => {
    const { rowStart, column } = a;
    for (let row = start; row < end; row++) {
      if (volume[row] > 0) continue;
      let flux = 0;
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
        const j = column[k];
        if (volume[j] > 0 && fieldOf[j] === fieldOf[row]) flux += weight[j] * entryAt(a, j, row);
      }
      weight[row] = Math.abs(flux) || 1;
    }
    return 0;
  },
);

function ownFieldSum({ rowStart, column, value }: LooseMatrix, row: number, fieldOf: Int32Array): number {
  let sum = 0;
  for (let k = rowStart[row]; k < rowStart[row + 1]; k++)
    if (fieldOf[column[k]] === fieldOf[row]) sum += Math.abs(value[k]);
  return sum;
}

/**
 * Writes row weights that turn a matrix with a unit diagonal back into balances over cells, so that the sum of an
 * aggregate's rows is the balance over the aggregate. Each field's weights have a mean of 1. `rowScale` is what the
 * equations have been multiplied by so far.
 */
export function findConservativeWeights(
  matrix: LooseMatrix,
  { fields, volume, rowScale }: { fields: Fields; volume: Vector; rowScale: Vector },
  weight: Vector,
  workspace: Workspace,
): void {
  const total = new Float64Array(fields.count);
  const count = new Float64Array(fields.count);
  const signs = new Float64Array(fields.count);
  for (let row = 0; row < matrix.size; row++) {
    weight[row] = volume[row] / Math.abs(rowScale[row]);
    total[fields.of[row]] += weight[row];
    if (volume[row] === 0) continue;
    count[fields.of[row]]++;
    signs[fields.of[row]] += Math.sign(rowScale[row]);
  }
  for (let row = 0; row < matrix.size; row++) {
    const field = fields.of[row];
    if (volume[row] === 0) continue;
    weight[row] *= count[field] / total[field];
    // Convection can turn a small diagonal negative. Such a row must not have been turned round for that.
    if (rowScale[row] * signs[field] < 0 && ownFieldSum(matrix, row, fields.of) > 3.5) weight[row] = -weight[row];
  }
  workspace.run(weighBoundaryRows, splitMatrix(matrix), matrix, fields.of, volume, weight);
}
