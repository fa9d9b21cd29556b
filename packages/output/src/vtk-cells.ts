import type { Mesh } from "@arbalest/mesh";
import { POLYTOPE, PRISM, type Shapes } from "./shapes.js";

const VTK_POLYGON = 7;
export const VTK_POLYHEDRON = 42;
/** By Gmsh's type number. */
const VTK_TYPES: Readonly<Record<number, number>> = { 15: 1, 1: 3, 2: 5, 3: 9, 4: 10, 5: 12, 6: 13, 7: 14 };
/** DUPLICATECELL and HIDDENCELL of `vtkGhostType`: some filters look at one, some at the other. */
export const VTK_HIDDEN = 1 | 32;

/** Elements in VTK's terms. Cell k has the nodes up to end[k]. */
export interface VtkCells {
  readonly type: Uint8Array;
  readonly end: Int32Array;
  readonly nodes: Int32Array;
}

export function vtkCells(shapes: Shapes, selected: Int32Array): VtkCells {
  const type = new Uint8Array(selected.length);
  const end = new Int32Array(selected.length);
  const nodes = new Int32Array(selected.reduce((sum, element) => sum + shapes.nodeCount(element), 0));
  for (let k = 0, at = 0; k < selected.length; at = end[k++]) {
    const gmshType = shapes.type(selected[k]);
    end[k] = shapes.putNodes(selected[k], nodes, at);
    if (gmshType !== POLYTOPE) type[k] = VTK_TYPES[gmshType];
    else type[k] = shapes.dimension(selected[k]) === 3 ? VTK_POLYHEDRON : VTK_POLYGON;
    if (gmshType === PRISM) {
      // VTK winds both triangles of a wedge the other way.
      swapWithNext(nodes, at + 1);
      swapWithNext(nodes, at + 4);
    }
  }
  return { type, end, nodes };
}

function swapWithNext(nodes: Int32Array, at: number): void {
  const first = nodes[at];
  nodes[at] = nodes[at + 1];
  nodes[at + 1] = first;
}

/** The length of what `putFaceStream` writes. */
export function faceStreamLength({ cellFaces, faceNodes: { rowStart } }: Mesh, cell: number): number {
  let length = 1;
  for (let k = cellFaces.rowStart[cell]; k < cellFaces.rowStart[cell + 1]; k++) {
    length += 1 + rowStart[cellFaces.index[k] + 1] - rowStart[cellFaces.index[k]];
  }
  return length;
}

/** A polyhedron's number of faces, then each face's number of nodes and its nodes, anticlockwise from outside. */
export function putFaceStream({ mesh, listing }: Shapes, cell: number, put: (entry: number) => void): void {
  const { cellFaces, faceNodes } = mesh;
  put(cellFaces.rowStart[cell + 1] - cellFaces.rowStart[cell]);
  for (let k = cellFaces.rowStart[cell]; k < cellFaces.rowStart[cell + 1]; k++) {
    const face = cellFaces.index[k];
    const first = faceNodes.rowStart[face];
    const count = faceNodes.rowStart[face + 1] - first;
    const down = mesh.faceDown[face];
    const outward = (down === cell) === mesh.cellSense[down] > 0;
    put(count);
    for (let n = 0; n < count; n++) put(faceNodes.index[first + (outward ? n : count - 1 - n)] - listing.firstNode);
  }
}
