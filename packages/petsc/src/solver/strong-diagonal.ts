import { type CsrMatrix, matchRowsToColumns } from "@arbalest/sparse";
import type { Distribution } from "./distribution.js";

/** A diagonal entry is weak below this share of the largest in its row. */
const weakShare = 0.2;
/** Stands in for a missing diagonal entry, so that a matching always exists. */
const tinyShare = 1e-30;

/**
 * This process's rows in the order that puts large entries on the diagonal of its own block. Equations come unpaired
 * with unknowns, and multigrid and incomplete factors need them paired. No other process is affected.
 */
export function orderForStrongDiagonal(matrix: CsrMatrix, distribution: Distribution): Int32Array {
  const { rows } = distribution;
  if (!hasWeakDiagonal(matrix, distribution)) return rows;
  const { columnOfRow } = matchRowsToColumns(ownBlock(matrix, distribution));
  const ordered = new Int32Array(rows.length);
  for (let i = 0; i < rows.length; i++) ordered[columnOfRow[i]] = rows[i];
  return ordered;
}

function hasWeakDiagonal({ rowStart, column, value }: CsrMatrix, { rows, columns }: Distribution): boolean {
  for (let i = 0; i < rows.length; i++) {
    let diagonal = 0;
    let largest = 0;
    for (let k = rowStart[rows[i]]; k < rowStart[rows[i] + 1]; k++) {
      largest = Math.max(largest, Math.abs(value[k]));
      if (column[k] === columns[i]) diagonal = Math.abs(value[k]);
    }
    if (diagonal < weakShare * largest) return true;
  }
  return false;
}

/** The sizes of the entries that lie in this process's rows and columns, with no zero on the diagonal. */
function ownBlock(matrix: CsrMatrix, { rows, placeOfColumn, firstPlace }: Distribution): CsrMatrix {
  const size = rows.length;
  const capacity = rows.reduce((total, row) => total + matrix.rowStart[row + 1] - matrix.rowStart[row], size);
  const rowStart = new Int32Array(size + 1);
  const column = new Int32Array(capacity);
  const value = new Float64Array(capacity);
  const denseRow = new Float64Array(size);
  for (let i = 0, end = 0; i < size; i++) {
    let largest = 0;
    column[end++] = i;
    for (let k = matrix.rowStart[rows[i]]; k < matrix.rowStart[rows[i] + 1]; k++) {
      const j = placeOfColumn[matrix.column[k]] - firstPlace;
      largest = Math.max(largest, Math.abs(matrix.value[k]));
      if (j < 0 || j >= size) continue;
      denseRow[j] = Math.abs(matrix.value[k]);
      if (j !== i) column[end++] = j;
    }
    denseRow[i] ||= tinyShare * (largest || 1);
    column.subarray(rowStart[i], end).sort();
    for (let k = rowStart[i]; k < end; k++) {
      value[k] = denseRow[column[k]];
      denseRow[column[k]] = 0;
    }
    rowStart[i + 1] = end;
  }
  return { size, rowStart, column: column.subarray(0, rowStart[size]), value: value.subarray(0, rowStart[size]) };
}
