import type { CsrMatrix, MatrixLayout } from "../csr-matrix.js";

/** Smaller matrices stay in the processor's cache, and a search through them costs little. */
const leastSize = 200_000;
/** A cube of n cells has layers of n^(2/3), and a square of n^(1/2). A row may reach back this many of them. */
const mostLayers = 3;
/** The fronts of a search from a corner hold about this share of a layer. */
const frontShare = 0.6;

export interface Placing {
  readonly columnAt: Int32Array;
  readonly placeOfColumn: Int32Array;
}

/**
 * Keeps the order of a large system of one field if its mesh is numbered layer by layer already, as structured and
 * renumbered ones are. All later passes then read the matrix from end to end. Each boundary unknown moves to just after
 * the first cell that refers to it. `placeOfColumn` must be all −1, and is again if the order will not do.
 * Returns the width of a front, or undefined if it will not.
 */
export function keepGivenOrder(
  matrix: CsrMatrix,
  layout: MatrixLayout,
  rowOfColumn: Int32Array,
  placing: Placing,
): number | undefined {
  const { elementVolume, columnElement, fieldStart } = layout;
  if (matrix.size < leastSize || fieldStart.length !== 2 || !elementVolume) return undefined;
  const isOnBoundary = new Uint8Array(matrix.size);
  for (let j = 0; j < matrix.size; j++) isOnBoundary[j] = elementVolume[columnElement[j]] === 0 ? 1 : 0;
  const layerSize = matrix.size ** (isFlat(layout) ? 1 / 2 : 2 / 3);
  const totalReach = sweep(matrix, rowOfColumn, isOnBoundary, mostLayers * layerSize, placing);
  if (totalReach >= 0) return (frontShare * totalReach) / matrix.size;
  placing.placeOfColumn.fill(-1);
  return undefined;
}

export function isFlat({ elementPosition }: MatrixLayout): boolean {
  if (!elementPosition) return false;
  for (let z = 5; z < elementPosition.length; z += 3) if (elementPosition[z] !== elementPosition[2]) return false;
  return true;
}

/** Returns the sum of the places by which rows reach back; −1 if one reaches too far, or follows no neighbour. */
function sweep(
  { size, rowStart, column }: CsrMatrix,
  rowOfColumn: Int32Array,
  isOnBoundary: Uint8Array,
  longestReach: number,
  { columnAt, placeOfColumn }: Placing,
): number {
  let totalReach = 0;
  for (let j = 0, placed = 0; j < size; j++) {
    if (placeOfColumn[j] >= 0) continue;
    const place = placed++;
    placeOfColumn[j] = place;
    columnAt[place] = j;
    let reach = 0;
    for (let k = rowStart[rowOfColumn[j]], last = rowStart[rowOfColumn[j] + 1]; k < last; k++) {
      const other = column[k];
      if (isOnBoundary[other] === 0) {
        // A row with nothing but its diagonal links nothing.
        const isLink = other < j && rowStart[rowOfColumn[other] + 1] - rowStart[rowOfColumn[other]] > 1;
        if (isLink) reach = Math.max(reach, place - placeOfColumn[other]);
      } else if (placeOfColumn[other] < 0) {
        placeOfColumn[other] = placed;
        columnAt[placed++] = other;
      }
    }
    if (reach > longestReach || (reach === 0 && place > 0)) return -1;
    totalReach += reach;
  }
  return totalReach;
}
