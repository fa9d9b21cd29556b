import type { Region } from "@arbalest/regions";
import { sharedInt32 } from "@arbalest/threads";

/** The row or column of each element: table[element] if there is a table, else offset + element. */
export interface Numbering {
  readonly offset: number;
  readonly table?: Int32Array;
}

/** Numbers a region's members in order, from `first`. A region that can change always gets a table. */
export function numberMembers(region: Region | undefined, first: number): Numbering {
  if (!region) return { offset: first };
  const { members, mask, storage } = region;
  let consecutive = !storage;
  for (let k = 1; consecutive && k < members.length; k++) consecutive = members[k] === members[0] + k;
  if (consecutive) return { offset: first - (members[0] ?? 0) };
  const table = sharedInt32(mask.length);
  for (let k = 0; k < members.length; k++) table[members[k]] = first + k;
  return { offset: 0, table };
}

/** The number of values that a field on this region has. */
export function memberCount(region: Region | undefined): number {
  return region ? region.members.length : 1;
}
