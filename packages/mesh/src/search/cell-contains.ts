import { measurePolygon, PolygonMeasure } from "../geometry/polygon.js";
import { cross, dot, meanOfNodes, subtract } from "../geometry/vectors.js";
import type { Mesh } from "../mesh.js";

/** A point this far outside a cell, relative to its size, is still in it. */
const roundOff = 1e-9;

const polygon = new PolygonMeasure();
const [middle, target, u, v, w, product] = Array.from({ length: 6 }, () => new Float64Array(3));

/** How far off a line or polygon a point may be. One that is oblique may stand for a curve, so it gets some room. */
export function thickness(mesh: Mesh, cell: number): number {
  const dimension = mesh.cellDimension[cell];
  const volume = mesh.cellVolume[cell];
  const size = dimension === 3 ? Math.cbrt(volume) : dimension === 2 ? Math.sqrt(volume) : volume;
  return size * (mesh.cellSense[cell] === 0 ? 0.25 : roundOff);
}

/** Whether a point lies in a domain cell or on its edge. The whole cell must be visible from its centre. */
export function cellContains(mesh: Mesh, cell: number, point: Float64Array): boolean {
  subtract(point, 0, mesh.cellX, 3 * cell, target);
  const dimension = mesh.cellDimension[cell];
  return dimension === 3
    ? solidContains(mesh, cell)
    : dimension === 2
      ? polygonContains(mesh, cell)
      : lineContains(mesh, cell);
}

function lineContains(mesh: Mesh, cell: number): boolean {
  subtract(mesh.nodeX, 3 * mesh.cellNodes.index[mesh.cellNodes.rowStart[cell]], mesh.cellX, 3 * cell, u);
  cross(target, 0, u, 0, product);
  const halfSquared = dot(u, 0, u, 0);
  const isBetweenEnds = Math.abs(dot(target, 0, u, 0)) <= (1 + roundOff) * halfSquared;
  return isBetweenEnds && dot(product, 0, product, 0) <= thickness(mesh, cell) ** 2 * halfSquared;
}

/** Tries the triangle from the centre to each edge. */
function polygonContains(mesh: Mesh, cell: number): boolean {
  const { nodeX, cellX } = mesh;
  const { rowStart, index } = mesh.cellNodes;
  const end = rowStart[cell + 1];
  measurePolygon(nodeX, index, rowStart[cell], end, polygon);
  w[0] = polygon.nx;
  w[1] = polygon.ny;
  w[2] = polygon.nz;
  const height = dot(target, 0, w, 0);
  if (Math.abs(height) > thickness(mesh, cell)) return false;
  for (let axis = 0; axis < 3; axis++) target[axis] -= height * w[axis];
  for (let k = rowStart[cell]; k < end; k++) {
    subtract(nodeX, 3 * index[k], cellX, 3 * cell, u);
    subtract(nodeX, 3 * index[k + 1 < end ? k + 1 : rowStart[cell]], cellX, 3 * cell, v);
    const whole = tripleProduct(u, v, w);
    if (areBarycentric(tripleProduct(target, v, w) / whole, tripleProduct(u, target, w) / whole, 0)) return true;
  }
  return false;
}

/** Tries the tetrahedron from the centre to each edge and the middle of its face. These fill the mesh without gaps. */
function solidContains(mesh: Mesh, cell: number): boolean {
  const { nodeX, cellX, cellFaces } = mesh;
  const { rowStart, index } = mesh.faceNodes;
  for (let j = cellFaces.rowStart[cell]; j < cellFaces.rowStart[cell + 1]; j++) {
    const first = rowStart[cellFaces.index[j]];
    const end = rowStart[cellFaces.index[j] + 1];
    meanOfNodes(nodeX, index, first, end, middle);
    subtract(middle, 0, cellX, 3 * cell, w);
    for (let k = first; k < end; k++) {
      subtract(nodeX, 3 * index[k], cellX, 3 * cell, u);
      subtract(nodeX, 3 * index[k + 1 < end ? k + 1 : first], cellX, 3 * cell, v);
      const whole = tripleProduct(u, v, w);
      const alongW = tripleProduct(u, v, target) / whole;
      if (alongW < -roundOff) continue;
      if (areBarycentric(tripleProduct(target, v, w) / whole, tripleProduct(u, target, w) / whole, alongW)) return true;
    }
  }
  return false;
}

function tripleProduct(a: Float64Array, b: Float64Array, c: Float64Array): number {
  return a[0] * (b[1] * c[2] - b[2] * c[1]) + a[1] * (b[2] * c[0] - b[0] * c[2]) + a[2] * (b[0] * c[1] - b[1] * c[0]);
}

function areBarycentric(a: number, b: number, c: number): boolean {
  return a >= -roundOff && b >= -roundOff && c >= -roundOff && a + b + c <= 1 + roundOff;
}
