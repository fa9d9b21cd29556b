import type { CsrMatrix, MatrixLayout } from "../csr-matrix.js";
import { matchRowsToColumns } from "../direct/index.js";
import { entryAt, type Groups, groupItems } from "../loops/rows.js";
import type { Workspace } from "../loops/workspace.js";

/** The pairing within an element tries 2^k subsets of its k unknowns. */
const mostUnknownsPerElement = 8;

/**
 * The equation that is to stand on the diagonal of each column. It is taken from the column's own element where every
 * element allows that, and otherwise from a weighted matching over the whole matrix.
 */
export function pairRowsWithColumns(
  matrix: CsrMatrix,
  layout: MatrixLayout | undefined,
  workspace: Workspace,
): Int32Array {
  const rowOfColumn = workspace.int32(matrix.size, "any");
  if (layout && workspace.temporarily((scratch) => pairWithinElements(matrix, layout, rowOfColumn, scratch)))
    return rowOfColumn;
  if (!layout && hasLargeDiagonal(matrix)) return rowOfColumn.map((_, column) => column);
  const { columnOfRow } = matchRowsToColumns(matrix, layout);
  for (let row = 0; row < matrix.size; row++) rowOfColumn[columnOfRow[row]] = row;
  return rowOfColumn;
}

function hasLargeDiagonal(matrix: CsrMatrix): boolean {
  const { size, rowStart, value } = matrix;
  for (let row = 0; row < size; row++) {
    const diagonal = Math.abs(entryAt(matrix, row, row));
    if (diagonal === 0) return false;
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) if (Math.abs(value[k]) > 2 * diagonal) return false;
  }
  return true;
}

function pairWithinElements(
  matrix: CsrMatrix,
  layout: MatrixLayout,
  rowOfColumn: Int32Array,
  scratch: Workspace,
): boolean {
  const rows = groupItems(layout.rowElement, layout.elementCount, scratch);
  const columns = groupItems(layout.columnElement, layout.elementCount, scratch);
  const assignment = new BestAssignment(matrix, rows, columns, rowOfColumn);
  for (let element = 0; element < layout.elementCount; element++) {
    const first = rows.start[element];
    const end = rows.start[element + 1];
    if (end !== columns.start[element + 1] || end - first > mostUnknownsPerElement) return false;
    if (end - first === 1) {
      if (entryAt(matrix, rows.member[first], columns.member[first]) === 0) return false;
      rowOfColumn[columns.member[first]] = rows.member[first];
    } else if (!assignment.assign(first, end - first)) return false;
  }
  // As many global rows as global columns are left. They need no diagonal.
  for (let row = -1, column = -1, left = matrix.size - rows.member.length; left > 0; left--) {
    row = layout.rowElement.indexOf(-1, row + 1);
    column = layout.columnElement.indexOf(-1, column + 1);
    rowOfColumn[column] = row;
  }
  return true;
}

/** Pairs a few rows with a few columns for the greatest product of entries, which no scaling of either changes. */
class BestAssignment {
  private readonly block = new Float64Array(mostUnknownsPerElement ** 2);
  /** For a set of columns given to the first rows: the best product, and the column of the last of those rows. */
  private readonly product = new Float64Array(2 ** mostUnknownsPerElement);
  private readonly lastColumn = new Int32Array(2 ** mostUnknownsPerElement);
  private readonly setSize = this.lastColumn.map((_, set) => set.toString(2).replaceAll("0", "").length);

  constructor(
    private readonly matrix: CsrMatrix,
    private readonly rows: Groups,
    private readonly columns: Groups,
    private readonly rowOfColumn: Int32Array,
  ) {}

  /** Returns false if every pairing has a zero in it. */
  assign(first: number, count: number): boolean {
    const { block, product, lastColumn, setSize } = this;
    for (let i = 0; i < count; i++) {
      for (let j = 0; j < count; j++) {
        block[count * i + j] = Math.abs(
          sortedEntry(this.matrix, this.rows.member[first + i], this.columns.member[first + j]),
        );
      }
    }
    const all = (1 << count) - 1;
    product[0] = 1;
    for (let set = 1; set <= all; set++) {
      product[set] = 0;
      for (let j = 0; j < count; j++) {
        const candidate = set & (1 << j) ? product[set ^ (1 << j)] * block[count * (setSize[set] - 1) + j] : 0;
        if (candidate > product[set]) {
          product[set] = candidate;
          lastColumn[set] = j;
        }
      }
    }
    if (!(product[all] > 0)) return false;
    for (let set = all; set > 0; set ^= 1 << lastColumn[set]) {
      this.rowOfColumn[this.columns.member[first + lastColumn[set]]] = this.rows.member[first + setSize[set] - 1];
    }
    return true;
  }
}

function sortedEntry({ rowStart, column, value }: CsrMatrix, row: number, target: number): number {
  for (let low = rowStart[row], high = rowStart[row + 1]; low < high; ) {
    const middle = (low + high) >>> 1;
    if (column[middle] === target) return value[middle];
    if (column[middle] < target) low = middle + 1;
    else high = middle;
  }
  return 0;
}
