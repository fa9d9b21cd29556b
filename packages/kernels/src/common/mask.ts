import type { Mesh, Stencil } from "@arbalest/mesh";
import { cellSize } from "./sizes.js";
import { downOffset, faceMirror, mirrorSign, type Topology, upOffset } from "./topology.js";

/** Images of one cell that lie closer than this, in cell sizes, are the same image. */
const sameImage = 1e-8;
/** Nodes on the two sides of a glued seam that lie closer than this, in cell sizes, are the same node. */
const sameNode = 1e-4;

/**
 * The cells round a centre, found layer by layer. Beyond glue the entries are images of cells, so one cell may be
 * listed several times. One mask is reused for centre after centre.
 */
export class Mask {
  count = 0;
  /** Layer s, from 1, has the entries from layerEnd[s − 1] up to layerEnd[s]. */
  readonly layerEnd: number[] = [0];
  layers = 0;
  cell = new Int32Array(256);
  /** x, y and z of each entry relative to the centre. */
  offset = new Float64Array(3 * 256);
  mirror = new Uint8Array(256);
  /** Whether any entry was reached through glue. */
  hasImages = false;

  private readonly mesh: Mesh;
  private readonly holes?: Uint8Array;
  private readonly links?: Stencil;
  private readonly nodeCells?: Stencil;
  private readonly stopsAtGlue: boolean;
  private readonly origin = new Float64Array(3);
  /** Equal to `visit` for the cells in the mask. */
  private readonly stamp: Int32Array;
  private visit = 0;
  private centreNodes: Int32Array;
  private firstNode = 0;
  private lastNode = 0;
  private readonly singleNode = new Int32Array(1);
  private readonly step = new Float64Array(3);
  private size = 0;

  constructor(topology: Topology) {
    this.mesh = topology.mesh;
    this.holes = topology.holes;
    this.links = topology.boundaryLinks;
    this.nodeCells = topology.nodeCells;
    this.stopsAtGlue = topology.stopsAtGlue ?? false;
    this.stamp = new Int32Array(this.mesh.cellCount);
    this.centreNodes = this.singleNode;
  }

  startAtCell(cell: number): void {
    const { cellX, cellNodes } = this.mesh;
    this.reset(cellX, cell, cell);
    this.setCentreNodes(cellNodes.index, cellNodes.rowStart[cell], cellNodes.rowStart[cell + 1]);
    this.addInPlace(cell);
    this.closeLayer();
  }

  /** The first layer is the down cell and then the up cell. */
  startAtFace(face: number): void {
    const { mesh } = this;
    this.reset(mesh.faceX, face, mesh.faceDown[face]);
    this.setCentreNodes(mesh.faceNodes.index, mesh.faceNodes.rowStart[face], mesh.faceNodes.rowStart[face + 1]);
    this.addInPlace(mesh.faceDown[face]);
    if (mesh.glue && mesh.glue.partner[face] >= 0) {
      this.hasImages = true;
      const up = mesh.faceUp[face];
      this.add(up, upOffset(mesh, face, 0), upOffset(mesh, face, 1), upOffset(mesh, face, 2), faceMirror(mesh, face));
    } else {
      this.addInPlace(mesh.faceUp[face]);
    }
    this.closeLayer();
  }

  startAtNode(node: number): void {
    const { rowStart, index } = this.nodeCells as Stencil;
    this.reset(this.mesh.nodeX, node, index[rowStart[node]] ?? 0);
    this.singleNode[0] = node;
    this.setCentreNodes(this.singleNode, 0, 1);
    for (let k = rowStart[node]; k < rowStart[node + 1]; k++) this.addInPlace(index[k]);
    if (this.mesh.glue) for (let entry = 0; entry < this.count; entry++) this.addNeighboursOfImage(entry, true);
    this.closeLayer();
  }

