import { Fault, type GeometryData, Warp } from "./geometry-data.js";
import { meanOfNodes } from "./vectors.js";

const middle = new Float64Array(3);
/** The volume of the cone on a warped face, then its first moment about the apex. */
const cone = new Float64Array(4);

/** Finds a polyhedron's volume and centroid, as a sum of signed cones from one of its corners to its faces. */
export function measureSolid(mesh: GeometryData, cell: number): number {
  const { nodeX, faceX, faceArea, faceNormal, faceDown, faceWarp, cellX } = mesh;
  const { rowStart, index } = mesh.cellFaces;
  const apex = 3 * mesh.cellNodes.index[mesh.cellNodes.rowStart[cell]];
  const px = nodeX[apex];
  const py = nodeX[apex + 1];
  const pz = nodeX[apex + 2];
  let volume = 0;
  let mx = 0;
  let my = 0;
  let mz = 0;
  let surface = 0;
  let gapX = 0;
  let gapY = 0;
  let gapZ = 0;
  for (let k = rowStart[cell]; k < rowStart[cell + 1]; k++) {
    const face = index[k];
    const outward = faceDown[face] === cell ? 1 : -1;
    const sx = outward * faceArea[face] * faceNormal[3 * face];
    const sy = outward * faceArea[face] * faceNormal[3 * face + 1];
    const sz = outward * faceArea[face] * faceNormal[3 * face + 2];
    surface += faceArea[face];
    gapX += sx;
    gapY += sy;
    gapZ += sz;
    if (faceWarp[face] <= Warp.spanned) {
      // A cone's volume is base × height / 3, and its centroid lies 3/4 of the way to that of its base.
      const dx = faceX[3 * face] - px;
      const dy = faceX[3 * face + 1] - py;
      const dz = faceX[3 * face + 2] - pz;
      const thrice = sx * dx + sy * dy + sz * dz;
      volume += thrice * (1 / 3);
      mx += 0.25 * thrice * dx;
      my += 0.25 * thrice * dy;
      mz += 0.25 * thrice * dz;
    } else {
      measureWarpedCone(mesh, face, apex);
      const sign = outward * mesh.cellSense[faceDown[face]];
      volume += sign * cone[0];
      mx += sign * cone[1];
      my += sign * cone[2];
      mz += sign * cone[3];
    }
  }
  mesh.cellVolume[cell] = volume;
  cellX[3 * cell] = px + mx / volume;
  cellX[3 * cell + 1] = py + my / volume;
  cellX[3 * cell + 2] = pz + mz / volume;
  // A face of no area has no normal.
  if (Number.isNaN(gapX)) return Fault.noVolume;
  // Σ S n vanishes round a cell, unless a neighbour that gave a face its normal lies on the same side of that face.
  if (Math.abs(gapX) + Math.abs(gapY) + Math.abs(gapZ) > 1e-9 * surface) return Fault.overlapping;
  if (!(volume * volume > 1e-28 * surface * surface * surface)) return Fault.noVolume;
  return volume < 0 ? Fault.insideOut : Fault.none;
}

/** Cuts the face into triangles about the mean of its nodes, so that both of its cells see the same surface. */
function measureWarpedCone({ nodeX, faceNodes }: GeometryData, face: number, apex: number): void {
  const { rowStart, index } = faceNodes;
  const end = rowStart[face + 1];
  meanOfNodes(nodeX, index, rowStart[face], end, middle);
  const px = nodeX[apex];
  const py = nodeX[apex + 1];
  const pz = nodeX[apex + 2];
  const cx = middle[0] - px;
  const cy = middle[1] - py;
  const cz = middle[2] - pz;
  let ax = nodeX[3 * index[end - 1]] - px;
  let ay = nodeX[3 * index[end - 1] + 1] - py;
  let az = nodeX[3 * index[end - 1] + 2] - pz;
  cone[0] = cone[1] = cone[2] = cone[3] = 0;
  for (let k = rowStart[face]; k < end; k++) {
    const bx = nodeX[3 * index[k]] - px;
    const by = nodeX[3 * index[k] + 1] - py;
    const bz = nodeX[3 * index[k] + 2] - pz;
    const volume = (cx * (ay * bz - az * by) + cy * (az * bx - ax * bz) + cz * (ax * by - ay * bx)) * (1 / 6);
    cone[0] += volume;
    cone[1] += 0.25 * volume * (ax + bx + cx);
    cone[2] += 0.25 * volume * (ay + by + cy);
    cone[3] += 0.25 * volume * (az + bz + cz);
    ax = bx;
    ay = by;
    az = bz;
  }
}
