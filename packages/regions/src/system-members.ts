import { boundaryNodeMask, type Centring, elementCount, isBoundaryFace, type Mesh } from "@arbalest/mesh";
import type { Extent } from "./region-names.js";

/** Tells the elements on the edge of the mesh from the others. */
export function boundaryTest(mesh: Mesh, centring: Centring): (element: number) => boolean {
  if (centring === "cell") return (cell) => cell >= mesh.domainCellCount;
  if (centring === "face") return (face) => isBoundaryFace(mesh, face);
  const mask = boundaryNodeMask(mesh);
  return (node) => mask[node] === 1;
}

export function systemMembers(mesh: Mesh, centring: Centring, extent: Extent): Int32Array {
  const members = new Int32Array(elementCount(mesh, centring));
  const isOnBoundary = extent === "all" ? undefined : boundaryTest(mesh, centring);
  const wanted = extent === "boundary";
  let count = 0;
  for (let element = 0; element < members.length; element++) {
    if (!isOnBoundary || isOnBoundary(element) === wanted) members[count++] = element;
  }
  return members.subarray(0, count);
}
