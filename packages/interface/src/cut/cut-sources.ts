import type { ElementSource, Mesh, MeshPart, MeshSource, Polyhedra } from "@arbalest/mesh";
import { NodeCopies } from "./node-copies.js";

/**
 * The sources of a mesh, changed so that the mesh built from them is cut open along some interior faces. Each of those
 * becomes two boundary faces, both in the groups that it was in. Cells keep their numbers.
 */
export function cutSources(mesh: Mesh, sources: readonly MeshSource[], isCut: Uint8Array): MeshSource[] {
  return sources.map((source, k) => {
    const part = mesh.parts[k];
    if (!isCut.subarray(part.firstFace, part.firstFace + part.faceCount).includes(1)) return source;
    if ("polyhedra" in source) return { ...source, polyhedra: cutPolyhedra(mesh, part, source.polyhedra, isCut) };
    return part.origin ? { ...source, msh: cutElements(mesh, part.origin, source.msh, isCut) } : source;
  });
}

type Elements = ElementSource["msh"];

/** Compressed rows of nodes: the given ones, then repeats of some. Each takes the nodes of the cell that it is on. */
function rewriteRows(
  start: Int32Array,
  nodes: Int32Array,
  repeated: readonly number[],
  placeIn: (row: number, place: number, isRepeat: boolean) => number,
): { rowStart: Int32Array; index: Int32Array } {
  const count = start.length - 1;
  const rowStart = new Int32Array(count + repeated.length + 1);
  const index = new Int32Array(repeated.reduce((sum, row) => sum + start[row + 1] - start[row], start[count]));
  let size = 0;
  for (let k = 0; k < count + repeated.length; k++) {
    const row = k < count ? k : repeated[k - count];
    for (let at = start[row]; at < start[row + 1]; at++) index[size++] = placeIn(row, nodes[at], k >= count);
    rowStart[k + 1] = size;
  }
  return { rowStart, index };
}

function append(list: ArrayLike<number>, more: readonly number[]): Int32Array {
  const all = new Int32Array(list.length + more.length);
  all.set(list);
  all.set(more, list.length);
  return all;
}

function rowsWhere(count: number, test: (row: number) => boolean): number[] {
  const rows: number[] = [];
  for (let row = 0; row < count; row++) if (test(row)) rows.push(row);
  return rows;
}

function cutElements(mesh: Mesh, origin: NonNullable<MeshPart["origin"]>, msh: Elements, isCut: Uint8Array): Elements {
  const { elementCell, elementFace } = origin;
  const { type, tag, group, nodeStart, nodes } = msh.elements;
  const copies = new NodeCopies(mesh, isCut, origin.node);
  const repeated = rowsWhere(type.length, (line) => isCut[elementFace[line]] === 1);
  const { rowStart, index } = rewriteRows(nodeStart, nodes, repeated, (line, place, isRepeat) => {
    const face = elementFace[line];
    return copies.placeFor(face < 0 ? elementCell[line] : (isRepeat ? mesh.faceUp : mesh.faceDown)[face], place);
  });
  const withRepeats = (list: ArrayLike<number>): Int32Array =>
    append(
      list,
      repeated.map((line) => list[line]),
    );
  const withNewTags = (tags: Int32Array, added: readonly number[]): Int32Array => {
    const highest = tags.reduce((a, b) => Math.max(a, b), 0);
    return append(
      tags,
      added.map((_, k) => highest + 1 + k),
    );
  };
  return {
    physicalNames: msh.physicalNames,
    nodeTags: withNewTags(msh.nodeTags, copies.originals),
    coordinates: copies.extend(msh.coordinates),
    elements: {
      type: Uint8Array.from(withRepeats(type)),
      tag: withNewTags(tag, repeated),
      group: withRepeats(group),
      nodeStart: rowStart,
      nodes: index,
    },
  };
}

function cutPolyhedra(mesh: Mesh, part: MeshPart, polyhedra: Polyhedra, isCut: Uint8Array): Polyhedra {
  const { coordinates, faceNodes, owner, neighbour } = polyhedra;
  // The mesh numbers the nodes that are used, in order.
  const isUsed = new Uint8Array(coordinates.length / 3);
  for (const place of faceNodes.index) isUsed[place] = 1;
  let next = part.firstNode;
  const meshNodes = Int32Array.from(isUsed, (used) => (used ? next++ : -1));
  const copies = new NodeCopies(mesh, isCut, meshNodes);
  const repeated = rowsWhere(owner.length, (face) => isCut[part.firstFace + face] === 1);
  const rows = rewriteRows(faceNodes.rowStart, faceNodes.index, repeated, (face, place, isRepeat) =>
    copies.placeFor(part.firstCell + (isRepeat ? neighbour : owner)[face], place),
  );
  const twins = new Map(repeated.map((face, k) => [face, owner.length + k]));
  for (const twin of twins.values()) rows.index.subarray(rows.rowStart[twin], rows.rowStart[twin + 1]).reverse();
  const neighbours = new Int32Array(owner.length + repeated.length).map((_, face) =>
    face >= owner.length || twins.has(face) ? -1 : neighbour[face],
  );
  const groups = polyhedra.groups.map((group) => {
    const added = group.centring === "face" ? Array.from(group.members).flatMap((face) => twins.get(face) ?? []) : [];
    return { ...group, members: append(group.members, added) };
  });
  const owners = append(
    owner,
    repeated.map((face) => neighbour[face]),
  );
  const { dimension } = polyhedra;
  const moved = copies.extend(coordinates);
  return { dimension, coordinates: moved, faceNodes: rows, owner: owners, neighbour: neighbours, groups };
}
