import type { Centring, Mesh, MeshPart, MeshSource, Polyhedra } from "@arbalest/mesh";
import { type MshElements, type MshExtraSection, type MshMesh, TagIndex } from "@arbalest/msh";
import type { Listing, OutputGroup } from "@arbalest/output";
import { type PolyhedraHeader, recordSection, type SavedRecord } from "./records.js";

// A .msh file merges a run's meshes, lists their faces in another order, and cannot hold polyhedra. A `part` record for
// each mesh lets a restart build it again with the same numbering. Its arrays are:
//   0     the element number of each face
// and, for a mesh that was given by its faces, with nodes, cells and faces counted within the part:
//   1     the element number of each node
//   2, 3  the nodes of each face, in compressed rows
//   4, 5  the owner and the neighbour of each face
//   6…    the members of each group
const FIRST_GROUP_ARRAY = 6;

/** A mesh read back, with the element numbers of a polyhedral one, whose source has none. */
export interface SavedPart {
  readonly source: MeshSource;
  readonly tags?: Record<Centring, Int32Array>;
}

export function* partRecords(
  mesh: Mesh,
  parts: readonly MeshPart[],
  listing: Listing,
  groups: readonly OutputGroup[],
): Iterable<MshExtraSection> {
  for (const part of parts) {
    const header = { name: part.name, nodeCount: part.nodeCount };
    const faceTags = tagsOf(listing, "face", part);
    if (part.origin) {
      yield recordSection("part", header, [faceTags]);
      continue;
    }
    const held = groups.map((group) => ({ ...group, members: localMembers(group, part) }));
    const listed = held.filter(
      ({ members }, k) => members.length > 0 || (part === parts[0] && groups[k].members.length === 0),
    );
    const polyhedra: PolyhedraHeader = {
      dimension: part.dimension as PolyhedraHeader["dimension"],
      firstCellTag: listing.tag[listing.cell.indexOf(part.firstCell)],
      groups: listed.map(({ name, centring }) => ({ name, centring })),
    };
    const arrays = [faceTags, tagsOf(listing, "node", part), ...faceArrays(mesh, part)];
    yield recordSection("part", { ...header, polyhedra }, [...arrays, ...listed.map(({ members }) => members)]);
  }
}

/** The first of a part's elements of one centring, and how many there are. Boundary cells are not among them. */
export function rangeOf(part: MeshPart, centring: Centring): [number, number] {
  if (centring === "cell") return [part.firstCell, part.domainCellCount];
  return centring === "face" ? [part.firstFace, part.faceCount] : [part.firstNode, part.nodeCount];
}

function tagsOf(listing: Listing, centring: Centring, part: MeshPart): Int32Array {
  const [first, count] = rangeOf(part, centring);
  const ids = listing[centring];
  const tags = new Int32Array(count);
  for (let k = 0; k < ids.length; k++)
    if (ids[k] >= first && ids[k] < first + count) tags[ids[k] - first] = listing.tag[k];
  return tags;
}

function localMembers({ centring, members }: OutputGroup, part: MeshPart): Int32Array {
  const [first, count] = rangeOf(part, centring);
  return members.map((member) => member - first).filter((member) => member >= 0 && member < count);
}

function faceArrays(mesh: Mesh, part: MeshPart): Int32Array[] {
  const [first, end] = [part.firstFace, part.firstFace + part.faceCount];
  const { rowStart, index } = mesh.faceNodes;
  const starts = rowStart.slice(first, end + 1).map((start) => start - rowStart[first]);
  const nodes = index.slice(rowStart[first], rowStart[end]).map((node) => node - part.firstNode);
  // The saved nodes are already mirrored if the input transform was, so the faces must be wound to suit.
  if (part.dimension === 3 && mesh.cellSense[part.firstCell] < 0) {
    for (let face = 0; face < part.faceCount; face++) nodes.subarray(starts[face] + 1, starts[face + 1]).reverse();
  }
  const isOpen = (face: number) => mesh.faceUp[face] >= mesh.domainCellCount || (mesh.glue?.partner[face] ?? -1) >= 0;
  const owner = mesh.faceDown.slice(first, end).map((cell) => cell - part.firstCell);
  const neighbour = mesh.faceUp.slice(first, end).map((cell, k) => (isOpen(first + k) ? -1 : cell - part.firstCell));
  return [starts, nodes, owner, neighbour];
}

/**
 * The meshes that a file was written from. `whole` is the file as one source, and gives theirs its name and
 * transform.
 */
