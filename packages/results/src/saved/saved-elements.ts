import type { Centring, Mesh, MeshPart } from "@arbalest/mesh";
import { type MshMesh, TagIndex } from "@arbalest/msh";
import { join } from "./centring-set.js";
import { rangeOf, type SavedPart } from "./mesh-parts.js";

const CENTRINGS = ["cell", "face", "node"] as const;

/** One part's numbered elements, and what each became in the mesh: a cell, a face, a node, or −1. */
interface PartElements extends Record<Centring, Int32Array> {
  readonly index: TagIndex;
  readonly highestTag: number;
  /** The mesh's nodes of an element, in the file's order; −1 for one that is not a corner. */
  nodesOf(position: number): Int32Array;
}

/** Leads from the element numbers of a file to the mesh that was built from it. */
export class SavedElements {
  readonly highestTag: number;
  /** The file's nodes are the mesh's from here on. */
  readonly firstNode: number;
  readonly nodeCount: number;
  private readonly parts: PartElements[];

  constructor(mesh: Mesh, parts: readonly MeshPart[], saved: readonly SavedPart[]) {
    this.parts = saved.map(({ source, tags }, k) =>
      "msh" in source ? gmshElements(mesh, parts[k], source.msh) : polyhedralElements(mesh, parts[k], tags),
    );
    this.highestTag = Math.max(0, ...this.parts.map((part) => part.highestTag));
    this.firstNode = parts[0]?.firstNode ?? 0;
    this.nodeCount = parts.reduce((sum, part) => sum + part.nodeCount, 0);
  }

  /** −1 if the file has no such element, or it does not have that centring. */
  find(tag: number, centring: Centring): number {
    for (const part of this.parts) {
      const position = part.index.positionOf(tag);
      if (position >= 0) return part[centring][position];
    }
    return -1;
  }

  nodesOf(tag: number): Int32Array {
    const part = this.parts.find(({ index }) => index.positionOf(tag) >= 0);
    return part ? part.nodesOf(part.index.positionOf(tag)) : new Int32Array(0);
  }
}

function gmshElements(mesh: Mesh, part: MeshPart, { elements }: MshMesh): PartElements {
  const { origin } = part;
  if (!origin) throw new Error(`the part ${part.name} was not built from the source that was loaded for it`);
  const { tag, nodeStart, nodes } = elements;
  const index = new TagIndex(tag);
  const ids = { cell: origin.elementCell.slice(), face: origin.elementFace.slice(), node: origin.elementNode.slice() };
  const faceAtNode = pointFaces(mesh, part);
  for (let line = 0; line < tag.length; line++) {
    // A point is its node, and any face there, whichever of them its group was read as.
    const node = nodeStart[line + 1] - nodeStart[line] === 1 ? origin.node[nodes[nodeStart[line]]] : -1;
    if (node >= 0) {
      ids.node[line] = node;
      if (ids.face[line] < 0) ids.face[line] = faceAtNode[node - part.firstNode];
      if (ids.cell[line] < 0) ids.cell[line] = boundaryCellOf(mesh, ids.face[line]);
    }
    const first = index.positionOf(tag[line]);
    if (first === line) continue;
    for (const centring of CENTRINGS) if (ids[centring][first] < 0) ids[centring][first] = ids[centring][line];
  }
  const nodesOf = (line: number) =>
    nodes.subarray(nodeStart[line], nodeStart[line + 1]).map((node) => origin.node[node]);
  return { ...ids, index, highestTag: highest(tag), nodesOf };
}

/** For each node of the part, the face that is that point; −1 if none is. */
function pointFaces({ faceNodes: { rowStart, index } }: Mesh, part: MeshPart): Int32Array {
  const faces = new Int32Array(part.nodeCount).fill(-1);
  for (let face = part.firstFace; face < part.firstFace + part.faceCount; face++) {
    if (rowStart[face + 1] - rowStart[face] === 1) faces[index[rowStart[face]] - part.firstNode] = face;
  }
  return faces;
}

function boundaryCellOf(mesh: Mesh, face: number): number {
  return face >= 0 && mesh.faceUp[face] >= mesh.domainCellCount ? mesh.faceUp[face] : -1;
}

/** Its cells, faces and nodes keep their order, so the saved numbers can simply be counted off. */
function polyhedralElements(mesh: Mesh, part: MeshPart, tags: SavedPart["tags"]): PartElements {
  const lists = CENTRINGS.map((centring) => tags?.[centring] ?? new Int32Array(0));
  const tag = join(...lists).map((number) => Math.max(number, 0));
  const [cell, face, node] = CENTRINGS.map((centring) => {
    const [first] = rangeOf(part, centring);
    return join(...lists.map((list, c) => list.map((_, k) => (CENTRINGS[c] === centring ? first + k : -1))));
  });
  face.forEach((id, position) => {
    if (id >= 0) cell[position] = boundaryCellOf(mesh, id);
  });
  const { rowStart, index } = mesh.cellNodes;
  const nodesOf = (position: number) => index.subarray(rowStart[cell[position]], rowStart[cell[position] + 1]);
  return { cell, face, node, index: new TagIndex(tag), highestTag: highest(tag), nodesOf };
}

function highest(tags: Int32Array): number {
  return tags.reduce((a, b) => Math.max(a, b), 0);
}
