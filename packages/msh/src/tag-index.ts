/** Finds a tag's position in a list, in constant time and in memory that does not depend on how sparse the tags are. */
export class TagIndex {
  private readonly slots: Int32Array;
  /** The shift of a multiplicative hash, or 0 where the tags are dense enough to be the slots themselves. */
  private readonly shift: number;

  /** @param tags not negative; the first of equal tags is the one found */
  constructor(private readonly tags: Int32Array) {
    let highest = 0;
    for (let k = 0; k < tags.length; k++) highest = Math.max(highest, tags[k]);
    const dense = highest <= 4 * tags.length + 64;
    this.shift = dense ? 0 : Math.clz32(tags.length) - 1;
    this.slots = new Int32Array(dense ? highest + 1 : 2 ** (32 - this.shift)).fill(-1);
    for (let k = tags.length - 1; k >= 0; k--) this.slots[dense ? tags[k] : this.slotOf(tags[k])] = k;
  }

  /** −1 if the tag is not listed. */
  positionOf(tag: number): number {
    if (this.shift !== 0) return this.slots[this.slotOf(tag)];
    return tag >= 0 && tag < this.slots.length ? this.slots[tag] : -1;
  }

  private slotOf(tag: number): number {
    const { slots, tags } = this;
    let slot = Math.imul(tag, 0x9e3779b1) >>> this.shift;
    while (slots[slot] >= 0 && tags[slots[slot]] !== tag) slot = (slot + 1) & (slots.length - 1);
    return slot;
  }
}
