import { gluedNode, type Mesh } from "@arbalest/mesh";

/** Sets of nodes that can be merged. Each is known by one of its members. */
class NodeSets {
  private readonly parent: Int32Array;

  constructor(count: number) {
    this.parent = new Int32Array(count).map((_, node) => node);
  }

  join(a: number, b: number): void {
    this.parent[this.find(a)] = this.find(b);
  }

  leaders(): Int32Array {
    return this.parent.map((_, node) => this.find(node));
  }

  private find(start: number): number {
    const { parent } = this;
    let node = start;
    while (parent[node] !== node) {
      parent[node] = parent[parent[node]];
      node = parent[node];
    }
    return node;
  }
}

export function isPeriodic({ glue }: Mesh, face: number): boolean {
  return glue !== undefined && glue.partner[face] >= 0 && glue.partner[face] !== face;
}

/** For each node, the one that stands for it and for all its periodic images. */
export function periodicLeaders(mesh: Mesh): Int32Array {
  const { rowStart, index } = mesh.faceNodes;
  const sets = new NodeSets(mesh.nodeCount);
  for (let face = 0; face < mesh.faceCount; face++) {
    if (!isPeriodic(mesh, face)) continue;
    for (let k = rowStart[face]; k < rowStart[face + 1]; k++) sets.join(index[k], gluedNode(mesh, face, index[k]));
  }
  return sets.leaders();
}

/** 1 for each node that is joined, through cells and periodic faces, to one of the marked nodes. */
export function connectedTo(mesh: Mesh, marked: Uint8Array, periodic: Int32Array): Uint8Array {
  const { rowStart, index } = mesh.cellNodes;
  const sets = new NodeSets(mesh.nodeCount);
  for (let node = 0; node < mesh.nodeCount; node++) sets.join(node, periodic[node]);
  for (let cell = 0; cell < mesh.domainCellCount; cell++) {
    for (let k = rowStart[cell] + 1; k < rowStart[cell + 1]; k++) sets.join(index[k], index[k - 1]);
  }
  const leaders = sets.leaders();
  const isReached = new Uint8Array(mesh.nodeCount);
  for (let node = 0; node < mesh.nodeCount; node++) isReached[leaders[node]] |= marked[node];
  return isReached.map((_, node) => isReached[leaders[node]]);
}
