import type { Mesh, Stencil } from "@arbalest/mesh";
import { sharedInt32, sharedUint8 } from "@arbalest/threads";

/** What a search for neighbouring cells reads. All of it can be sent to a worker thread. */
export interface Topology {
  readonly mesh: Mesh;
  /** Nonzero for cells that must not be entered. */
  readonly holes?: Uint8Array;
  /** Row b lists the boundary cells that adjoin boundary cell `domainCellCount + b`. */
  readonly boundaryLinks?: Stencil;
  /** Treats glued faces as walls, for data that may not continue through them. */
  readonly stopsAtGlue?: boolean;
  /** Needed only to start from a node. */
  readonly nodeCells?: Stencil;
}

export function topologyOf(mesh: Mesh, holes?: Uint8Array): Topology {
  const sharedHoles = holes && sharedUint8(holes.length);
  if (holes) sharedHoles?.set(holes);
  return { mesh: { ...mesh, groups: [], parts: [] }, holes: sharedHoles };
}

export function hasMirror(mesh: Mesh): boolean {
  return mesh.glue?.reflect.some((direction) => direction > 0) ?? false;
}

/** The cells at each node, counting only those from `firstCell` onwards. */
export function cellsAtNodes(mesh: Mesh, firstCell = 0): Stencil {
  const { rowStart: cellStart, index: nodes } = mesh.cellNodes;
  const rowStart = sharedInt32(mesh.nodeCount + 1);
  for (let k = cellStart[firstCell]; k < cellStart[mesh.cellCount]; k++) rowStart[nodes[k] + 1]++;
  for (let node = 0; node < mesh.nodeCount; node++) rowStart[node + 1] += rowStart[node];
  const next = new Int32Array(rowStart);
  const index = sharedInt32(rowStart[mesh.nodeCount]);
  for (let cell = firstCell; cell < mesh.cellCount; cell++) {
    for (let k = cellStart[cell]; k < cellStart[cell + 1]; k++) index[next[nodes[k]]++] = cell;
  }
  return { rowStart, index };
}

/** −1 if the image is mirrored along `axis` (0, 1 or 2), otherwise 1. */
export function mirrorSign(mirror: number, axis: number): number {
  return 1 - 2 * ((mirror >> axis) & 1);
}

/** The mirror bits gained by crossing a face. */
export function faceMirror(mesh: Mesh, face: number): number {
  return mesh.glue ? (1 << mesh.glue.reflect[face]) >> 1 : 0;
}

/** One component of the position of a face's up cell, or of its image beyond glue, relative to the face. */
export function upOffset(mesh: Mesh, face: number, axis: number): number {
  const partner = mesh.glue ? mesh.glue.partner[face] : -1;
  const cell = mesh.cellX[3 * mesh.faceUp[face] + axis];
  if (partner < 0) return cell - mesh.faceX[3 * face + axis];
  return mirrorSign(faceMirror(mesh, face), axis) * (cell - mesh.faceX[3 * partner + axis]);
}

export function downOffset(mesh: Mesh, face: number, axis: number): number {
  return mesh.cellX[3 * mesh.faceDown[face] + axis] - mesh.faceX[3 * face + axis];
}
