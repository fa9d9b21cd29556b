import { hexahedron, prism, pyramid, type Shape, tetrahedron } from "../shapes.js";
import type { Topology } from "./topology.js";

/** Each solid, with the number of corners in its base, which Gmsh lists first. */
const solids = [
  { shape: hexahedron, triangles: 0, baseSize: 4 },
  { shape: tetrahedron, triangles: 4, baseSize: 3 },
  { shape: prism, triangles: 2, baseSize: 3 },
  { shape: pyramid, triangles: 4, baseSize: 4 },
];

const corners = new Int32Array(8);

/** If a polyhedron is one of Gmsh's solids, puts its nodes in Gmsh's order and returns the shape. */
export function orderSolidCorners(topology: Topology, cell: number): Shape | undefined {
  const { cellFaces, cellNodes, faceNodes, faceDown } = topology;
  const firstFace = cellFaces.rowStart[cell];
  const faceCount = cellFaces.rowStart[cell + 1] - firstFace;
  const firstNode = cellNodes.rowStart[cell];
  const nodeCount = cellNodes.rowStart[cell + 1] - firstNode;
  let triangles = 0;
  for (let j = firstFace; j < firstFace + faceCount; j++) {
    const size = faceSize(topology, cellFaces.index[j]);
    if (size > 4) return undefined;
    if (size === 3) triangles++;
  }
  for (const solid of solids) {
    const { shape, baseSize } = solid;
    if (shape.faces.length !== faceCount || shape.cornerCount !== nodeCount || solid.triangles !== triangles) continue;
    let j = firstFace;
    while (faceSize(topology, cellFaces.index[j]) !== baseSize) j++;
    const base = cellFaces.index[j];
    // Gmsh's base runs anticlockwise as seen from inside.
    for (let k = 0; k < baseSize; k++) {
      corners[k] = faceNodes.index[faceNodes.rowStart[base] + (faceDown[base] === cell ? baseSize - 1 - k : k)];
    }
    for (let k = baseSize; k < nodeCount; k++) {
      corners[k] = cornerAbove(topology, cell, corners[k - baseSize], baseSize);
      if (corners[k] < 0) return undefined;
    }
    for (let k = 0; k < nodeCount; k++) cellNodes.index[firstNode + k] = corners[k];
    return shape;
  }
  return undefined;
}

function faceSize({ faceNodes }: Topology, face: number): number {
  return faceNodes.rowStart[face + 1] - faceNodes.rowStart[face];
}

/** The node outside the base to which an edge leads from a corner of the base; −1 if there is none. */
function cornerAbove({ cellFaces, faceNodes }: Topology, cell: number, corner: number, baseSize: number): number {
  for (let j = cellFaces.rowStart[cell]; j < cellFaces.rowStart[cell + 1]; j++) {
    const face = cellFaces.index[j];
    const end = faceNodes.rowStart[face + 1];
    let from = faceNodes.index[end - 1];
    for (let k = faceNodes.rowStart[face]; k < end; k++) {
      const to = faceNodes.index[k];
      const other = from === corner ? to : to === corner ? from : -1;
      if (other >= 0 && corners.lastIndexOf(other, baseSize - 1) < 0) return other;
      from = to;
    }
  }
  return -1;
}
