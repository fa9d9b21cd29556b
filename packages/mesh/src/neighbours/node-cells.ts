import { sharedInt32 } from "@arbalest/threads";
import type { Mesh, Stencil } from "../mesh.js";

/** The cells that have each node as a corner, in rising order, boundary cells included. Glue is not crossed. */
export function nodeCells({ nodeCount, cellCount, cellNodes }: Mesh): Stencil {
  const corners = cellNodes.index;
  const rowStart = sharedInt32(nodeCount + 1);
  for (let k = 0; k < corners.length; k++) rowStart[corners[k] + 1]++;
  for (let node = 0; node < nodeCount; node++) rowStart[node + 1] += rowStart[node];
  const next = new Int32Array(rowStart);
  const index = sharedInt32(corners.length);
  for (let cell = 0; cell < cellCount; cell++) {
    for (let k = cellNodes.rowStart[cell]; k < cellNodes.rowStart[cell + 1]; k++) index[next[corners[k]]++] = cell;
  }
  return { rowStart, index };
}

/** The node of a glued face's partner that meets one of the face's own nodes. */
export function gluedNode({ glue, faceNodes, faceX, nodeX }: Mesh, face: number, node: number): number {
  if (!glue || glue.partner[face] < 0) return node;
  const partner = glue.partner[face];
  let nearest = node;
  let least = Number.POSITIVE_INFINITY;
  for (let k = faceNodes.rowStart[partner]; k < faceNodes.rowStart[partner + 1]; k++) {
    const other = faceNodes.index[k];
    let squared = 0;
    for (let axis = 0; axis < 3; axis++) {
      squared +=
        (nodeX[3 * other + axis] - faceX[3 * partner + axis] - nodeX[3 * node + axis] + faceX[3 * face + axis]) ** 2;
    }
    if (squared < least) nearest = other;
    least = Math.min(least, squared);
  }
  return nearest;
}
