import { cross, dot, normalise, removePartAlong, subtract } from "../geometry/vectors.js";
import type { CurvedBoundary, Mesh } from "../mesh.js";

type Faces = Omit<Mesh, "groups" | "parts">;

const [here, alongU, alongV, gap] = Array.from({ length: 4 }, () => new Float64Array(3));
const frame = new Float64Array(9);

/** Writes three unit vectors that move with a flat face, and returns the length of its first edge. */
export function findFaceFrame({ nodeX, faceNodes, faceNormal }: Faces, face: number, out: Float64Array): number {
  const first = faceNodes.rowStart[face];
  for (let axis = 0; axis < 3; axis++) out[axis] = faceNormal[3 * face + axis];
  subtract(nodeX, 3 * faceNodes.index[first + 1], nodeX, 3 * faceNodes.index[first], out, 3);
  removePartAlong(out, 3, out, 0);
  const length = normalise(out, 3);
  cross(out, 0, out, 3, out, 6);
  return length;
}

/** Moves the centres and normals of the boundary, just measured as flat, onto its true shape. */
export function curveBoundary(mesh: Faces): void {
  const { curvedBoundary, domainCellCount, cellFaces, faceX, cellX, faceNormal } = mesh;
  if (!curvedBoundary) return;
  const { rowStart, localBulge, bulge } = curvedBoundary;
  for (let row = 0; row < rowStart.length - 1; row++) {
    if (rowStart[row] === rowStart[row + 1]) continue;
    const cell = domainCellCount + row;
    const face = cellFaces.index[cellFaces.rowStart[cell]];
    const length = findFaceFrame(mesh, face, frame);
    for (let at = 3 * rowStart[row]; at < 3 * rowStart[row + 1]; at += 3) {
      for (let axis = 0; axis < 3; axis++) {
        bulge[at + axis] =
          length *
          (localBulge[at] * frame[axis] + localBulge[at + 1] * frame[3 + axis] + localBulge[at + 2] * frame[6 + axis]);
      }
    }
    const size = faceSize(mesh, face);
    const middle = size === 3 ? 1 / 3 : 1 / 2;
    const pointAt = (u: number, v: number, out: Float64Array): void => truePoint(mesh, curvedBoundary, face, u, v, out);
    pointAt(middle, middle, here);
    faceX.set(here, 3 * face);
    cellX.set(here, 3 * cell);
    // Halfway along a conic, the tangent is parallel to the chord: an edge keeps its normal.
    if (size === 2) continue;
    differentiate(pointAt, middle, middle);
    cross(alongU, 0, alongV, 0, here);
    normalise(here);
    const sign = dot(here, 0, faceNormal, 3 * face) < 0 ? -1 : 1;
    for (let axis = 0; axis < 3; axis++) faceNormal[3 * face + axis] = sign * here[axis];
  }
}

/**
 * Moves a point of a flat boundary face, in place, to the matching point of the true boundary. The map is smooth on
 * each face and continuous between faces. Returns false, and leaves the point, if the face is not curved.
 */
export function curvedBoundaryPoint(mesh: Faces, face: number, point: Float64Array): boolean {
  const { curvedBoundary } = mesh;
  const row = mesh.faceUp[face] - mesh.domainCellCount;
  if (!curvedBoundary || row < 0 || curvedBoundary.rowStart[row] === curvedBoundary.rowStart[row + 1]) return false;
  const size = faceSize(mesh, face);
  const pointAt = (u: number, v: number, out: Float64Array): void => flatPoint(mesh, face, u, v, out);
  let u = 0.5;
  let v = 0.5;
  // Gauss-Newton for the face's own coordinates. One step is exact, except on a quadrangle.
  for (let step = 0; step < (size === 4 ? 6 : 1); step++) {
    differentiate(pointAt, u, v);
    pointAt(u, v, here);
    subtract(point, 0, here, 0, gap);
    const uu = dot(alongU, 0, alongU, 0);
    const uv = dot(alongU, 0, alongV, 0);
    const vv = size === 2 ? 1 : dot(alongV, 0, alongV, 0);
    const gapU = dot(gap, 0, alongU, 0);
    const gapV = dot(gap, 0, alongV, 0);
    u += (vv * gapU - uv * gapV) / (uu * vv - uv * uv);
    v += (uu * gapV - uv * gapU) / (uu * vv - uv * uv);
  }
  truePoint(mesh, curvedBoundary, face, u, v, point);
  return true;
}

function faceSize({ faceNodes }: Faces, face: number): number {
  return faceNodes.rowStart[face + 1] - faceNodes.rowStart[face];
}

/** Sets `alongU` and `alongV` by central differences, which are exact for quadratics. */
function differentiate(pointAt: (u: number, v: number, out: Float64Array) => void, u: number, v: number): void {
  pointAt(u + 0.5, v, alongU);
  pointAt(u - 0.5, v, gap);
  subtract(alongU, 0, gap, 0, alongU);
  pointAt(u, v + 0.5, alongV);
  pointAt(u, v - 0.5, gap);
  subtract(alongV, 0, gap, 0, alongV);
}

function accumulate(out: Float64Array, weight: number, vectors: Float64Array, k: number): void {
  for (let axis = 0; axis < 3; axis++) out[axis] += weight * vectors[3 * k + axis];
}

/** u runs from the face's first node to its second, and v from its first to its last. */
function flatPoint(mesh: Faces, face: number, u: number, v: number, out: Float64Array): void {
  const { nodeX, faceNodes } = mesh;
  const size = faceSize(mesh, face);
  const weights =
    size === 2 ? [1 - u, u] : size === 3 ? [1 - u - v, u, v] : [(1 - u) * (1 - v), u * (1 - v), u * v, (1 - u) * v];
  out.fill(0, 0, 3);
  for (let k = 0; k < size; k++) accumulate(out, weights[k], nodeX, faceNodes.index[faceNodes.rowStart[face] + k]);
}

function truePoint(mesh: Faces, curves: CurvedBoundary, face: number, u: number, v: number, out: Float64Array): void {
  const row = mesh.faceUp[face] - mesh.domainCellCount;
  const first = curves.rowStart[row];
  const size = faceSize(mesh, face);
  if (size === 2) {
    // A rational quadratic Bézier curve, as a point of the chord plus a share of the bulge.
    const weight = curves.weight[row];
    const between = u * (1 - u);
    const denominator = 1 + 2 * (weight - 1) * between;
    flatPoint(mesh, face, (u * u + weight * between) / denominator, 0, out);
    accumulate(out, (2 * (1 + weight) * between) / denominator, curves.bulge, first);
    return;
  }
  flatPoint(mesh, face, u, v, out);
  const shares = size === 3 ? [4 * u * (1 - u - v), 4 * u * v, 4 * v * (1 - u - v)] : quadrangleShares(u, v);
  for (let k = 0; k < shares.length; k++) accumulate(out, shares[k], curves.bulge, first + k);
}

/** The biquadratic shape functions of the four mid-edge nodes and of the centre. */
function quadrangleShares(u: number, v: number): number[] {
  const low = (t: number): number => (1 - t) * (1 - 2 * t);
  const mid = (t: number): number => 4 * t * (1 - t);
  const high = (t: number): number => t * (2 * t - 1);
  return [mid(u) * low(v), high(u) * mid(v), mid(u) * high(v), low(u) * mid(v), mid(u) * mid(v)];
}
