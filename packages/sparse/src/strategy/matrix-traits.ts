// What can be told about a matrix at little cost, for choosing a method.
import type { CsrMatrix, MatrixLayout } from "../csr-matrix.js";
import { isFlat } from "../frame/given-order.js";
import { entryCount } from "../loops/rows.js";
import { flopsPerMultiplication } from "./lu-strategy.js";

/** Nested dissection takes some tens of s³ flops for cuts of s unknowns, in two dimensions and in three. */
export function estimateLuCost(matrix: CsrMatrix, cutSize: number): number {
  return (20 * cutSize ** 3) / flopsPerMultiplication.single + 150 * entryCount(matrix) + 2000 * matrix.size;
}

/**
 * The unknowns in a cut through a flat mesh: the mesh's width times the stencil's. Undefined if the mesh is not flat.
 */
export function planarCutSize(matrix: CsrMatrix, layout: MatrixLayout): number | undefined {
  return isFlat(layout) ? 0.5 * Math.sqrt(entryCount(matrix)) : undefined;
}

/** Whether fields act on one another from element to element, as velocity and pressure do, and not only within one. */
export function couplesFieldsAcrossElements(matrix: CsrMatrix, layout: MatrixLayout): boolean {
  const { size, rowStart, column } = matrix;
  const { rowElement, columnElement, fieldStart } = layout;
  const fieldOf = (j: number) => fieldStart.findLastIndex((start) => start <= j);
  const stride = 1 + Math.floor(size / 100);
  let count = 0;
  for (let row = 0; row < size; row += stride) {
    const isElsewhere = (j: number) => columnElement[j] >= 0 && columnElement[j] !== rowElement[row];
    const columns = column.subarray(rowStart[row], rowStart[row + 1]);
    // Columns rise, so the first and the last tell whether they are all of one field.
    if (fieldOf(columns.find(isElsewhere) ?? 0) !== fieldOf(columns.findLast(isElsewhere) ?? 0)) count++;
  }
  return count * stride > 0.3 * size;
}
