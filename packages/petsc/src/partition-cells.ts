import type { Mesh } from "@arbalest/mesh";

/** Medians, and the sizes of cuts, are estimated from this many cells. */
const sampleSize = 40_000;
/** A cube of n cells in d dimensions is halved through n^(1 − 1/d) faces. A plane within this factor is good enough. */
const goodCut = 1.5;

/**
 * The part, from 0 up to `partCount`, of each cell. The graph of cells that share a face is bisected again and again,
 * each time by whichever cuts the fewest of its edges: a front grown through the graph, or a plane across an axis.
 * A boundary cell goes with the cell beside it. The result depends on nothing but the mesh.
 */
export function partitionCells(mesh: Mesh, partCount: number): Int32Array {
  const { cellCount, domainCellCount, cellFaces, faceDown } = mesh;
  const part = new Int32Array(cellCount);
  if (partCount === 1) return part;
  const cells = new Int32Array(domainCellCount).map((_, cell) => cell);
  new Bisector(mesh, part).split(cells, 0, partCount);
  for (let cell = domainCellCount; cell < cellCount; cell++) {
    part[cell] = part[faceDown[cellFaces.index[cellFaces.rowStart[cell]]]];
  }
  return part;
}

class Bisector {
  /** The cells with the least keys make the first half. */
  private readonly key: Float64Array;
  private readonly isInFirstHalf: Uint8Array;

  /** While a set of cells is being split, they all have the first of their parts, which no other cell has. */
  constructor(
    private readonly mesh: Mesh,
    private readonly part: Int32Array,
  ) {
    this.key = new Float64Array(mesh.domainCellCount);
    this.isInFirstHalf = new Uint8Array(mesh.domainCellCount);
  }

  split(cells: Int32Array, firstPart: number, partCount: number): void {
    if (partCount === 1 || cells.length < 2) return;
    const firstCount = partCount >> 1;
    const wanted = Math.ceil((cells.length * firstCount) / partCount);
    const sample = sampleOf(cells);
    const cutBy = (rank: () => void): number => {
      rank();
      this.markLeast(cells, sample, wanted);
      return (this.countCutEdges(sample) * cells.length) / sample.length;
    };
    const rankings = [0, 1, 2].map((axis) => () => this.rankAlong(cells, axis));
    const cuts = rankings.map(cutBy);
    if (Math.min(...cuts) > goodCut * cells.length ** (1 - 1 / this.mesh.dimension)) {
      rankings.push(() => void this.rankByGrowth(cells, this.rankByGrowth(cells, cells[0])));
      cuts.push(cutBy(rankings[3]));
    }
    rankings[cuts.indexOf(Math.min(...cuts))]();
    const ordered = this.firstHalfFirst(cells, this.markLeast(cells, sample, wanted));
    for (let k = 0; k < ordered.second.length; k++) this.part[ordered.second[k]] = firstPart + firstCount;
    this.split(ordered.first, firstPart, firstCount);
    this.split(ordered.second, firstPart + firstCount, partCount - firstCount);
  }

  private rankAlong(cells: Int32Array, axis: number): void {
    const { key } = this;
    const { cellX } = this.mesh;
    // Single precision makes the cells of one layer of a grid tie.
    for (let k = 0; k < cells.length; k++) key[cells[k]] = Math.fround(cellX[3 * cells[k] + axis]);
  }

  /** Numbers the cells breadth first from `seed`, and returns the last. */
  private rankByGrowth(cells: Int32Array, seed: number): number {
    const { key, mesh, part } = this;
    const { rowStart, index } = mesh.cellFaces;
    const queue = new Int32Array(cells.length);
    for (let k = 0; k < cells.length; k++) key[cells[k]] = -1;
    queue[0] = seed;
    key[seed] = 0;
    for (let head = 0, tail = 1, unseen = 0; head < cells.length; head++) {
      if (head === tail) {
        // This piece of the graph is used up.
        while (key[cells[unseen]] >= 0) unseen++;
        key[cells[unseen]] = tail;
        queue[tail++] = cells[unseen];
      }
      for (let k = rowStart[queue[head]]; k < rowStart[queue[head] + 1]; k++) {
        const other = cellBeyond(mesh, queue[head], index[k]);
        if (key[other] >= 0 || part[other] !== part[seed]) continue;
        key[other] = tail;
        queue[tail++] = other;
      }
    }
    return queue[cells.length - 1];
  }

  /** Marks about `wanted` cells, those with the least keys, and returns how many. */
  private markLeast(cells: Int32Array, sample: Int32Array, wanted: number): number {
    const { key, isInFirstHalf } = this;
    const keys = Float64Array.from(sample, (cell) => key[cell]).sort();
    const threshold = keys[Math.floor((sample.length * wanted) / cells.length)];
    let marked = 0;
    for (let k = 0; k < cells.length; k++) {
      isInFirstHalf[cells[k]] = key[cells[k]] < threshold ? 1 : 0;
      marked += isInFirstHalf[cells[k]];
    }
    for (let k = 0; k < cells.length && marked < wanted; k++) {
      if (key[cells[k]] !== threshold) continue;
      isInFirstHalf[cells[k]] = 1;
      marked++;
    }
    return marked;
  }

  private countCutEdges(cells: Int32Array): number {
    const { mesh, part, isInFirstHalf } = this;
    const { rowStart, index } = mesh.cellFaces;
    let count = 0;
    for (let i = 0; i < cells.length; i++) {
      const cell = cells[i];
      if (isInFirstHalf[cell] === 0) continue;
      for (let k = rowStart[cell]; k < rowStart[cell + 1]; k++) {
        const other = cellBeyond(mesh, cell, index[k]);
        if (isInFirstHalf[other] === 0 && part[other] === part[cell]) count++;
      }
    }
    return count;
  }

  private firstHalfFirst(cells: Int32Array, firstCount: number): { first: Int32Array; second: Int32Array } {
    const ordered = new Int32Array(cells.length);
    for (let k = 0, first = 0, second = firstCount; k < cells.length; k++) {
      ordered[this.isInFirstHalf[cells[k]] ? first++ : second++] = cells[k];
    }
    return { first: ordered.subarray(0, firstCount), second: ordered.subarray(firstCount) };
  }
}

/** The domain cell beyond one of a cell's faces, through any glue; or else the cell itself. */
function cellBeyond({ domainCellCount, faceDown, faceUp, glue }: Mesh, cell: number, face: number): number {
  const partner = glue ? glue.partner[face] : -1;
  const other = partner >= 0 ? faceDown[partner] : faceDown[face] + faceUp[face] - cell;
  return other >= 0 && other < domainCellCount ? other : cell;
}

/** All the cells if they are few. Multiples of the golden ratio fall in step with no grid. */
function sampleOf(cells: Int32Array): Int32Array {
  if (cells.length <= sampleSize) return cells;
  return new Int32Array(sampleSize).map((_, k) => cells[Math.floor(((k * 0.6180339887) % 1) * cells.length)]);
}
