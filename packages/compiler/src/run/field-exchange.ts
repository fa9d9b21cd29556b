import type { Region } from "@arbalest/regions";
import type { Partition } from "../partition.js";

/** A region's members in order of rank: those of rank r are from start[r] up to start[r + 1]. */
interface Division {
  readonly members: Int32Array;
  readonly start: Int32Array;
}

const singleMember = Int32Array.of(0);

/** Gives every process the values that each has computed for its own elements. */
export class FieldExchange {
  private readonly divisions = new WeakMap<Int32Array, Division>();
  private packed = new Float64Array(0);

  constructor(readonly partition: Partition) {}

  /**
   * The values were computed by the owners of the region's members, or else all by rank 0. Returns whether any process
   * `hasStopped` short of that.
   */
  share(values: Float64Array, region: Region | undefined, byOwners: boolean, hasStopped: boolean): boolean {
    const { rank, size } = this.partition;
    const { members, start } = region && byOwners ? this.divide(region) : this.allOnFirstRank(region);
    // Each rank's values are followed by its flag.
    const packedStart = start.map((first, each) => first + each);
    if (this.packed.length < packedStart[size]) this.packed = new Float64Array(packedStart[size]);
    const packed = this.packed.subarray(0, packedStart[size]);
    pack(values, members, start[rank], start[rank + 1], packed.subarray(rank));
    packed[packedStart[rank + 1] - 1] = hasStopped ? 1 : 0;
    this.partition.gather(packed, packedStart);
    let haveAnyStopped = false;
    for (let each = 0; each < size; each++) {
      if (each !== rank) unpack(packed.subarray(each), members, start[each], start[each + 1], values);
      haveAnyStopped ||= packed[packedStart[each + 1] - 1] > 0;
    }
    return haveAnyStopped;
  }

  private divide({ members, centring }: Region): Division {
    const division =
      this.divisions.get(members) ?? sortByOwner(members, this.partition.owners(centring), this.partition.size);
    this.divisions.set(members, division);
    return division;
  }

  private allOnFirstRank(region: Region | undefined): Division {
    const members = region?.members ?? singleMember;
    return { members, start: new Int32Array(this.partition.size + 1).fill(members.length, 1) };
  }
}

function sortByOwner(members: Int32Array, owner: Int32Array, rankCount: number): Division {
  const start = new Int32Array(rankCount + 1);
  for (let k = 0; k < members.length; k++) start[owner[members[k]] + 1]++;
  for (let rank = 0; rank < rankCount; rank++) start[rank + 1] += start[rank];
  const next = start.slice();
  const sorted = new Int32Array(members.length);
  for (let k = 0; k < members.length; k++) sorted[next[owner[members[k]]]++] = members[k];
  return { members: sorted, start };
}

function pack(values: Float64Array, members: Int32Array, from: number, to: number, packed: Float64Array): void {
  for (let k = from; k < to; k++) packed[k] = values[members[k]];
}

function unpack(packed: Float64Array, members: Int32Array, from: number, to: number, values: Float64Array): void {
  for (let k = from; k < to; k++) values[members[k]] = packed[k];
}