export function splitIntoParts(
  whole: MeshSource & { msh: MshMesh },
  records: readonly SavedRecord<"part">[],
): SavedPart[] {
  const { msh, ...common } = whole;
  if (records.length === 0) return [{ source: whole }];
  const isOneGmshMesh = records.length === 1 && !records[0].header.polyhedra;
  const nodeTotal = records.reduce((sum, { header }) => sum + header.nodeCount, 0);
  if (!isOneGmshMesh && nodeTotal !== msh.nodeTags.length) throw records[0].damaged();
  const usedGroups = new Set(msh.elements.group);
  const polyhedralGroups = records.flatMap(({ header }) => header.polyhedra?.groups.map(({ name }) => name) ?? []);
  const emptyGroups = msh.physicalNames.filter(
    ({ tag, name }) => !usedGroups.has(tag) && !polyhedralGroups.includes(name),
  );
  let firstNode = 0;
  return records.map((record) => {
    const { polyhedra, nodeCount } = record.header;
    const [start, end] = [firstNode, isOneGmshMesh ? msh.nodeTags.length : firstNode + nodeCount];
    firstNode = end;
    const coordinates = msh.coordinates.subarray(3 * start, 3 * end);
    const name = records.length > 1 ? `${whole.name} (${record.header.name})` : whole.name;
    if (polyhedra) {
      const { tags, ...shape } = readPolyhedra(record, polyhedra);
      return { source: { ...common, name, polyhedra: { ...shape, coordinates } }, tags };
    }
    const elements = pickLines(msh.elements, facesFirst(msh.elements, start, end, record.integers(0)), start);
    if (elements.nodes.some((node) => node < 0 || node >= end - start)) throw record.damaged();
    const own = new Set(elements.group);
    const physicalNames = [...msh.physicalNames.filter(({ tag }) => own.has(tag)), ...(start === 0 ? emptyGroups : [])];
    const nodeTags = msh.nodeTags.subarray(start, end);
    return { source: { ...common, name, msh: { nodeTags, coordinates, elements, physicalNames } } };
  });
}

function readPolyhedra(record: SavedRecord<"part">, { dimension, firstCellTag, groups }: PolyhedraHeader) {
  const face = record.integers(0);
  const rowStart = record.integers(2, face.length + 1);
  const [owner, neighbour] = [4, 5].map((position) => record.integers(position, face.length));
  const lastCell = owner.reduce((last, cell, k) => Math.max(last, cell, neighbour[k]), -1);
  if (lastCell >= face.length) throw record.damaged();
  const cell = Int32Array.from({ length: lastCell + 1 }, (_, k) => firstCellTag + k);
  const shape: Omit<Polyhedra, "coordinates"> = {
    dimension,
    faceNodes: { rowStart, index: record.integers(3, rowStart[face.length]) },
    owner,
    neighbour,
    groups: groups.map((group, k) => ({ ...group, members: record.integers(FIRST_GROUP_ARRAY + k) })),
  };
  return { ...shape, tags: { cell, face, node: record.integers(1, record.header.nodeCount) } };
}

/**
 * The lines on a range of nodes: first the faces in their own order, since faces are numbered as met, then the
 * rest.
 */
function facesFirst(elements: MshElements, firstNode: number, endNode: number, faceTags: Int32Array): Int32Array {
  const faces = new TagIndex(faceTags.map((tag) => Math.max(tag, 0)));
  const start = new Int32Array(faceTags.length + 2);
  const ranks = elements.tag.map((tag, line) => {
    const node = elements.nodes[elements.nodeStart[line]];
    if (node < firstNode || node >= endNode) return -1;
    const face = faces.positionOf(tag);
    return face >= 0 ? face : faceTags.length;
  });
  for (const rank of ranks) if (rank >= 0) start[rank + 1]++;
  for (let rank = 0; rank <= faceTags.length; rank++) start[rank + 1] += start[rank];
  const lines = new Int32Array(start[faceTags.length + 1]);
  ranks.forEach((rank, line) => {
    if (rank >= 0) lines[start[rank]++] = line;
  });
  return lines;
}

function pickLines(from: MshElements, lines: Int32Array, firstNode: number): MshElements {
  const nodeStart = new Int32Array(lines.length + 1);
  const type = new Uint8Array(lines.length);
  for (let k = 0; k < lines.length; k++) {
    nodeStart[k + 1] = nodeStart[k] + from.nodeStart[lines[k] + 1] - from.nodeStart[lines[k]];
    type[k] = from.type[lines[k]];
  }
  const nodes = new Int32Array(nodeStart[lines.length]);
  for (let k = 0; k < lines.length; k++) {
    const shift = from.nodeStart[lines[k]] - nodeStart[k];
    for (let n = nodeStart[k]; n < nodeStart[k + 1]; n++) nodes[n] = from.nodes[n + shift] - firstNode;
  }
  return {
    type,
    tag: lines.map((line) => from.tag[line]),
    group: lines.map((line) => from.group[line]),
    nodeStart,
    nodes,
  };
}
