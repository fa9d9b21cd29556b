import { upOffset } from "../geometry/face-offsets.js";
import { squaredDistance } from "../geometry/vectors.js";
import { type Mesh, ownerCell } from "../mesh.js";

/** The part of `flags` that holds the mirror signs. */
export const mirrorBits = 7;
/** Set in `flags` once glue has been crossed. Until then an image is the cell itself, where it is. */
export const crossedBit = 8;

/** A cell as seen through glue: a point x of it appears at σ ∘ x + shift, with σ = −1 in each mirrored direction. */
export class Image {
  cell = 0;
  flags = 0;
  readonly shift = new Float64Array(3);

  /** Becomes the cell itself. */
  reset(cell: number): this {
    this.cell = cell;
    this.flags = 0;
    this.shift[0] = this.shift[1] = this.shift[2] = 0;
    return this;
  }

  sign(axis: number): number {
    return this.flags & (1 << axis) ? -1 : 1;
  }

  /** Where a coordinate of one of the cell's points appears. */
  place(coordinate: number, axis: number): number {
    return this.sign(axis) * coordinate + this.shift[axis];
  }

  /** Moves on to the cell across one of this cell's faces. */
  cross(mesh: Mesh, face: number): void {
    const { faceDown, faceUp, glue } = mesh;
    if (!glue || glue.partner[face] < 0) {
      this.cell = faceDown[face] === this.cell ? faceUp[face] : faceDown[face];
      return;
    }
    upOffset(mesh, face, beyond);
    for (let axis = 0; axis < 3; axis++) beyond[axis] = this.place(mesh.faceX[3 * face + axis] + beyond[axis], axis);
    this.cell = faceUp[face];
    this.flags = (this.flags ^ ((1 << glue.reflect[face]) >> 1)) | crossedBit;
    for (let axis = 0; axis < 3; axis++)
      this.shift[axis] = beyond[axis] - this.sign(axis) * mesh.cellX[3 * this.cell + axis];
  }
}

const beyond = new Float64Array(3);

/** A list of images, each with a level, that can tell at once whether it holds one. It is cleared in constant time. */
export class ImageList {
  count = 0;
  cell: Int32Array = new Int32Array(64);
  level: Int32Array = new Int32Array(64);
  private flags: Int32Array = new Int32Array(64);
  private shift = new Float64Array(3 * 64);
  /** The entry before each that has the same cell, or −1. */
  private earlier: Int32Array = new Int32Array(64);
  /** The last entry for each cell. It is stale unless that entry is in the list and has the cell. */
  private readonly latest: Int32Array;

  constructor(private readonly mesh: Mesh) {
    this.latest = new Int32Array(mesh.cellCount);
  }

  read(entry: number, out: Image): Image {
    out.cell = this.cell[entry];
    out.flags = this.flags[entry];
    for (let axis = 0; axis < 3; axis++) out.shift[axis] = this.shift[3 * entry + axis];
    return out;
  }

  push(image: Image, level = 0): void {
    if (this.count === this.cell.length) this.grow();
    const entry = this.count;
    this.earlier[entry] = this.lastEntryOf(image.cell);
    this.latest[image.cell] = entry;
    this.cell[entry] = image.cell;
    this.level[entry] = level;
    this.flags[entry] = image.flags;
    for (let axis = 0; axis < 3; axis++) this.shift[3 * entry + axis] = image.shift[axis];
    this.count++;
  }

  /** Whether the image is in the list, at this level or a later one. */
  has(image: Image, leastLevel = 0): boolean {
    for (
      let entry = this.lastEntryOf(image.cell);
      entry >= 0 && this.level[entry] >= leastLevel;
      entry = this.earlier[entry]
    ) {
      if ((this.flags[entry] | image.flags) === 0) return true;
      if ((this.flags[entry] ^ image.flags) & mirrorBits) continue;
      if (squaredDistance(this.shift, 3 * entry, image.shift, 0) <= squaredSlack(this.mesh, image.cell)) return true;
    }
    return false;
  }

  private lastEntryOf(cell: number): number {
    const entry = this.latest[cell];
    return entry < this.count && this.cell[entry] === cell ? entry : -1;
  }

  private grow(): void {
    const doubled = (values: Int32Array): Int32Array => {
      const longer = new Int32Array(2 * values.length);
      longer.set(values);
      return longer;
    };
    this.cell = doubled(this.cell);
    this.level = doubled(this.level);
    this.flags = doubled(this.flags);
    this.earlier = doubled(this.earlier);
    const shift = new Float64Array(2 * this.shift.length);
    shift.set(this.shift);
    this.shift = shift;
  }
}

/**
 * How far apart two positions of a cell's image may be and still count as one, squared. Glued faces need not fit
 * exactly, so this is generous: a quarter of the way from the cell's centre to its nearest face.
 */
export function squaredSlack(mesh: Mesh, cell: number): number {
  const { rowStart, index } = mesh.cellFaces;
  const owner = ownerCell(mesh, cell);
  let least = Number.POSITIVE_INFINITY;
  for (let k = rowStart[owner]; k < rowStart[owner + 1]; k++) {
    least = Math.min(least, squaredDistance(mesh.faceX, 3 * index[k], mesh.cellX, 3 * owner));
  }
  return least / 16;
}
