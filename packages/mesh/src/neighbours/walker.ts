import type { Mesh } from "../mesh.js";
import { crossedBit, Image, ImageList, mirrorBits } from "./image-list.js";
import { Neighbourhood } from "./neighbourhood.js";

export interface WalkOptions {
  /** Whether a step leads to the cells that share a face, or a node. A gate is asked only about faces. */
  readonly step: "face" | "node";
  /** Lower levels are walked through, but not reported. */
  readonly minLevel?: number;
  readonly maxLevel?: number;
  /** Nonzero for the cells that may be entered. It is read afresh by each walk. */
  readonly mask?: Uint8Array;
}

/** The cells that a walk reached, level by level. The next walk reuses the arrays, which may be longer. */
export interface Walk {
  count: number;
  index: Int32Array;
  /** x, y and z of each cell relative to the start, measured through any glue. */
  offset: Float64Array;
  /** Bit d − 1 is set for an image mirrored in direction d. */
  mirror: Uint8Array;
  level: Int32Array;
}

/** A step from a cell across a face is taken only if this is positive. */
export type Gate = (cell: number, face: number) => number;

/**
 * Walks outwards from a cell. Level 0 is that cell, and level s + 1 holds the cells and images one step from level s
 * that are not in level s − 1 or s.
 */
export function createWalker(mesh: Mesh, options: WalkOptions): (startCell: number, gate?: Gate) => Walk {
  const walker = new Walker(mesh, options);
  return (startCell, gate) => walker.walk(startCell, gate);
}

class Walker {
  private readonly reached: ImageList;
  private readonly near: Neighbourhood | undefined;
  private readonly from = new Image();
  private readonly to = new Image();
  private result = allocateWalk(64);

  constructor(
    private readonly mesh: Mesh,
    private readonly options: WalkOptions,
  ) {
    this.reached = new ImageList(mesh);
    this.near = options.step === "node" ? new Neighbourhood(mesh) : undefined;
  }

  walk(startCell: number, gate: Gate | undefined): Walk {
    const { reached, near, mesh, options } = this;
    // A periodic mesh has no end, so the number of cells is a limit too.
    const lastLevel = Math.min(options.maxLevel ?? mesh.cellCount, mesh.cellCount);
    reached.count = 0;
    reached.push(this.from.reset(startCell));
    for (let entry = 0; entry < reached.count && reached.level[entry] < lastLevel; entry++) {
      if (near) this.stepByNodes(entry, near);
      else this.stepByFaces(entry, gate);
    }
    return this.report(startCell);
  }

  private stepByFaces(entry: number, gate: Gate | undefined): void {
    const { reached, to, mesh } = this;
    const { rowStart, index } = mesh.cellFaces;
    const cell = reached.cell[entry];
    const level = reached.level[entry];
    for (let k = rowStart[cell]; k < rowStart[cell + 1]; k++) {
      reached.read(entry, to).cross(mesh, index[k]);
      if (this.mayEnter(to, level) && (!gate || gate(cell, index[k]) > 0)) reached.push(to, level + 1);
    }
  }

  private stepByNodes(entry: number, near: Neighbourhood): void {
    const { reached, from, to } = this;
    const level = reached.level[entry];
    near.aroundCell(reached.read(entry, from).cell);
    for (let k = 1; k < near.images.count; k++) {
      // The neighbour is placed relative to the cell itself, which we are seeing as an image.
      near.images.read(k, to);
      for (let axis = 0; axis < 3; axis++) to.shift[axis] = from.place(to.shift[axis], axis);
      to.flags = (to.flags ^ from.flags) | (from.flags & crossedBit);
      if (this.mayEnter(to, level)) reached.push(to, level + 1);
    }
  }

  private mayEnter(image: Image, fromLevel: number): boolean {
    return this.options.mask?.[image.cell] !== 0 && !this.reached.has(image, fromLevel - 1);
  }

  private report(startCell: number): Walk {
    const { reached, to } = this;
    const { cellX } = this.mesh;
    const { minLevel = 0 } = this.options;
    if (reached.count > this.result.index.length) this.result = allocateWalk(2 * reached.count);
    const { index, offset, mirror, level } = this.result;
    let count = 0;
    for (let entry = 0; entry < reached.count; entry++) {
      if (reached.level[entry] < minLevel) continue;
      index[count] = reached.read(entry, to).cell;
      mirror[count] = to.flags & mirrorBits;
      level[count] = reached.level[entry];
      for (let axis = 0; axis < 3; axis++) {
        offset[3 * count + axis] = to.place(cellX[3 * to.cell + axis], axis) - cellX[3 * startCell + axis];
      }
      count++;
    }
    this.result.count = count;
    return this.result;
  }
}

function allocateWalk(length: number): Walk {
  const [index, level] = [new Int32Array(length), new Int32Array(length)];
  return { count: 0, index, offset: new Float64Array(3 * length), mirror: new Uint8Array(length), level };
}
