import { inputError } from "@arbalest/diagnostics";
import { describePoint } from "../mesh.js";
import { type Shape, shapeByType } from "../shapes.js";
import type { MeshSource } from "../source.js";
import { noCell, type Topology } from "./topology.js";

/** Stands for the missing nodes of a face that has fewer than four. */
const noNode = -1;

/** By type, four corners for each face. Missing ones point past the eighth corner, where `noNode` is kept. */
const paddedFaces = shapeByType.map(({ faces }) =>
  Int32Array.from(faces.flatMap((face) => [...face, 8, 8, 8].slice(0, 4))),
);

/**
 * Adds cells and faces in file order, and joins the cells that share a face. Elements are known by their nodes.
 *
 * Faces are chained from their highest node. Unlike a hash table, this keeps the locality of the file's numbering. The
 * lowest would serve too, but for the hubs of fans, which mesh generators number first.
 */
export class FaceMatcher {
  /** Fill in the corners of an element before adding it. */
  readonly corners = new Int32Array(9).fill(noNode);
  /** For each node, 1 + the latest face whose highest node it is; 0 for none. */
  private readonly latest: Int32Array;
  /** For each face, 1 + the face before it in its chain. */
  private readonly earlier: Int32Array;
  /** Eight bits that depend on each face's nodes, by which most of a chain is passed over. */
  private readonly hashes: Uint8Array;

  constructor(
    private readonly topology: Topology,
    private readonly source: MeshSource,
  ) {
    this.latest = new Int32Array(topology.nodeCount);
    this.earlier = new Int32Array(topology.faceDown.length);
    this.hashes = new Uint8Array(topology.faceDown.length);
  }

  addFace({ cornerCount }: Shape): number {
    const { corners } = this;
    for (let k = cornerCount; k < 4; k++) corners[k] = noNode;
    return this.findOrAppend(corners[0], corners[1], corners[2], corners[3]);
  }

  /** The cell listed last is a face's down cell, and the face takes its node order from it. */
  addCell(shape: Shape): number {
    const { topology, corners } = this;
    const { cellFaces, faceDown, faceUp } = topology;
    const local = paddedFaces[shape.type];
    const cell = cellFaces.count;
    let at = cellFaces.rowStart[cell];
    for (let k = 0; k < local.length; k += 4) {
      const a = corners[local[k]];
      const b = corners[local[k + 1]];
      const c = corners[local[k + 2]];
      const d = corners[local[k + 3]];
      const face = this.findOrAppend(a, b, c, d);
      if (faceDown[face] !== noCell) {
        if (k === 0 && this.isListedAgain(faceDown[face], shape)) return faceDown[face];
        if (faceUp[face] !== noCell) {
          if (k === 0 && this.isListedAgain(faceUp[face], shape)) return faceUp[face];
          throw this.thirdCell(face);
        }
        faceUp[face] = faceDown[face];
      }
      this.setNodes(face, a, b, c, d);
      faceDown[face] = cell;
      cellFaces.index[at++] = face;
    }
    cellFaces.rowStart[++cellFaces.count] = at;
    topology.cellType[cell] = shape.type;
    topology.cellDimension[cell] = shape.dimension;
    return topology.cellNodes.append(corners, 0, shape.cornerCount);
  }

  private findOrAppend(a: number, b: number, c: number, d: number): number {
    const { latest, earlier, hashes } = this;
    const { faceNodes, faceDown, faceUp } = this.topology;
    const { rowStart, index } = faceNodes;
    const size = d !== noNode ? 4 : c !== noNode ? 3 : b !== noNode ? 2 : 1;
    const highest = Math.max(a, b, c, d);
    const hash = Math.imul(a + b + c + d, 0x9e3779b1) >>> 24;
    for (let face = latest[highest] - 1; face >= 0; face = earlier[face] - 1) {
      if (hashes[face] !== hash) continue;
      const end = rowStart[face + 1];
      let k = rowStart[face];
      if (end - k !== size) continue;
      while (k < end && (index[k] === a || index[k] === b || index[k] === c || index[k] === d)) k++;
      if (k === end) return face;
    }
    const face = faceNodes.count++;
    rowStart[face + 1] = rowStart[face] + size;
    this.setNodes(face, a, b, c, d);
    faceDown[face] = faceUp[face] = noCell;
    hashes[face] = hash;
    earlier[face] = latest[highest];
    latest[highest] = face + 1;
    return face;
  }

  private setNodes(face: number, a: number, b: number, c: number, d: number): void {
    const { rowStart, index } = this.topology.faceNodes;
    const first = rowStart[face];
    index[first] = a;
    if (b !== noNode) index[first + 1] = b;
    if (c !== noNode) index[first + 2] = c;
    if (d !== noNode) index[first + 3] = d;
  }

  /** Whether a cell has just the corners of the element being added. */
  private isListedAgain(cell: number, { type, cornerCount }: Shape): boolean {
    const { cellNodes, cellType } = this.topology;
    if (cellType[cell] !== type) return false;
    for (let k = cellNodes.rowStart[cell]; k < cellNodes.rowStart[cell + 1]; k++) {
      let corner = 0;
      while (corner < cornerCount && this.corners[corner] !== cellNodes.index[k]) corner++;
      if (corner === cornerCount) return false;
    }
    return true;
  }

  private thirdCell(face: number): Error {
    const { topology, source } = this;
    const position = describePoint(topology.meanOf(topology.faceNodes.row(face)));
    return inputError({
      code: "mesh/branching-face",
      span: source.span,
      message: `more than two cells of ${source.name} meet at the face at ${position}`,
      help: "look there for surfaces that were meshed twice; where a domain branches, give each branch its own nodes",
    });
  }
}
