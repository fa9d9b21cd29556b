import { inputError } from "@arbalest/diagnostics";
import { sharedFloat64, sharedInt32, sharedUint8, type ThreadPool } from "@arbalest/threads";
import type { Centring, MeshPart } from "../mesh.js";
import { flatType } from "../shapes.js";
import type { MeshSource } from "../source.js";
import { RowList } from "./row-list.js";

/** Upper bounds on what a source adds. */
export interface Capacity {
  nodes: number;
  cells: number;
  cellNodes: number;
  cellFaces: number;
  faces: number;
  faceNodes: number;
}

/** A group as one source has it. Members may repeat. */
export interface PartGroup {
  readonly name: string;
  readonly centring: Centring;
  readonly dimension: number;
  readonly members: Int32Array;
  readonly source: MeshSource;
}

export interface AddedPart {
  readonly part: MeshPart;
  readonly groups: readonly PartGroup[];
}

/** A source that has been looked over, and can say how much room it needs. */
export interface PartReader {
  readonly capacity: Capacity;
  addTo(topology: Topology, pool: ThreadPool): AddedPart;
}

export const noCell = -1;

/** The cells, faces and nodes of a mesh that is being built. */
export class Topology {
  readonly nodeX: Float64Array;
  nodeCount = 0;
  readonly cellType: Uint8Array;
  readonly cellDimension: Uint8Array;
  /** Readers set this for general polyhedra; geometry works out the rest. */
  readonly cellSense: Int8Array;
  readonly cellNodes: RowList;
  readonly cellFaces: RowList;
  readonly faceNodes: RowList;
  readonly faceDown: Int32Array;
  readonly faceUp: Int32Array;

  constructor(capacities: readonly Capacity[]) {
    const total = (key: keyof Capacity): number => capacities.reduce((sum, capacity) => sum + capacity[key], 0);
    // Any face might turn out to need a boundary cell.
    const faces = total("faces");
    const cells = total("cells") + faces;
    const cellNodes = total("cellNodes") + total("faceNodes");
    if (cellNodes >= 2 ** 30) throw tooLarge(total("cells"));
    this.nodeX = sharedFloat64(3 * total("nodes"));
    this.cellType = sharedUint8(cells);
    this.cellDimension = sharedUint8(cells);
    this.cellSense = new Int8Array(sharedUint8(total("cells")).buffer);
    this.cellNodes = new RowList(cells, cellNodes);
    this.cellFaces = new RowList(cells, total("cellFaces") + faces);
    this.faceNodes = new RowList(faces, total("faceNodes"));
    this.faceDown = sharedInt32(faces);
    this.faceUp = sharedInt32(faces);
  }

  /** Adds the nodes of a source that are marked as used, and writes the new number of each, or −1. */
  addNodes(source: MeshSource, coordinates: Float64Array, used: Uint8Array, numbers: Int32Array): void {
    const { nodeX } = this;
    const first = this.nodeCount;
    let next = first;
    for (let node = 0; node < used.length; node++) {
      numbers[node] = used[node] ? next : -1;
      if (!used[node]) continue;
      nodeX[3 * next] = coordinates[3 * node];
      nodeX[3 * next + 1] = coordinates[3 * node + 1];
      nodeX[3 * next + 2] = coordinates[3 * node + 2];
      next++;
    }
    this.nodeCount = next;
    if (source.transform) transformPoints(nodeX.subarray(3 * first, 3 * next), source);
  }

  /** Gives each face that has no up cell a boundary cell. */
  addBoundaryCells(): void {
    const { faceNodes, faceUp, faceDown } = this;
    const onlyFace = new Int32Array(1);
    for (let face = 0; face < faceNodes.count; face++) {
      if (faceUp[face] !== noCell) continue;
      const first = faceNodes.rowStart[face];
      const end = faceNodes.rowStart[face + 1];
      const cell = this.cellNodes.append(faceNodes.index, first, end);
      onlyFace[0] = face;
      this.cellFaces.append(onlyFace, 0, 1);
      this.cellType[cell] = flatType(end - first);
      this.cellDimension[cell] = this.cellDimension[faceDown[face]] - 1;
      faceUp[face] = cell;
    }
  }

  /** The mean position of some nodes. */
  meanOf(nodes: Int32Array): number[] {
    const sumAlong = (axis: number): number => nodes.reduce((sum, node) => sum + this.nodeX[3 * node + axis], 0);
    return [0, 1, 2].map((axis) => sumAlong(axis) / nodes.length);
  }
}

/** Applies the source's scale and shift to points, in place. */
export function transformPoints(points: Float64Array, { transform }: MeshSource): void {
  if (!transform) return;
  const { matrix, shift } = transform;
  for (let at = 0; at < points.length; at += 3) {
    const x = points[at];
    const y = points[at + 1];
    const z = points[at + 2];
    for (let row = 0; row < 3; row++) {
      points[at + row] = matrix[3 * row] * x + matrix[3 * row + 1] * y + matrix[3 * row + 2] * z + shift[row];
    }
  }
}

function tooLarge(cellCount: number): Error {
  return inputError({
    code: "mesh/too-large",
    message: `a mesh of ${cellCount} cells is more than one process can index`,
    help: "use a coarser mesh: the limit is about 33 million hexahedra or 67 million tetrahedra",
  });
}
