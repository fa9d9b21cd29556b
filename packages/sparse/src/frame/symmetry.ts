import { defineLoop } from "../loops/row-loop.js";
import { entryAt, type LooseMatrix, splitMatrix } from "../loops/rows.js";
import type { Workspace } from "../loops/workspace.js";

// A row with nothing but its diagonal fixes its unknown outright. Its column is ignored throughout: once that unknown
// is set, no iteration changes it.

/** Weights that have to span more than this come from convection, and would hide part of the mesh from every norm. */
const widestWeightRange = 1e14;
const symmetryTolerance = 1e-9;

/**
 * Writes row weights w such that w_i a_ij = w_j a_ji, if there are any. Diffusion by two-point fluxes has them,
 * whatever its rows were divided by. Each row has to follow a neighbour, as it does in breadth-first order.
 */
export function findSymmetrisingWeights(matrix: LooseMatrix, weight: Float64Array, workspace: Workspace): boolean {
  // Most matrices that are not symmetric show it in their first rows.
  const firstRows = Math.min(matrix.size, 500);
  if (!propagateWeights(matrix, firstRows, weight) || countAsymmetric.body(0, firstRows, matrix, weight) > 0)
    return false;
  if (!propagateWeights(matrix, matrix.size, weight)) return false;
  return workspace.run(countAsymmetric, splitMatrix(matrix), matrix, weight) === 0;
}

function propagateWeights(matrix: LooseMatrix, rows: number, weight: Float64Array): boolean {
  const { rowStart, column, value } = matrix;
  let least = 1;
  let greatest = 1;
  for (let row = 0; row < rows; row++) {
    let w = 1;
    for (let k = rowStart[row], last = rowStart[row + 1]; k < last; k++) {
      const j = column[k];
      if (j >= row || value[k] === 0 || rowStart[j + 1] - rowStart[j] === 1) continue;
      w = (weight[j] * entryAt(matrix, j, row)) / value[k];
      break;
    }
    weight[row] = w;
    if (w < least) least = w;
    if (w > greatest) greatest = w;
  }
  return least > 0 && greatest < widestWeightRange * least;
}

const countAsymmetric = defineLoop(import.meta.url, "asymmetry", (start, end, a: LooseMatrix, weight: Float64Array) => {
  const { rowStart, column, value } = a;
  for (let row = start; row < end; row++) {
    for (let k = rowStart[row], last = rowStart[row + 1]; k < last; k++) {
      const j = column[k];
      if (j === row || rowStart[j + 1] - rowStart[j] === 1) continue;
      const mirrored = entryAt(a, j, row);
      // The weights of later rows may not be known yet; those rows make the comparison themselves.
      if (j > row && mirrored !== 0) continue;
      if (Math.abs(weight[row] * value[k] - weight[j] * mirrored) > symmetryTolerance * weight[row]) return 1;
    }
  }
  return 0;
});

/** Sets the unknowns of the rows that have nothing but a diagonal, and zeroes the others. */
export const solveFixedRows = defineLoop(
  import.meta.url,
  "fixed rows",
  (start, end, { rowStart, value }: LooseMatrix, residual: Float64Array, x: Float64Array) => {
    for (let row = start; row < end; row++) {
      x[row] = rowStart[row + 1] - rowStart[row] === 1 ? residual[row] / value[rowStart[row]] : 0;
    }
    return 0;
  },
);

/**
 * Whether diagonal dominance proves a symmetric matrix in breadth-first order regular (Taussky's theorem): every row
 * is dominant, and in every connected piece one is strictly so.
 */
export function isIrreduciblyDominant({ size, rowStart, column, value }: LooseMatrix): boolean {
  let isPieceAnchored = true;
  for (let row = 0; row < size; row++) {
    if (rowStart[row + 1] - rowStart[row] === 1) continue;
    let diagonal = 0;
    let others = 0;
    let followsNeighbour = false;
    for (let k = rowStart[row], last = rowStart[row + 1]; k < last; k++) {
      const j = column[k];
      if (j === row) diagonal = value[k];
      else if (value[k] !== 0 && rowStart[j + 1] - rowStart[j] > 1) {
        others += Math.abs(value[k]);
        if (j < row) followsNeighbour = true;
      }
    }
    if (others > (1 + 1e-12) * diagonal || !(followsNeighbour || isPieceAnchored)) return false;
    if (!followsNeighbour) isPieceAnchored = false;
    if (others < (1 - 1e-9) * diagonal) isPieceAnchored = true;
  }
  return isPieceAnchored;
}
