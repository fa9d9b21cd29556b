import { isBoundaryFace, type Mesh } from "@arbalest/mesh";
import { dot } from "./axes.js";

type Vector = readonly number[];

/** Normals that differ by less than this angle belong to one plane. */
const straight = 1e-6;

/**
 * The directions in which each boundary node may move without changing the shape of the boundary, or of any patch on
 * it: along a flat wall, along a straight edge, or not at all. Nodes that are not listed are free.
 * @param leaders the node under which each is listed
 */
export function slidingDirections(
  mesh: Mesh,
  axes: readonly number[],
  patches: readonly ArrayLike<number>[],
  leaders: Int32Array,
): Map<number, Vector[]> {
  const { rowStart, index } = mesh.faceNodes;
  const barred = new Map<number, Vector[]>();
  const bar = (node: number, direction: Vector): void => {
    const basis = barred.get(leaders[node]) ?? [];
    barred.set(leaders[node], basis);
    extendBasis(basis, direction);
  };
  const labels = patchLabels(mesh, patches);
  const rimLabels = new Map<number, string | undefined>();
  for (let face = 0; face < mesh.faceCount; face++) {
    if (!isBoundaryFace(mesh, face) && mesh.glue?.partner[face] !== face) continue;
    const normal = Array.from(mesh.faceNormal.subarray(3 * face, 3 * face + 3));
    const nodes = Array.from(index.subarray(rowStart[face], rowStart[face + 1]));
    for (const [k, node] of nodes.entries()) {
      bar(node, normal);
      // A face meets the next along an edge, or in 2D at a node.
      const next = nodes[(k + 1) % nodes.length];
      const rim = nodes.length > 2 ? [node, next] : [node];
      const key = Math.min(...rim) * mesh.nodeCount + Math.max(...rim);
      if (rimLabels.has(key) && rimLabels.get(key) !== labels.get(face)) {
        const edge = [0, 1, 2].map((axis) => mesh.nodeX[3 * next + axis] - mesh.nodeX[3 * node + axis]);
        for (const end of rim) bar(end, nodes.length > 2 ? cross(edge, normal) : edge);
      }
      rimLabels.set(key, labels.get(face));
    }
  }
  return new Map([...barred].map(([node, basis]) => [node, complement(basis, axes)]));
}

export function unitVector(axis: number): Vector {
  return [0, 1, 2].map((each) => (each === axis ? 1 : 0));
}

/** Boundary faces have the same label if they belong to the same patches. */
function patchLabels(mesh: Mesh, patches: readonly ArrayLike<number>[]): Map<number, string> {
  const labels = new Map<number, string>();
  for (const [patch, faces] of patches.entries()) {
    for (let k = 0; k < faces.length; k++) {
      if (isBoundaryFace(mesh, faces[k])) labels.set(faces[k], `${labels.get(faces[k]) ?? ""} ${patch}`);
    }
  }
  return labels;
}

/** Adds to an orthonormal basis whatever part of a direction it does not span. */
function extendBasis(basis: Vector[], direction: Vector): void {
  let rest = direction;
  for (const unit of basis) {
    const along = dot(rest, 0, unit, 0);
    rest = rest.map((x, axis) => x - along * unit[axis]);
  }
  const length = Math.hypot(...rest);
  if (length > straight * Math.hypot(...direction)) basis.push(rest.map((x) => x / length));
}

function complement(basis: readonly Vector[], axes: readonly number[]): Vector[] {
  const whole = [...basis];
  const spanned = (axis: number): number => Math.hypot(...basis.map((unit) => unit[axis]));
  for (const axis of axes.toSorted((a, b) => spanned(a) - spanned(b))) extendBasis(whole, unitVector(axis));
  return whole.slice(basis.length, axes.length);
}

function cross(a: Vector, b: Vector): Vector {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}
