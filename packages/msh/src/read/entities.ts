import { type Cursor, checkCount, readCount } from "./cursor.js";

/** In format 4 an element belongs to an entity of the geometry, and it is the entity that has physical groups. */
export class Entities {
  private readonly groups = new Map<number, readonly number[]>();
  /** Entities that partitioning made: the cuts between partitions, and copies of the neighbours' cells. */
  private readonly cuts = new Set<number>();
  private readonly ghosts = new Set<number>();
  private highestPartitioned = -1;

  constructor(private readonly version: number) {}

  groupsOf(dimension: number, tag: number): readonly number[] {
    return this.groups.get(key(dimension, tag)) ?? [];
  }

  /** Whether its elements would not be in the mesh if that had never been partitioned. */
  isArtefact(dimension: number, tag: number): boolean {
    return this.cuts.has(key(dimension, tag)) || (dimension === this.highestPartitioned && this.ghosts.has(tag));
  }

  read(cursor: Cursor): void {
    for (const [dimension, count] of readCounts(cursor).entries()) {
      for (let k = 0; k < count; k++) this.readBody(cursor, dimension, cursor.int("an entity's tag"));
    }
  }

  readPartitioned(cursor: Cursor): void {
    this.readPartitionCount(cursor, "the number of partitions", 0);
    for (let k = this.readPartitionCount(cursor, "the number of ghost entities", 2); k > 0; k--) {
      this.ghosts.add(cursor.int("a ghost entity's tag"));
      cursor.int("a partition");
    }
    for (const [dimension, count] of readCounts(cursor).entries()) {
      if (count > 0) this.highestPartitioned = dimension;
      for (let k = 0; k < count; k++) this.readPartitionedEntity(cursor, dimension);
    }
  }

  private readPartitionedEntity(cursor: Cursor, dimension: number): void {
    const tag = cursor.int("an entity's tag");
    const parentDimension = cursor.int("the parent's dimension");
    const parentTag = cursor.int("the parent's tag");
    for (let k = this.readPartitionCount(cursor, "a number of partitions", 1); k > 0; k--) cursor.int("a partition");
    this.readBody(cursor, dimension, tag);
    const inherited = this.groupsOf(dimension, parentTag);
    if (parentDimension > dimension) this.cuts.add(key(dimension, tag));
    else if (inherited.length > 0) this.groups.set(key(dimension, tag), inherited);
  }

  private readPartitionCount(cursor: Cursor, what: string, numbersEach: number): number {
    return checkCount(cursor, this.version === 4 ? cursor.int(what) : cursor.size(what), what, numbersEach);
  }

  private readBody(cursor: Cursor, dimension: number, tag: number): void {
    const boxSize = dimension === 0 && this.version > 4 ? 3 : 6;
    for (let k = 0; k < boxSize; k++) cursor.real("a corner of the entity's box");
    const length = readCount(cursor, "the number of physical groups", 1);
    const groups = Array.from({ length }, () => Math.abs(cursor.int("a physical group")));
    this.groups.set(key(dimension, tag), [...new Set(groups)]);
    if (dimension === 0) return;
    for (let k = readCount(cursor, "the number of bounding entities", 1); k > 0; k--) cursor.int("a bounding entity");
  }
}

function key(dimension: number, tag: number): number {
  return 4 * tag + dimension;
}

/** Of points, curves, surfaces and volumes. */
function readCounts(cursor: Cursor): number[] {
  return Array.from({ length: 4 }, () => readCount(cursor, "a number of entities", 5));
}
