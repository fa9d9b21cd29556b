import { TagIndex } from "../tag-index.js";
import type { Cursor } from "./cursor.js";
import { trimmed, withRoom } from "./grow.js";

/** The nodes read so far. */
export class NodeList {
  tags = new Int32Array(0);
  coordinates = new Float64Array(0);
  count = 0;

  reserve(more: number): void {
    this.tags = withRoom(this.tags, this.count + more);
    this.coordinates = withRoom(this.coordinates, 3 * (this.count + more));
  }

  /** Format 4.1 gives a block's tags before its coordinates, so a tag may be set `ahead` of the next node. */
  setTag(cursor: Cursor, tag: number, ahead = 0): void {
    if (tag < 0) cursor.fail({ code: "msh/range", message: `a node has the negative number ${tag}` });
    this.tags[this.count + ahead] = tag;
  }

  /** Completes the next node. */
  readPosition(cursor: Cursor): void {
    for (let axis = 0; axis < 3; axis++) {
      const x = cursor.real("a coordinate");
      if (!Number.isFinite(x)) {
        cursor.fail({
          code: "msh/coordinate",
          message: `node ${this.tags[this.count]} has the coordinate ${x}`,
          help: "mend the geometry and mesh it again",
        });
      }
      this.coordinates[3 * this.count + axis] = x;
    }
    this.count++;
  }

  /**
   * Drops the spare room, and any node listed again at the same place, as on the borders of partitions.
   * @param onClash called for a tag that stands for two places
   */
  close(onClash: (tag: number) => never): TagIndex {
    const listed = this.count;
    const tags = trimmed(this.tags, listed);
    const index = new TagIndex(tags);
    this.tags = tags;
    this.coordinates = trimmed(this.coordinates, 3 * listed);
    let firstRepeat = 0;
    while (firstRepeat < listed && index.positionOf(tags[firstRepeat]) === firstRepeat) firstRepeat++;
    if (firstRepeat === listed) return index;

    const { coordinates } = this;
    const original = tags.map((tag) => index.positionOf(tag));
    for (let k = 3 * firstRepeat; k < 3 * listed; k++) {
      const node = Math.floor(k / 3);
      if (coordinates[k] !== coordinates[3 * original[node] + (k % 3)]) onClash(tags[node]);
    }
    this.tags = tags.filter((_, node) => original[node] === node);
    this.coordinates = coordinates.filter((_, k) => original[Math.floor(k / 3)] === Math.floor(k / 3));
    this.count = this.tags.length;
    return new TagIndex(this.tags);
  }
}
