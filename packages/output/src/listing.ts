import type { Centring, Mesh, MeshPart } from "@arbalest/mesh";
import type { MshMesh, PhysicalName } from "@arbalest/msh";
import { isDomainCell, soleNodeOf } from "./shapes.js";

/** The physical groups of each element: element e has one line in a .msh file for each entry from start[e] on. */
export interface GroupLines {
  readonly names: readonly PhysicalName[];
  readonly start: Int32Array;
  readonly group: Int32Array;
  /** Each line's own number, where that may differ from the element's. */
  readonly tag?: Int32Array;
}

/**
 * The elements of a file, each once. One element may stand for a cell, a face and a node of the mesh at the same time:
 * a boundary face is also its boundary cell, and in one dimension a face is also its node. −1 marks what it is not.
 */
export interface Listing extends Readonly<Record<Centring, Int32Array>> {
  /** The file's nodes are the mesh's from here on, one for each tag. */
  readonly firstNode: number;
  readonly nodeTags: Int32Array;
  readonly tag: Int32Array;
  /** Present if the elements keep the groups that they were read with. */
  readonly ownGroups?: GroupLines;
}

class ListingBuilder {
  count = 0;
  private readonly lists: Record<Centring | "tag", Int32Array>;
  private readonly nodeIsListed: Uint8Array;

  constructor(
    private readonly mesh: Mesh,
    capacity: number,
  ) {
    const list = () => new Int32Array(capacity);
    this.lists = { tag: list(), cell: list(), face: list(), node: list() };
    this.nodeIsListed = new Uint8Array(mesh.nodeCount);
  }

  add(tag: number, cell: number, face: number, node: number): number {
    const { lists, count } = this;
    const isNewNode = node >= 0 && this.nodeIsListed[node] === 0;
    if (isNewNode) this.nodeIsListed[node] = 1;
    lists.tag[count] = tag;
    lists.cell[count] = cell;
    lists.face[count] = face;
    lists.node[count] = isNewNode || face < 0 ? node : -1;
    return this.count++;
  }

  addFace(tag: number, face: number): number {
    const up = this.mesh.faceUp[face];
    return this.add(tag, isDomainCell(this.mesh, up) ? -1 : up, face, soleNodeOf(this.mesh, face));
  }

  hasNode(node: number): boolean {
    return this.nodeIsListed[node] === 1;
  }

  close(firstNode: number, nodeTags: Int32Array): Listing {
    const used = (list: Int32Array) => list.subarray(0, this.count);
    const { tag, cell, face, node } = this.lists;
    return { firstNode, nodeTags, tag: used(tag), cell: used(cell), face: used(face), node: used(node) };
  }
}

/**
 * Domain cells, boundary faces, domain faces, then a point for each node that is not a face, numbered from 1.
 * @param parts consecutive parts of the mesh; all of them unless given
 */
export function listElements(mesh: Mesh, parts: readonly MeshPart[] = mesh.parts): Listing {
  const { firstCell = 0, firstFace = 0, firstNode = 0 } = parts[0] ?? {};
  const total = (key: "domainCellCount" | "faceCount" | "nodeCount") => parts.reduce((sum, part) => sum + part[key], 0);
  const [cellCount, faceCount, nodeCount] = [total("domainCellCount"), total("faceCount"), total("nodeCount")];
  const list = new ListingBuilder(mesh, cellCount + faceCount + nodeCount);
  for (let cell = firstCell; cell < firstCell + cellCount; cell++) list.add(list.count + 1, cell, -1, -1);
  addFaces(list, mesh, firstFace, firstFace + faceCount, false);
  addFaces(list, mesh, firstFace, firstFace + faceCount, true);
  const nodeTags = new Int32Array(nodeCount);
  for (let k = 0; k < nodeCount; k++) {
    nodeTags[k] = k + 1;
    if (!list.hasNode(firstNode + k)) list.add(list.count + 1, -1, -1, firstNode + k);
  }
  return list.close(firstNode, nodeTags);
}

function addFaces(list: ListingBuilder, mesh: Mesh, first: number, end: number, inDomain: boolean): void {
  for (let face = first; face < end; face++) {
    if (isDomainCell(mesh, mesh.faceUp[face]) === inDomain) list.addFace(list.count + 1, face);
  }
}

/** A part with the numbers and groups of the file that it was built from, and then the faces that the file lacked. */
export function listSourceElements(mesh: Mesh, part: MeshPart, source: MshMesh): Listing {
  const { origin } = part;
  if (!origin) return listElements(mesh, [part]);
  const { tag } = source.elements;
  const list = new ListingBuilder(mesh, tag.length + part.faceCount);
  const listedAs = {
    cell: new Int32Array(mesh.cellCount).fill(-1),
    face: new Int32Array(mesh.faceCount).fill(-1),
    node: new Int32Array(mesh.nodeCount).fill(-1),
  };
  const listOnce = (line: number): number => {
    const [cell, face, node] = [origin.elementCell[line], origin.elementFace[line], origin.elementNode[line]];
    const [known, element] =
      face >= 0 ? [listedAs.face, face] : cell >= 0 ? [listedAs.cell, cell] : [listedAs.node, node];
    if (element < 0) return -1;
    if (known[element] < 0) {
      known[element] = face >= 0 ? list.addFace(tag[line], face) : list.add(tag[line], cell, -1, node);
    }
    return known[element];
  };
  const elementOfLine = tag.map((_, line) => listOnce(line));
  let lastTag = tag.reduce((highest, number) => Math.max(highest, number), 0);
  for (let face = part.firstFace; face < part.firstFace + part.faceCount; face++) {
    if (listedAs.face[face] < 0) list.addFace(++lastTag, face);
  }

  const nodeTags = new Int32Array(part.nodeCount);
  origin.node.forEach((node, listed) => {
    if (node >= 0) nodeTags[node - part.firstNode] = source.nodeTags[listed];
  });
  return { ...list.close(part.firstNode, nodeTags), ownGroups: sourceLines(source, elementOfLine, list.count) };
}

function sourceLines(source: MshMesh, elementOfLine: Int32Array, elementCount: number): GroupLines {
  const start = new Int32Array(elementCount + 1);
  for (const element of elementOfLine) if (element >= 0) start[element + 1]++;
  for (let element = 0; element < elementCount; element++) start[element + 1] += start[element];
  const next = start.slice();
  const group = new Int32Array(start[elementCount]);
  const tag = new Int32Array(group.length);
  elementOfLine.forEach((element, line) => {
    if (element < 0) return;
    group[next[element]] = source.elements.group[line];
    tag[next[element]++] = source.elements.tag[line];
  });
  return { names: source.physicalNames, start, group, tag };
}

/** The positions in the listing of the elements that have a centring; of all, without one. */
export function selectElements(listing: Listing, only?: Centring): Int32Array {
  const selected = new Int32Array(listing.tag.length);
  const ids = only && listing[only];
  let count = 0;
  for (let element = 0; element < selected.length; element++) {
    if (!ids || ids[element] >= 0) selected[count++] = element;
  }
  return selected.subarray(0, count);
}
