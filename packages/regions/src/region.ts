import type { Centring } from "@arbalest/mesh";
import { sharedInt32, sharedUint8 } from "@arbalest/threads";

/** An ordered set of elements of one centring, on shared memory. */
export class Region {
  /** 1 for each element of the mesh that is a member, else 0. The array stays the same as the members change. */
  readonly mask: Uint8Array;
  members: Int32Array = sharedInt32(0);
  /** Rises whenever the members change. */
  version = 0;

  /**
   * @param name with its angle brackets
   * @param storage for a region that changes during a run, the static one that always contains it
   */
  constructor(
    readonly name: string,
    readonly centring: Centring,
    elementCount: number,
    readonly storage?: Region,
  ) {
    this.mask = sharedUint8(elementCount);
  }

  /** Replaces the members, which must be distinct. */
  assign(members: ArrayLike<number>): this {
    const { mask, members: old } = this;
    let unchanged = old.length === members.length;
    for (let k = 0; unchanged && k < old.length; k++) unchanged = old[k] === members[k];
    if (unchanged) return this;
    const fresh = sharedInt32(members.length);
    fresh.set(members);
    for (let k = 0; k < old.length; k++) mask[old[k]] = 0;
    for (let k = 0; k < fresh.length; k++) mask[fresh[k]] = 1;
    this.members = fresh;
    this.version++;
    return this;
  }
}
