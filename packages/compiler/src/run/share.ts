import type { Region } from "@arbalest/regions";
import { sharedInt32, sharedUint8 } from "@arbalest/threads";
import type { ElementSet } from "../element-set.js";
import type { Partition } from "../partition.js";
import { type Reach, reachOf } from "../reach.js";

const singleMember = Int32Array.of(0);

/** The members of a region at which this process runs a formula. With no region there is one member, numbered 0. */
export class Share {
  private filtered?: { readonly from: Int32Array; readonly members: Int32Array };

  constructor(
    readonly region: Region | undefined,
    private readonly elements: ElementSet = "all",
  ) {}

  /** The members that the process owns. */
  static owned(region: Region | undefined, partition: Partition | undefined): Share {
    if (!partition) return new Share(region);
    return region ? new Share(region, partition.owned(region.centring)) : Share.ofFirstRank(region, partition);
  }

  /** Everything on rank 0, and nothing on the others. */
  static ofFirstRank(region: Region | undefined, { rank }: Partition): Share {
    return new Share(region, rank === 0 ? "all" : new Uint8Array(region?.mask.length ?? 1));
  }

  get members(): Int32Array {
    const from = this.region?.members ?? singleMember;
    const { elements } = this;
    if (elements === "all") return from;
    if (this.filtered?.from !== from) this.filtered = { from, members: membersWithin(from, elements) };
    return this.filtered.members;
  }

  /** Where the formula can start from; undefined if nowhere. */
  reach(): Reach | undefined {
    const { region, elements } = this;
    if (!region) return this.members.length > 0 ? {} : undefined;
    if (elements === "all") return reachOf(region);
    const { mask } = region.storage ?? region;
    const both = sharedUint8(mask.length);
    for (let element = 0; element < mask.length; element++) both[element] = mask[element] & elements[element];
    return { [region.centring]: both };
  }
}

function membersWithin(members: Int32Array, mask: Uint8Array): Int32Array {
  const kept = sharedInt32(members.length);
  let count = 0;
  for (let k = 0; k < members.length; k++) if (mask[members[k]] !== 0) kept[count++] = members[k];
  return kept.subarray(0, count);
}
