import type { CsrMatrix, MatrixLayout } from "../csr-matrix.js";
import { entryCount, type Groups, groupItems } from "../loops/rows.js";
import type { Workspace } from "../loops/workspace.js";
import type { Coupling } from "../multigrid/coarsening.js";
import { fieldsOfColumns } from "./fields.js";
import { keepGivenOrder, type Placing } from "./given-order.js";
import { pairRowsWithColumns } from "./row-pairing.js";

/**
 * The order in which iterative methods see a matrix: each equation beside its own unknown, the unknowns of a point
 * together, the points front by front so that any stretch of them is a compact piece of the mesh, and global ones last.
 */
export interface Frame {
  readonly rowAt: Int32Array;
  readonly columnAt: Int32Array;
  readonly placeOfColumn: Int32Array;
  readonly interiorSize: number;
  readonly coupling?: Coupling;
  readonly layout?: MatrixLayout;
  /** The mean number of unknowns in a breadth-first front, which is about the size of a cut through the mesh. */
  readonly frontWidth: number;
}

export function findFrame(matrix: CsrMatrix, layout: MatrixLayout | undefined, workspace: Workspace): Frame {
  return workspace.temporarily((scratch) => buildFrame(matrix, layout, workspace, scratch));
}

function buildFrame(
  matrix: CsrMatrix,
  layout: MatrixLayout | undefined,
  workspace: Workspace,
  scratch: Workspace,
): Frame {
  const { size } = matrix;
  const rowOfColumn = pairRowsWithColumns(matrix, layout, scratch);
  const pointOfColumn = findPoints(matrix, layout, rowOfColumn, scratch);
  const placing = { columnAt: workspace.int32(size, "any"), placeOfColumn: workspace.int32(size, "any").fill(-1) };
  const { columnAt, placeOfColumn } = placing;
  const rowsInOrder = (): Int32Array => {
    const rowAt = workspace.int32(size, "any");
    for (let place = 0; place < size; place++) rowAt[place] = rowOfColumn[columnAt[place]];
    return rowAt;
  };
  const givenWidth = layout && !pointOfColumn.includes(-1) && keepGivenOrder(matrix, layout, rowOfColumn, placing);
  if (givenWidth) return { ...placing, rowAt: rowsInOrder(), interiorSize: size, layout, frontWidth: givenWidth };

  const points = groupItems(pointOfColumn, layout?.elementCount ?? size, scratch);
  const search = new BreadthFirstSearch(matrix, rowOfColumn, pointOfColumn, points, placing);
  if (layout?.elementPosition)
    search.spreadFrom(cornerColumn(matrix, rowOfColumn, pointOfColumn, layout.elementPosition));
  search.spreadEverywhere();

  const interiorSize = points.member.length;
  if (layout && hasSeveralFields(layout, interiorSize)) search.moveBoundaryPointsForward(layout);
  for (let place = interiorSize, column = -1; place < size; place++) {
    column = pointOfColumn.indexOf(-1, column + 1);
    columnAt[place] = column;
    placeOfColumn[column] = place;
  }
  const coupling = layout && findCoupling(layout, columnAt, pointOfColumn, interiorSize, workspace);
  const frontWidth = search.sumOfSquaredWidths / Math.max(1, interiorSize);
  return { ...placing, rowAt: rowsInOrder(), interiorSize, coupling, layout, frontWidth };
}

/** The point of each column: its element, or −1 if it or its equation reaches over the whole mesh. */
function findPoints(
  { size, rowStart }: CsrMatrix,
  layout: MatrixLayout | undefined,
  rowOfColumn: Int32Array,
  scratch: Workspace,
) {
  const denseLength = Math.max(10 * Math.sqrt(size), (20 * rowStart[size]) / size);
  const pointOfColumn = scratch.int32(size, "any");
  for (let column = 0; column < size; column++) {
    const row = rowOfColumn[column];
    const isGlobal = layout?.rowElement[row] === -1 || rowStart[row + 1] - rowStart[row] > denseLength;
    if (isGlobal) pointOfColumn[column] = -1;
    else pointOfColumn[column] = layout ? layout.columnElement[column] : column;
  }
  return pointOfColumn;
}

/** The column with the least x + y + z, among those whose equation has enough neighbours to lead a search anywhere. */
function cornerColumn(matrix: CsrMatrix, rowOfColumn: Int32Array, pointOfColumn: Int32Array, position: Float64Array) {
  const { size, rowStart } = matrix;
  const leastLength = (0.5 * entryCount(matrix)) / size;
  let corner = 0;
  let least = Number.POSITIVE_INFINITY;
  for (let column = 0; column < size; column++) {
    const point = pointOfColumn[column];
    if (point < 0) continue;
    const height = position[3 * point] + position[3 * point + 1] + position[3 * point + 2];
    if (height < least && rowStart[rowOfColumn[column] + 1] - rowStart[rowOfColumn[column]] >= leastLength) {
      least = height;
      corner = column;
    }
  }
  return corner;
}

