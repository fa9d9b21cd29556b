import { type Centring, cellsAroundCells, gluedNode, type Mesh, type Stencil } from "@arbalest/mesh";
import type { Region } from "./region.js";
import type { Selection } from "./selection.js";

function addRows({ rowStart, index }: Stencil, rows: Int32Array, out: Selection): void {
  for (let j = 0; j < rows.length; j++) {
    for (let k = rowStart[rows[j]]; k < rowStart[rows[j] + 1]; k++) out.add(index[k]);
  }
}

function addFaceNeighbours({ cellFaces, faceDown, faceUp }: Mesh, cells: Int32Array, out: Selection): void {
  for (let j = 0; j < cells.length; j++) {
    const cell = cells[j];
    for (let k = cellFaces.rowStart[cell]; k < cellFaces.rowStart[cell + 1]; k++) {
      const face = cellFaces.index[k];
      out.add(faceDown[face] === cell ? faceUp[face] : faceDown[face]);
    }
  }
}

/** Adds the elements of one centring that belong with a region of cells or faces. */
export function addAssociated(mesh: Mesh, from: Region, centring: Centring, out: Selection): void {
  const { members } = from;
  if (centring === from.centring) out.addAll(members);
  if (centring === "node") addRows(from.centring === "cell" ? mesh.cellNodes : mesh.faceNodes, members, out);
  else if (from.centring === "cell" && centring === "cell") addFaceNeighbours(mesh, members, out);
  else if (from.centring === "cell") addRows(mesh.cellFaces, members, out);
  else if (centring === "cell") {
    for (let k = 0; k < members.length; k++) {
      out.add(mesh.faceDown[members[k]]);
      out.add(mesh.faceUp[members[k]]);
    }
  }
}

/** Adds the cells just outside a region of cells, or the faces of its outline. Faces surround themselves. */
export function addSurrounding(mesh: Mesh, from: Region, centring: Centring, out: Selection): void {
  const { mask } = from;
  addAssociated(mesh, from, centring, out);
  if (centring === "cell") out.keep((cell) => !mask[cell]);
  else if (from.centring === "cell") out.keep((face) => mask[mesh.faceDown[face]] !== mask[mesh.faceUp[face]]);
}

/** Grows a selection layer by layer, from those of its members given as the `front`. Returns its last layer. */
export function grow(mesh: Mesh, front: Int32Array, layers: number, acrossFaces: boolean, out: Selection): Int32Array {
  let last = front;
  for (let layer = 0; layer < layers; layer++) {
    const before = out.count;
    if (acrossFaces) {
      addFaceNeighbours(mesh, last, out);
    } else {
      const centres = new Uint8Array(mesh.cellCount);
      for (let k = 0; k < last.length; k++) centres[last[k]] = 1;
      addRows(cellsAroundCells(mesh, { centres, offsets: false }), last, out);
    }
    if (out.count === before) break;
    last = out.members.subarray(before);
  }
  return last;
}

/** Adds the partners of faces, or of nodes. The partner of a node's partner is its partner too. */
export function addGluePartners(mesh: Mesh, centring: Centring, out: Selection): void {
  const { glue, faceNodes } = mesh;
  if (!glue || centring === "cell") return;
  if (centring === "face") {
    for (const face of out.members) if (glue.partner[face] >= 0) out.add(glue.partner[face]);
    return;
  }
  // Nodes outside the parent are not added, but the chain of partners may pass through them.
  const reached = out.mask.slice();
  for (let growing = true; growing; ) {
    growing = false;
    for (let face = 0; face < mesh.faceCount; face++) {
      if (glue.partner[face] < 0) continue;
      for (let k = faceNodes.rowStart[face]; k < faceNodes.rowStart[face + 1]; k++) {
        if (!reached[faceNodes.index[k]]) continue;
        const partner = gluedNode(mesh, face, faceNodes.index[k]);
        growing ||= !reached[partner];
        reached[partner] = 1;
        out.add(partner);
      }
    }
  }
}