  /** Starts from a cell, but measures offsets from `point`. */
  startAtPoint(cell: number, point: Float64Array): void {
    const { cellNodes } = this.mesh;
    this.reset(point, 0, cell);
    this.setCentreNodes(cellNodes.index, cellNodes.rowStart[cell], cellNodes.rowStart[cell + 1]);
    this.addInPlace(cell);
    this.closeLayer();
  }

  /** Adds layers until there are `depth`, or none is left. `touchingOnly` keeps to cells that touch the centre. */
  grow(depth: number, touchingOnly: boolean): void {
    const plain = this.mesh.glue === undefined && !touchingOnly;
    while (this.layers < depth) {
      const end = this.count;
      for (let entry = this.layerEnd[this.layers - 1]; entry < end; entry++) {
        if (plain) this.addNeighbours(this.cell[entry]);
        else this.addNeighboursOfImage(entry, touchingOnly);
      }
      if (this.count === end) return;
      this.closeLayer();
    }
  }

  /** How many of the centre's nodes an entry touches, where it stands. */
  sharedNodes(entry: number): number {
    const { rowStart, index } = this.mesh.cellNodes;
    const cell = this.cell[entry];
    let shared = 0;
    for (let j = this.firstNode; j < this.lastNode; j++) {
      const node = this.centreNodes[j];
      for (let k = rowStart[cell]; k < rowStart[cell + 1]; k++) {
        if (this.hasImages ? this.coincide(entry, index[k], node) : index[k] === node) shared++;
      }
    }
    return shared;
  }

  private coincide(entry: number, imageNode: number, centreNode: number): boolean {
    const { nodeX, cellX } = this.mesh;
    for (let axis = 0; axis < 3; axis++) {
      const within = nodeX[3 * imageNode + axis] - cellX[3 * this.cell[entry] + axis];
      const position = this.offset[3 * entry + axis] + mirrorSign(this.mirror[entry], axis) * within;
      const target = nodeX[3 * centreNode + axis] - this.origin[axis];
      if (Math.abs(position - target) > sameNode * this.size) return false;
    }
    return true;
  }

  private reset(positions: Float64Array, centre: number, nearbyCell: number): void {
    for (let axis = 0; axis < 3; axis++) this.origin[axis] = positions[3 * centre + axis];
    this.visit++;
    this.count = 0;
    this.layers = 0;
    this.hasImages = false;
    if (this.mesh.glue) this.size = cellSize(this.mesh, nearbyCell);
  }

  private setCentreNodes(nodes: Int32Array, first: number, last: number): void {
    this.centreNodes = nodes;
    this.firstNode = first;
    this.lastNode = last;
  }

  private closeLayer(): void {
    this.layerEnd[++this.layers] = this.count;
  }

  private addNeighbours(cell: number): void {
    const { cellFaces, faceDown, faceUp, domainCellCount } = this.mesh;
    const { stamp, visit, links } = this;
    const { rowStart, index } = cellFaces;
    for (let k = rowStart[cell], end = rowStart[cell + 1]; k < end; k++) {
      const other = faceDown[index[k]] + faceUp[index[k]] - cell;
      if (stamp[other] !== visit) this.addInPlace(other);
    }
    if (cell < domainCellCount || !links) return;
    const row = cell - domainCellCount;
    for (let k = links.rowStart[row]; k < links.rowStart[row + 1]; k++) {
      if (stamp[links.index[k]] !== visit) this.addInPlace(links.index[k]);
    }
  }

