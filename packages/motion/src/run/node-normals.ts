import { isBoundaryFace } from "@arbalest/mesh";
import type { ExtensionContext } from "@arbalest/simulation";
import { sharedFloat64 } from "@arbalest/threads";
import { dot } from "../axes.js";
import { periodicLeaders } from "../node-sets.js";

/**
 * The outward unit normal at each boundary node, and 0 inside. Where a boundary that `MESH_MOTION` names meets
 * another, it is the normal of the named one.
 */
export function nodeNormals({ mesh, model, regions }: ExtensionContext): Float64Array {
  const { faceNodes, faceNormal, faceArea } = mesh;
  const leaders = periodicLeaders(mesh);
  const named = model.motions.map(({ region }) => regions.get(region.name)).filter((one) => one.centring === "face");
  const sums = new Float64Array(3 * mesh.nodeCount);
  /** The place of the last statement to name a face at each node, from 1. */
  const precedence = new Int32Array(mesh.nodeCount);
  for (let face = 0; face < mesh.faceCount; face++) {
    if (!isBoundaryFace(mesh, face)) continue;
    const own = named.findLastIndex(({ mask }) => mask[face]) + 1;
    // Weights that fall as the face's width make the normal second-order accurate where the spacing is uneven.
    const weight = faceArea[face] ** (-1 / Math.max(1, mesh.dimension - 1));
    for (let k = faceNodes.rowStart[face]; k < faceNodes.rowStart[face + 1]; k++) {
      const node = leaders[faceNodes.index[k]];
      if (own < precedence[node]) continue;
      if (own > precedence[node]) sums.fill(0, 3 * node, 3 * node + 3);
      precedence[node] = own;
      for (let axis = 0; axis < 3; axis++) sums[3 * node + axis] += weight * faceNormal[3 * face + axis];
    }
  }
  const normals = sharedFloat64(sums.length);
  for (let node = 0; node < mesh.nodeCount; node++) {
    const place = 3 * leaders[node];
    const length = Math.sqrt(dot(sums, place, sums, place));
    for (let axis = 0; length > 0 && axis < 3; axis++) normals[3 * node + axis] = sums[place + axis] / length;
  }
  return normals;
}
