import { inputError } from "@arbalest/diagnostics";
import { sharedInt32 } from "@arbalest/threads";
import type { MeshGroup } from "../mesh.js";
import type { PartGroup, Topology } from "./topology.js";

/** Joins the groups of one name, and keeps each member once, where it was first listed. */
export function mergeGroups(partGroups: readonly PartGroup[], topology: Topology): MeshGroup[] {
  const byName = new Map<string, PartGroup[]>();
  for (const group of partGroups) byName.set(group.name, [...(byName.get(group.name) ?? []), group]);
  const taken = new Uint8Array(Math.max(topology.nodeCount, topology.faceNodes.count, topology.cellNodes.count));
  return Array.from(byName.values(), (pieces) => {
    const { name, centring, dimension } = pieces[0];
    const members = sharedInt32(pieces.reduce((sum, piece) => sum + piece.members.length, 0));
    let count = 0;
    for (const piece of pieces) {
      if (piece.dimension !== dimension || piece.centring !== centring) throw mismatch(pieces[0], piece);
      count = appendUntaken(piece.members, taken, members, count);
    }
    for (let k = 0; k < count; k++) taken[members[k]] = 0;
    return { name, centring, dimension, members: members.subarray(0, count) };
  });
}

function appendUntaken(candidates: Int32Array, taken: Uint8Array, members: Int32Array, start: number): number {
  let count = start;
  for (let k = 0; k < candidates.length; k++) {
    if (!taken[candidates[k]]) members[count++] = candidates[k];
    taken[candidates[k]] = 1;
  }
  return count;
}

function mismatch(first: PartGroup, second: PartGroup): Error {
  const holds = ({ dimension, centring, source }: PartGroup): string => `${dimension}D ${centring}s in ${source.name}`;
  return inputError({
    code: "mesh/group-mismatch",
    span: second.source.span,
    message: `${first.name} holds ${holds(first)}, but ${holds(second)}`,
    help: "groups of one name form one region: rename one of them",
  });
}
