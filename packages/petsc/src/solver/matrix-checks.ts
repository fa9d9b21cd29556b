import { type CsrMatrix, type LinearSystem, type MatrixLayout, SingularMatrixError } from "@arbalest/sparse";
import type { Team } from "../team.js";
import type { OwnRows } from "./own-rows.js";

/** Throws on every process if a column is empty. */
export function requireUsedColumns({ size, rowStart, column, value }: CsrMatrix, rows: Int32Array, team: Team): void {
  const isUsed = new Float64Array(size);
  for (const row of rows) {
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) if (value[k] !== 0) isUsed[column[k]] = 1;
  }
  team.maximum(isUsed);
  if (isUsed.includes(0)) throw new SingularMatrixError("empty column", -1, isUsed.indexOf(0));
}

/** Throws on every process if adding a constant to one field changes no equation. Iterations would not notice. */
export function requireFixedLevels({ matrix, layout }: LinearSystem, rows: Int32Array, team: Team): void {
  const start = layout?.fieldStart ?? [0, matrix.size];
  const isFixed = new Float64Array(start.length - 1).map((_, field) => {
    const [first, end] = [start[field], start[field + 1]];
    // Boundary conditions come last.
    return end - first < 2 || rows.findLastIndex((row) => feelsLevel(matrix, row, first, end)) >= 0 ? 1 : 0;
  });
  team.maximum(isFixed);
  if (isFixed.includes(0)) throw new SingularMatrixError("pivot", -1, start[isFixed.indexOf(0)]);
}

function feelsLevel({ rowStart, column, value }: CsrMatrix, row: number, first: number, end: number): boolean {
  let [sum, scale] = [0, 0];
  for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
    if (column[k] < first || column[k] >= end) continue;
    sum += value[k];
    scale += Math.abs(value[k]);
  }
  return !(Math.abs(sum) <= 1e-14 * scale);
}

/** Whether many rows reach another field in another cell. */
export function couplesFields(matrix: CsrMatrix, layout: MatrixLayout | undefined, own: OwnRows, team: Team): boolean {
  if (!layout || layout.fieldStart.length <= 2) return false;
  const { fieldStart, columnElement } = layout;
  const fieldOf = (column: number): number => fieldStart.findLastIndex((start) => start <= column);
  const counts = new Float64Array(2);
  for (let i = 0; i < own.rows.length; i += 1 + Math.floor(own.rows.length / 500)) {
    const diagonal = own.distribution.columns[i];
    const isForeign = (column: number): boolean =>
      fieldOf(column) !== fieldOf(diagonal) && columnElement[column] !== columnElement[diagonal];
    counts[0]++;
    if (matrix.column.subarray(matrix.rowStart[own.rows[i]], matrix.rowStart[own.rows[i] + 1]).some(isForeign))
      counts[1]++;
  }
  team.sum(counts);
  return counts[1] > 0.3 * counts[0];
}
