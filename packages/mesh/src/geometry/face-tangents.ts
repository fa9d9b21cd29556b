import { sharedFloat64 } from "@arbalest/threads";
import type { Mesh } from "../mesh.js";
import { cross, normalise, removePartAlong, squaredDistance, subtract } from "./vectors.js";

type Faces = Pick<Mesh, "nodeX" | "faceNodes" | "faceNormal" | "glue">;

const axes = Float64Array.of(1, 0, 0, 0, 1, 0);

/** The two unit tangents that complete each face's normal. */
export function faceTangents(mesh: Mesh): { first: Float64Array; second: Float64Array } {
  const first = sharedFloat64(3 * mesh.faceCount);
  const second = sharedFloat64(3 * mesh.faceCount);
  const both = new Float64Array(6);
  for (let face = 0; face < mesh.faceCount; face++) {
    faceTangentsAt(mesh, face, both);
    for (let axis = 0; axis < 3; axis++) {
      first[3 * face + axis] = both[axis];
      second[3 * face + axis] = both[3 + axis];
    }
  }
  return { first, second };
}

/** Writes the first tangent of one face, then the second, into six numbers. The first runs along its shortest edge. */
export function faceTangentsAt(mesh: Faces, face: number, out: Float64Array): void {
  const { nodeX, faceNormal, glue } = mesh;
  const { rowStart, index } = mesh.faceNodes;
  if (glue && takesPartnersAxes(glue, face)) {
    faceTangentsAt(mesh, glue.partner[face], out);
    for (let k = 0; k < 6; k++) out[k] = 0 - out[k];
    return;
  }
  const first = rowStart[face];
  const end = rowStart[face + 1];
  if (end - first === 1) {
    pointTangents(faceNormal, 3 * face, out);
    return;
  }
  let shortest = Number.POSITIVE_INFINITY;
  for (let k = first; k < end; k++) {
    const from = 3 * index[k];
    const to = 3 * index[k + 1 < end ? k + 1 : first];
    const squared = squaredDistance(nodeX, to, nodeX, from);
    if (squared >= shortest) continue;
    shortest = squared;
    subtract(nodeX, to, nodeX, from, out);
  }
  removePartAlong(out, 0, faceNormal, 3 * face);
  normalise(out);
  cross(faceNormal, 3 * face, out, 0, out, 3);
}

/** Of a periodic pair, the later face has the reverse of the earlier one's normal and tangents. */
export function takesPartnersAxes(glue: NonNullable<Mesh["glue"]>, face: number): boolean {
  return glue.partner[face] >= 0 && glue.partner[face] < face && glue.reflect[face] === 0;
}

function pointTangents(normals: Float64Array, at: number, out: Float64Array): void {
  const nearerToX = Math.abs(normals[at]) >= Math.abs(normals[at + 1]);
  const [chosen, other] = nearerToX ? [0, 3] : [3, 0];
  cross(normals, at, axes, other, out, chosen);
  normalise(out, chosen);
  cross(normals, at, out, chosen, out, other);
}
