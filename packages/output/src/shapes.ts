import type { Mesh } from "@arbalest/mesh";
import type { Listing } from "./listing.js";

/** Gmsh's numbers for the first-order types, and 0 for a polygon or polyhedron that has none. */
export const POLYTOPE = 0;
export const POINT = 15;
export const PRISM = 6;
const FACE_TYPES = [POLYTOPE, POINT, 1, 2, 3];

export function isDomainCell(mesh: Mesh, cell: number): boolean {
  return cell < mesh.domainCellCount;
}

/** The node of a face that is a point, else −1. */
export function soleNodeOf({ faceNodes: { rowStart, index } }: Mesh, face: number): number {
  return rowStart[face + 1] - rowStart[face] === 1 ? index[rowStart[face]] : -1;
}

/** The geometry of a listing's elements. */
export class Shapes {
  constructor(
    readonly mesh: Mesh,
    readonly listing: Listing,
  ) {}

  dimension(element: number): number {
    const { mesh, listing } = this;
    if (listing.cell[element] >= 0) return mesh.cellDimension[listing.cell[element]];
    return listing.face[element] >= 0 ? mesh.cellDimension[mesh.faceDown[listing.face[element]]] - 1 : 0;
  }

  type(element: number): number {
    const cell = this.listing.cell[element];
    if (cell >= 0) return this.mesh.cellType[cell];
    const count = this.nodeCount(element);
    return count < FACE_TYPES.length ? FACE_TYPES[count] : POLYTOPE;
  }

  nodeCount(element: number): number {
    const cell = this.listing.cell[element];
    const row = cell >= 0 ? cell : this.listing.face[element];
    if (row < 0) return 1;
    const { rowStart } = cell >= 0 ? this.mesh.cellNodes : this.mesh.faceNodes;
    return rowStart[row + 1] - rowStart[row];
  }

  /** Puts the element's nodes, counted from the listing's first, into `out` at `at`; returns where they end. */
  putNodes(element: number, out: Int32Array, at: number): number {
    const { cell, face, node, firstNode } = this.listing;
    const row = cell[element] >= 0 ? cell[element] : face[element];
    if (row < 0) {
      out[at] = node[element] - firstNode;
      return at + 1;
    }
    const { rowStart, index } = cell[element] >= 0 ? this.mesh.cellNodes : this.mesh.faceNodes;
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) out[at++] = index[k] - firstNode;
    return at;
  }
}
