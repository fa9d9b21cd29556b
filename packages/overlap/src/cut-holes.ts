import type { Mesh } from "@arbalest/mesh";
import type { FlatFace } from "./flat-face.js";
import { cellAcross, type Grid } from "./grid.js";
import { bounds, type Vector, vectorAt } from "./vectors.js";

/** Where the centres of cells lie, in relation to the grids above their own. */
export interface Cover {
  /** The cell of the highest grid that contains the centre, or −1. */
  readonly above: Int32Array;
  /** 1 where the centre is behind a wall of a higher grid, and so outside the domain. */
  readonly cut: Uint8Array;
}

export function cutHoles(mesh: Mesh, grids: readonly Grid[]): Cover {
  const cover = { above: new Int32Array(mesh.domainCellCount).fill(-1), cut: new Uint8Array(mesh.cellCount) };
  for (let rank = grids.length - 2; rank >= 0; rank--) {
    const higher = grids.slice(rank + 1).reverse();
    findCover(mesh, grids[rank], higher, cover);
    spreadSides(mesh, grids[rank], findSides(mesh, grids[rank], higher, cover), cover);
  }
  return cover;
}

function findCover({ cellX }: Mesh, { cells }: Grid, higher: readonly Grid[], { above, cut }: Cover): void {
  for (const cell of cells) {
    for (const grid of higher) {
      const container = grid.locate(cellX[3 * cell], cellX[3 * cell + 1], cellX[3 * cell + 2]);
      if (container < 0) continue;
      if (cut[container]) cut[cell] = 1;
      else above[cell] = container;
      break;
    }
  }
}

/**
 * Decides for the uncovered cells next to covered ones, and returns them. Such a cell is cut if the way to its covered
 * neighbour enters the higher grids through a wall.
 */
function findSides(mesh: Mesh, { cells, mask }: Grid, higher: readonly Grid[], { above, cut }: Cover): number[] {
  const { rowStart, index } = mesh.cellFaces;
  const decided: number[] = [];
  for (const cell of cells) {
    if (above[cell] >= 0) continue;
    let isDecided = cut[cell] === 1;
    for (let k = rowStart[cell]; k < rowStart[cell + 1] && !cut[cell]; k++) {
      const other = cellAcross(mesh, index[k], cell);
      if (!mask[other] || above[other] < 0 || (mesh.glue && mesh.glue.partner[index[k]] >= 0)) continue;
      const entry = firstEntry(vectorAt(mesh.cellX, cell), vectorAt(mesh.cellX, other), higher, cut);
      if (entry?.isPhysical) cut[cell] = 1;
      isDecided ||= entry !== undefined;
    }
    if (isDecided) decided.push(cell);
  }
  return decided;
}

function firstEntry(from: Vector, to: Vector, grids: readonly Grid[], cut: Uint8Array): FlatFace | undefined {
  const [low, high] = bounds([from, to]);
  let first: FlatFace | undefined;
  let least = Number.POSITIVE_INFINITY;
  for (const face of grids.flatMap((grid) => grid.outlineNear(low, high))) {
    const fraction = cut[face.cell] ? Number.POSITIVE_INFINITY : face.entryAlong(from, to);
    if (fraction < least) first = face;
    least = Math.min(least, fraction);
  }
  return first;
}

/**
 * Gives every other uncovered cell the verdict of the nearest decided one. A flood from the cut cells alone would take
 * the whole grid if a wall had a gap; this way the two sides meet at the gap, and it is reported there.
 */
function spreadSides(mesh: Mesh, { cells, mask }: Grid, decided: readonly number[], { above, cut }: Cover): void {
  if (!decided.some((cell) => cut[cell])) return;
  const { rowStart, index } = mesh.cellFaces;
  const isDecided = new Uint8Array(mesh.domainCellCount);
  const queue = new Int32Array(cells.length);
  queue.set(decided);
  for (const cell of decided) isDecided[cell] = 1;
  for (let next = 0, count = decided.length; next < count; next++) {
    const cell = queue[next];
    for (let k = rowStart[cell]; k < rowStart[cell + 1]; k++) {
      const other = cellAcross(mesh, index[k], cell);
      if (!mask[other] || isDecided[other] || above[other] >= 0) continue;
      isDecided[other] = 1;
      cut[other] = cut[cell];
      queue[count++] = other;
    }
  }
}
