import { type Mesh, ownerCell, type Stencil } from "@arbalest/mesh";
import { sharedFloat64, sharedInt32 } from "@arbalest/threads";
import type { Revolution } from "../revolution.js";

type Axis = "x" | "y" | "z";

/**
 * Sums over the faces of a cell. `outflow` has the weights ±S/V, outward positive, and `outflow x` has those times n_x.
 * `gauss x` is the same but for the plane section of a body of revolution. `signed` has ±1/V, `plain` has 1 and
 * `average` has S/ΣS. `vector x` gives a component of the vector that best fits some normal components.
 */
export type FaceSum = "outflow" | `${"outflow" | "gauss" | "vector"} ${Axis}` | "signed" | "plain" | "average";

/** A boundary cell, having no volume, gets the row of the cell behind it. */
export function buildFaceSum(mesh: Mesh, name: FaceSum, revolution?: Revolution): Stencil {
  const { rowStart: start, index: faces } = mesh.cellFaces;
  const rowStart = sharedInt32(mesh.cellCount + 1);
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    const owner = ownerCell(mesh, cell);
    rowStart[cell + 1] = rowStart[cell] + start[owner + 1] - start[owner];
  }
  const index = sharedInt32(rowStart[mesh.cellCount]);
  const weight = sharedFloat64(index.length);
  const weightOf = weightRule(mesh, name, revolution);
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    const owner = ownerCell(mesh, cell);
    for (let k = start[owner], at = rowStart[cell]; k < start[owner + 1]; k++, at++) {
      index[at] = faces[k];
      weight[at] = weightOf(owner, faces[k]);
    }
  }
  return { rowStart, index, weight };
}

type WeightRule = (cell: number, face: number) => number;

function weightRule(mesh: Mesh, name: FaceSum, revolution?: Revolution): WeightRule {
  const [kind, direction] = name.split(" ");
  const axis = ["x", "y", "z"].indexOf(direction);
  const ring = kind === "gauss" ? undefined : revolution;
  const area = (face: number): number => mesh.faceArea[face] * (ring ? ring.circle(mesh.faceX, face) : 1);
  const signed: WeightRule = (cell, face) =>
    (mesh.faceDown[face] === cell ? 1 : -1) / (mesh.cellVolume[cell] * (ring ? ring.circle(mesh.cellX, cell) : 1));
  if (kind === "plain") return () => 1;
  if (kind === "signed") return signed;
  if (kind === "vector") return vectorRule(mesh, axis);
  if (kind === "average") return averageRule(mesh, area);
  return (cell, face) => signed(cell, face) * area(face) * (axis < 0 ? 1 : mesh.faceNormal[3 * face + axis]);
}

function averageRule({ cellFaces }: Mesh, area: (face: number) => number): WeightRule {
  return (cell, face) => {
    let total = 0;
    for (let k = cellFaces.rowStart[cell]; k < cellFaces.rowStart[cell + 1]; k++) total += area(cellFaces.index[k]);
    return area(face) / total;
  };
}

/** Minimising Σ S (n·a − F)² gives a = M⁻¹ Σ S n F, with M = Σ S n nᵀ. */
function vectorRule(mesh: Mesh, axis: number): WeightRule {
  const { cellFaces, faceArea, faceNormal } = mesh;
  const moments = new Float64Array(9);
  const inverseRow = new Float64Array(3);
  let current = -1;
  return (cell, face) => {
    if (cell !== current) {
      current = cell;
      moments.fill(0);
      for (let k = cellFaces.rowStart[cell]; k < cellFaces.rowStart[cell + 1]; k++) {
        const other = cellFaces.index[k];
        for (let m = 0; m < 9; m++) {
          moments[m] += faceArea[other] * faceNormal[3 * other + (m % 3)] * faceNormal[3 * other + Math.floor(m / 3)];
        }
      }
      fillUnspanned(mesh, cell, moments);
      invertRow(moments, axis, inverseRow);
    }
    const along = inverseRow[0] * faceNormal[3 * face] + inverseRow[1] * faceNormal[3 * face + 1];
    return faceArea[face] * (along + inverseRow[2] * faceNormal[3 * face + 2]);
  };
}

/** Makes M regular on a line or surface, by adding to it only in the directions that leave the cell. */
function fillUnspanned(mesh: Mesh, cell: number, moments: Float64Array): void {
  const dimension = mesh.cellDimension[cell];
  if (dimension === 3) return;
  const trace = moments[0] + moments[4] + moments[8];
  // For a matrix of rank 2 that is its adjugate; for one of rank 1, the trace less the matrix.
  const added = Array.from(moments, (entry, m) =>
    dimension === 2 ? cofactor(moments, m % 3, Math.floor(m / 3)) / trace : (m % 4 === 0 ? trace : 0) - entry,
  );
  for (let m = 0; m < 9; m++) moments[m] += added[m];
}

function cofactor(matrix: Float64Array, i: number, j: number): number {
  const [a, b, c, d] = [(i + 1) % 3, (i + 2) % 3, (j + 1) % 3, (j + 2) % 3];
  return matrix[3 * a + c] * matrix[3 * b + d] - matrix[3 * a + d] * matrix[3 * b + c];
}

function invertRow(symmetric: Float64Array, row: number, out: Float64Array): void {
  let determinant = 0;
  for (let j = 0; j < 3; j++) {
    out[j] = cofactor(symmetric, row, j);
    determinant += out[j] * symmetric[3 * row + j];
  }
  for (let j = 0; j < 3; j++) out[j] /= determinant;
}