  private addNeighboursOfImage(entry: number, touchingOnly: boolean): void {
    const { mesh, links, step } = this;
    const cell = this.cell[entry];
    for (let k = mesh.cellFaces.rowStart[cell]; k < mesh.cellFaces.rowStart[cell + 1]; k++) {
      const face = mesh.cellFaces.index[k];
      const other = mesh.faceDown[face] + mesh.faceUp[face] - cell;
      if (mesh.glue && mesh.glue.partner[face] >= 0) {
        if (this.stopsAtGlue) continue;
        this.hasImages = true;
        for (let axis = 0; axis < 3; axis++) step[axis] = upOffset(mesh, face, axis) - downOffset(mesh, face, axis);
        this.addStep(entry, other, faceMirror(mesh, face), touchingOnly);
      } else if (this.hasImages || this.stamp[other] !== this.visit) {
        this.stepBetween(cell, other);
        this.addStep(entry, other, 0, touchingOnly);
      }
    }
    if (cell < mesh.domainCellCount || !links) return;
    const row = cell - mesh.domainCellCount;
    for (let k = links.rowStart[row]; k < links.rowStart[row + 1]; k++) {
      this.stepBetween(cell, links.index[k]);
      if (links.offset && !Number.isNaN(links.offset[3 * k])) {
        this.hasImages = true;
        for (let axis = 0; axis < 3; axis++) step[axis] = links.offset[3 * k + axis];
      }
      this.addStep(entry, links.index[k], links.mirror ? links.mirror[k] : 0, touchingOnly);
    }
  }

  private stepBetween(from: number, to: number): void {
    const { cellX } = this.mesh;
    for (let axis = 0; axis < 3; axis++) this.step[axis] = cellX[3 * to + axis] - cellX[3 * from + axis];
  }

  /** Adds the image of `cell` that lies one `step` from `entry`, unless it is listed already. */
  private addStep(entry: number, cell: number, flip: number, touchingOnly: boolean): void {
    const { offset, step } = this;
    const mirror = this.mirror[entry];
    const x = offset[3 * entry] + mirrorSign(mirror, 0) * step[0];
    const y = offset[3 * entry + 1] + mirrorSign(mirror, 1) * step[1];
    const z = offset[3 * entry + 2] + mirrorSign(mirror, 2) * step[2];
    const stamp = this.stamp[cell];
    if (stamp === this.visit && (!this.hasImages || this.lists(cell, x, y, z, mirror ^ flip))) return;
    const added = this.count;
    this.add(cell, x, y, z, mirror ^ flip);
    if (touchingOnly && this.count > added && this.sharedNodes(added) === 0) {
      this.count = added;
      this.stamp[cell] = stamp;
    }
  }

  private lists(cell: number, x: number, y: number, z: number, mirror: number): boolean {
    const { offset } = this;
    for (let i = this.count - 1; i >= 0; i--) {
      if (this.cell[i] !== cell || this.mirror[i] !== mirror) continue;
      const gap = Math.max(
        Math.abs(offset[3 * i] - x),
        Math.abs(offset[3 * i + 1] - y),
        Math.abs(offset[3 * i + 2] - z),
      );
      if (gap <= sameImage * this.size) return true;
    }
    return false;
  }

  private addInPlace(cell: number): void {
    if (!this.append(cell, 0)) return;
    const { offset, origin } = this;
    const { cellX } = this.mesh;
    for (let axis = 0, at = 3 * this.count - 3; axis < 3; axis++)
      offset[at + axis] = cellX[3 * cell + axis] - origin[axis];
  }

  private add(cell: number, x: number, y: number, z: number, mirror: number): void {
    if (!this.append(cell, mirror)) return;
    const at = 3 * this.count - 3;
    this.offset[at] = x;
    this.offset[at + 1] = y;
    this.offset[at + 2] = z;
  }

  /** Returns false for a hole. Otherwise the caller sets the new entry's offset. */
  private append(cell: number, mirror: number): boolean {
    if (this.holes?.[cell]) return false;
    if (this.count === this.cell.length) this.enlarge();
    this.stamp[cell] = this.visit;
    this.cell[this.count] = cell;
    this.mirror[this.count++] = mirror;
    return true;
  }

  private enlarge(): void {
    const { cell, offset, mirror } = this;
    this.cell = new Int32Array(2 * cell.length);
    this.offset = new Float64Array(2 * offset.length);
    this.mirror = new Uint8Array(2 * mirror.length);
    this.cell.set(cell);
    this.offset.set(offset);
    this.mirror.set(mirror);
  }
}
