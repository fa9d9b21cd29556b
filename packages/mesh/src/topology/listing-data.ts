import type { Stencil } from "../mesh.js";
import { shapes } from "../shapes.js";

/** What the listings of a group become. Those that are `unused` do not even keep their nodes. */
export const Role = { unused: 0, cell: 1, face: 2, node: 3 } as const;

/** Listings are taken in blocks of this many. */
export const blockSize = 1024;

/** A slot is one face of one listing: slot s is face s % 6 of listing ⌊s / 6⌋. A listed face is its own only face. */
export const slotsPerListing = 6;

/** What each block adds to the mesh. Once all are counted, each count becomes the sum of those before it. */
export type Tallies = Readonly<Record<"cells" | "cellNodes" | "cellFaces" | "faces" | "faceNodes", Int32Array>>;

/** What the threads that connect the elements of one source share. Until `nodeNumber` is applied, nodes are its own. */
export interface ListingData {
  readonly type: Uint8Array;
  readonly group: Int32Array;
  readonly roleOfGroup: Uint8Array;
  readonly nodeStart: Int32Array;
  readonly nodes: Int32Array;

  readonly isNodeUsed: Uint8Array;
  readonly nodeNumber: Int32Array;
  /** The least and the greatest node of each block. */
  readonly blockNodes: Int32Array;
  readonly tallies: Tallies;
  /** For each chunk of the stage just run, 1 + the first listing or slot that it could not accept; 0 for none. */
  readonly refused: Int32Array;

  /** ~(the first slot with the same nodes). In that first slot it links a chain, and later holds the face's number. */
  readonly slotLink: Int32Array;
  /** The cells of the face: in its first slot all of them, and in any other those listed up to there. */
  readonly slotCells: Uint8Array;
  /** To the listings of cells, this is what `slotLink` is to slots. In the end it holds each listing's cell, or −1. */
  readonly elementCell: Int32Array;
  readonly elementFace: Int32Array;
  readonly elementNode: Int32Array;

  readonly cellType: Uint8Array;
  readonly cellDimension: Uint8Array;
  readonly cellNodes: Stencil;
  readonly cellFaces: Stencil;
  readonly faceNodes: Stencil;
  readonly faceDown: Int32Array;
  readonly faceUp: Int32Array;
}

const typeCount = 16;

/** A listing's role and type in one number, by which the tables below are read. It is 0 for one that is left out. */
export function kindOf({ type, group, roleOfGroup }: ListingData, listing: number): number {
  return type[listing] === 0 ? 0 : typeCount * roleOfGroup[group[listing]] + type[listing];
}

export function roleOf(kind: number): number {
  return (kind / typeCount) | 0;
}

const kindCount = typeCount * Object.keys(Role).length;

/** The corners that count, by kind. */
export const cornerCounts = new Uint8Array(kindCount);
/** The slots in use, by kind. */
export const slotCounts = new Uint8Array(kindCount);
/** For face k of a kind, at slotsPerListing · kind + k: its number of corners. */
export const faceSizes = new Uint8Array(slotsPerListing * kindCount);
/** At four times that place: its corners, the last repeated to make four. */
export const faceCorners = new Uint8Array(4 * faceSizes.length);

for (const { type, cornerCount, dimension, faces } of shapes) {
  const itself = dimension < 3 ? [Int32Array.from({ length: cornerCount }, (_, corner) => corner)] : [];
  tabulate(typeCount * Role.cell + type, cornerCount, faces);
  tabulate(typeCount * Role.face + type, cornerCount, itself);
  tabulate(typeCount * Role.node + type, cornerCount, []);
}

function tabulate(kind: number, cornerCount: number, faces: readonly Int32Array[]): void {
  cornerCounts[kind] = cornerCount;
  slotCounts[kind] = faces.length;
  for (const [k, corners] of faces.entries()) {
    const place = slotsPerListing * kind + k;
    faceSizes[place] = corners.length;
    faceCorners.fill(corners[corners.length - 1], 4 * place, 4 * place + 4);
    faceCorners.set(corners, 4 * place);
  }
}

/** The source's nodes of one slot, for a message. */
export function nodesOfSlot(data: ListingData, slot: number): Int32Array {
  const listing = Math.floor(slot / slotsPerListing);
  const place = slotsPerListing * kindOf(data, listing) + (slot % slotsPerListing);
  const corners = faceCorners.subarray(4 * place, 4 * place + faceSizes[place]);
  return Int32Array.from(corners, (corner) => data.nodes[data.nodeStart[listing] + corner]);
}