class BreadthFirstSearch {
  private readonly columnAt: Int32Array;
  private readonly placeOfColumn: Int32Array;
  sumOfSquaredWidths = 0;
  private placed = 0;

  constructor(
    private readonly matrix: CsrMatrix,
    private readonly rowOfColumn: Int32Array,
    private readonly pointOfColumn: Int32Array,
    private readonly points: Groups,
    placing: Placing,
  ) {
    this.columnAt = placing.columnAt;
    this.placeOfColumn = placing.placeOfColumn;
  }

  spreadEverywhere(): void {
    for (let column = 0; this.placed < this.points.member.length; column++) this.spreadFrom(column);
  }

  spreadFrom(seed: number): void {
    let frontStart = this.placed;
    if (this.placeOfColumn[seed] < 0) this.placePointOf(seed);
    while (frontStart < this.placed) {
      const frontEnd = this.placed;
      this.placeNeighbours(frontStart, frontEnd);
      this.sumOfSquaredWidths += (frontEnd - frontStart) ** 2;
      frontStart = frontEnd;
    }
  }

  /**
   * Puts each boundary point just before the first cell that refers to it. ILU then substitutes the boundary conditions
   * into the cells' equations, without which a wall pressure cancels the pivot of the cell beside it.
   */
  moveBoundaryPointsForward({ elementVolume }: MatrixLayout): void {
    if (!elementVolume) return;
    const { rowStart, column } = this.matrix;
    const { placeOfColumn, pointOfColumn, rowOfColumn } = this;
    const { start, member } = this.points;
    const oldOrder = this.columnAt.slice(0, this.placed);
    const isOnBoundary = (j: number) => elementVolume[pointOfColumn[j]] === 0;
    placeOfColumn.fill(-1);
    this.placed = 0;
    for (const first of oldOrder) {
      if (placeOfColumn[first] >= 0 || isOnBoundary(first)) continue;
      for (let m = start[pointOfColumn[first]]; m < start[pointOfColumn[first] + 1]; m++) {
        const row = rowOfColumn[member[m]];
        for (let k = rowStart[row], last = rowStart[row + 1]; k < last; k++) {
          if (placeOfColumn[column[k]] < 0 && isOnBoundary(column[k])) this.placePointOf(column[k]);
        }
      }
      this.placePointOf(first);
    }
    for (const left of oldOrder) if (placeOfColumn[left] < 0) this.placePointOf(left);
  }

  private placeNeighbours(frontStart: number, frontEnd: number): void {
    const { rowStart, column } = this.matrix;
    const { columnAt, placeOfColumn, rowOfColumn } = this;
    for (let place = frontStart; place < frontEnd; place++) {
      const row = rowOfColumn[columnAt[place]];
      for (let k = rowStart[row], last = rowStart[row + 1]; k < last; k++) {
        if (placeOfColumn[column[k]] < 0) this.placePointOf(column[k]);
      }
    }
  }

  private placePointOf(column: number): void {
    const point = this.pointOfColumn[column];
    if (point < 0) return;
    const { start, member } = this.points;
    for (let m = start[point]; m < start[point + 1]; m++) {
      this.placeOfColumn[member[m]] = this.placed;
      this.columnAt[this.placed++] = member[m];
    }
  }
}

function hasSeveralFields({ fieldStart }: MatrixLayout, interiorSize: number): boolean {
  return !fieldStart.some((start, field) => fieldStart[field + 1] - start >= interiorSize);
}

function findCoupling(
  layout: MatrixLayout,
  columnAt: Int32Array,
  pointOfColumn: Int32Array,
  interiorSize: number,
  workspace: Workspace,
): Coupling | undefined {
  if (!hasSeveralFields(layout, interiorSize)) return undefined;
  const size = columnAt.length;
  const byColumn = fieldsOfColumns(size, layout, workspace);
  const fields = { count: byColumn.count, of: workspace.int32(size) };
  for (let place = 0; place < size; place++) fields.of[place] = byColumn.of[columnAt[place]];
  const pointOf = workspace.int32(size).fill(-1, interiorSize);
  let point = 0;
  for (let place = 1; place < interiorSize; place++) {
    if (pointOfColumn[columnAt[place]] !== pointOfColumn[columnAt[place - 1]]) point++;
    pointOf[place] = point;
  }
  return { fields, pointOf, pointCount: point + 1 };
}
