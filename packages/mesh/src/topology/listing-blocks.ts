// The stages of connecting a source that take one block of listings at a time, in any order.
import { point, shapeByType } from "../shapes.js";
import {
  blockSize,
  cornerCounts,
  faceCorners,
  faceSizes,
  kindOf,
  type ListingData,
  Role,
  roleOf,
  slotCounts,
  slotsPerListing,
} from "./listing-data.js";
import { noCell } from "./topology.js";

/** Marks the nodes in use, and notes their range. Returns the first listing that has a node twice, or −1. */
export function surveyBlock(data: ListingData, block: number): number {
  const { nodeStart, nodes, isNodeUsed } = data;
  const end = Math.min((block + 1) * blockSize, data.type.length);
  let least = isNodeUsed.length;
  let greatest = -1;
  for (let listing = block * blockSize; listing < end; listing++) {
    const first = nodeStart[listing];
    const last = first + cornerCounts[kindOf(data, listing)];
    for (let k = first; k < last; k++) {
      const node = nodes[k];
      for (let earlier = first; earlier < k; earlier++) if (nodes[earlier] === node) return listing;
      isNodeUsed[node] = 1;
      least = Math.min(least, node);
      greatest = Math.max(greatest, node);
    }
  }
  data.blockNodes[2 * block] = least;
  data.blockNodes[2 * block + 1] = greatest;
  return -1;
}

/** Numbers the cells and faces in the order in which they are first listed, and gives the cells their nodes. */
export function numberBlock(data: ListingData, block: number): void {
  const { nodeStart, nodes, nodeNumber, tallies, elementCell, slotLink, cellNodes, cellFaces, faceNodes } = data;
  const end = Math.min((block + 1) * blockSize, data.type.length);
  let cell = tallies.cells[block];
  let cellNodesEnd = tallies.cellNodes[block];
  let cellFacesEnd = tallies.cellFaces[block];
  let face = tallies.faces[block];
  let faceNodesEnd = tallies.faceNodes[block];
  for (let listing = block * blockSize; listing < end; listing++) {
    if (elementCell[listing] < 0) continue;
    const kind = kindOf(data, listing);
    for (let k = 0, count = slotCounts[kind]; k < count; k++) {
      if (slotLink[slotsPerListing * listing + k] < 0) continue;
      slotLink[slotsPerListing * listing + k] = face++;
      faceNodesEnd += faceSizes[slotsPerListing * kind + k];
      faceNodes.rowStart[face] = faceNodesEnd;
    }
    if (roleOf(kind) !== Role.cell) continue;
    for (let k = nodeStart[listing], last = k + cornerCounts[kind]; k < last; k++) {
      cellNodes.index[cellNodesEnd++] = nodeNumber[nodes[k]];
    }
    cellFacesEnd += slotCounts[kind];
    data.cellType[cell] = data.type[listing];
    data.cellDimension[cell] = shapeByType[data.type[listing]].dimension;
    elementCell[listing] = cell++;
    cellNodes.rowStart[cell] = cellNodesEnd;
    cellFaces.rowStart[cell] = cellFacesEnd;
  }
}

/** Joins cells to faces, and records what each listing has become. */
export function joinBlock(data: ListingData, block: number): void {
  const { type, elementCell, elementFace, elementNode } = data;
  const end = Math.min((block + 1) * blockSize, type.length);
  for (let listing = block * blockSize; listing < end; listing++) {
    const kind = kindOf(data, listing);
    const role = roleOf(kind);
    elementFace[listing] = role === Role.face ? joinListedFace(data, listing, kind) : -1;
    elementNode[listing] = type[listing] === point.type ? data.nodeNumber[data.nodes[data.nodeStart[listing]]] : -1;
    if (role !== Role.cell) elementCell[listing] = -1;
    else if (elementCell[listing] < 0) elementCell[listing] = elementCell[~elementCell[listing]];
    else joinCell(data, listing, kind);
  }
}

/** The cell listed last is a face's down cell, and the face takes its node order from it. */
function joinCell(data: ListingData, listing: number, kind: number): void {
  const { slotLink, slotCells, cellFaces, faceDown, faceUp } = data;
  const cell = data.elementCell[listing];
  const start = cellFaces.rowStart[cell];
  for (let k = 0, count = slotCounts[kind]; k < count; k++) {
    const slot = slotsPerListing * listing + k;
    const firstSlot = slotLink[slot] < 0 ? ~slotLink[slot] : slot;
    const face = slotLink[firstSlot];
    cellFaces.index[start + k] = face;
    if ((slot === firstSlot ? 1 : slotCells[slot]) < slotCells[firstSlot]) {
      faceUp[face] = cell;
      continue;
    }
    faceDown[face] = cell;
    if (slotCells[firstSlot] === 1) faceUp[face] = noCell;
    setFaceNodes(data, face, listing, slotsPerListing * kind + k);
  }
}

/** Returns the face. One that borders no cell keeps the nodes that it was first listed with. */
function joinListedFace(data: ListingData, listing: number, kind: number): number {
  const slot = slotsPerListing * listing;
  const link = data.slotLink[slot];
  if (link < 0) return data.slotLink[~link];
  if (data.slotCells[slot] === 0) {
    data.faceDown[link] = data.faceUp[link] = noCell;
    setFaceNodes(data, link, listing, slotsPerListing * kind);
  }
  return link;
}

function setFaceNodes(data: ListingData, face: number, listing: number, place: number): void {
  const { nodes, nodeNumber, faceNodes } = data;
  const from = data.nodeStart[listing];
  const to = faceNodes.rowStart[face];
  for (let k = 0, size = faceSizes[place], { index } = faceNodes; k < size; k++) {
    index[to + k] = nodeNumber[nodes[from + faceCorners[4 * place + k]]];
  }
}
