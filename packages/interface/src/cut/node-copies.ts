import { type Mesh, nodeCells } from "@arbalest/mesh";
import { nodesOfFace } from "../vectors.js";

/** The further nodes that one source needs so that its cells come apart along some faces. */
export class NodeCopies {
  /** For each copy in turn, the place in the source of the node that it copies. */
  readonly originals: number[] = [];
  /** For a place in the source: the place of the copy that each cell takes, if it does not keep the node itself. */
  private readonly places = new Map<number, Map<number, number>>();

  /** @param meshNodes the mesh's number for each node of the source, or −1 */
  constructor(mesh: Mesh, isCut: Uint8Array, meshNodes: Int32Array) {
    const isOnCut = new Uint8Array(mesh.nodeCount);
    for (let face = 0; face < mesh.faceCount; face++) {
      if (isCut[face]) for (const node of nodesOfFace(mesh, face)) isOnCut[node] = 1;
    }
    const { rowStart, index } = nodeCells(mesh);
    for (const [place, node] of meshNodes.entries()) {
      if (!isOnCut[node]) continue;
      const cells = index.subarray(rowStart[node], rowStart[node + 1]).filter((cell) => cell < mesh.domainCellCount);
      const copies = new Map<number, number>();
      for (const cluster of clustersOf(mesh, isCut, cells).slice(1)) {
        const copy = meshNodes.length + this.originals.push(place) - 1;
        for (const cell of cluster) copies.set(cell, copy);
      }
      this.places.set(place, copies);
    }
  }

  /** The node that a cell of the mesh has after the cut, in place of this one of the source. */
  placeFor(cell: number, place: number): number {
    return this.places.get(place)?.get(cell) ?? place;
  }

  extend(coordinates: Float64Array): Float64Array {
    const all = new Float64Array(coordinates.length + 3 * this.originals.length);
    all.set(coordinates);
    for (const [k, place] of this.originals.entries()) {
      all.set(coordinates.subarray(3 * place, 3 * place + 3), coordinates.length + 3 * k);
    }
    return all;
  }
}

/** Divides the cells round a node into the sets that stay joined through faces. */
function clustersOf({ cellFaces, faceDown, faceUp }: Mesh, isCut: Uint8Array, cells: Int32Array): number[][] {
  const left = new Set(cells);
  const clusters: number[][] = [];
  for (const seed of left) {
    left.delete(seed);
    const cluster = [seed];
    for (const cell of cluster) {
      for (const face of cellFaces.index.subarray(cellFaces.rowStart[cell], cellFaces.rowStart[cell + 1])) {
        const other = faceDown[face] + faceUp[face] - cell;
        if (!isCut[face] && left.delete(other)) cluster.push(other);
      }
    }
    clusters.push(cluster);
  }
  return clusters;
}
