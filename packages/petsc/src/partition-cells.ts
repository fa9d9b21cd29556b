import type { Mesh } from "@arbalest/mesh";

/** Medians, and the sizes of cuts, are estimated from this many cells. */
const sampleSize = 10_000;
/** A cube of n cells in d dimensions is halved through n^(1 − 1/d) faces. A plane within this factor is good enough. */
const goodCut = 1.5;
/**
 * A cut that follows the cells' numbers is preferred even if it is this much larger. Each part then reads its own
 * stretch of every array, and multigrid meets the border in one run of rows, which makes it a quarter faster.
 */
const favourForNumbering = 1.2;

/** Cells are put in order by a key, and those that tie by their numbers. */
type Ranking = (cell: number) => number;
/** Tells whether a cell is in the first half. */
type Cut = (cell: number) => boolean;

/**
 * The part, from 0 up to `partCount`, of each cell. The graph of cells that share a face is bisected again and again,
 * each time by whichever cuts the fewest of its edges: the cells' own order, a plane across an axis, or a front grown
 * through the graph. A boundary cell goes with the cell beside it. The result depends on nothing but the mesh.
 */
export function partitionCells(mesh: Mesh, partCount: number): Int32Array {
  const { cellCount, domainCellCount, cellFaces, faceDown } = mesh;
  const part = new Int32Array(cellCount);
  if (partCount === 1) return part;
  const cells = new Int32Array(domainCellCount);
  for (let cell = 0; cell < domainCellCount; cell++) cells[cell] = cell;
  new Bisector(mesh, part).split(cells, 0, partCount);
  for (let cell = domainCellCount; cell < cellCount; cell++) {
    part[cell] = part[faceDown[cellFaces.index[cellFaces.rowStart[cell]]]];
  }
  return part;
}

class Bisector {
  /** When each cell was reached by the last front grown. */
  private readonly arrival: Int32Array;

  /** While a set of cells is being split, they all have the first of their parts, which no other cell has. */
  constructor(
    private readonly mesh: Mesh,
    private readonly part: Int32Array,
  ) {
    this.arrival = new Int32Array(mesh.domainCellCount);
  }

  /** `cells` are in rising order, and are overwritten. */
  split(cells: Int32Array, firstPart: number, partCount: number): void {
    if (partCount === 1 || cells.length < 2) return;
    const firstCount = partCount >> 1;
    const isFirst = this.bestCut(cells, firstCount / partCount);
    const second = new Int32Array(cells.length);
    let [firstSize, secondSize] = [0, 0];
    for (let k = 0; k < cells.length; k++) {
      const cell = cells[k];
      if (isFirst(cell)) cells[firstSize++] = cell;
      else second[secondSize++] = cell;
    }
    for (let k = 0; k < secondSize; k++) this.part[second[k]] = firstPart + firstCount;
    this.split(cells.subarray(0, firstSize), firstPart, firstCount);
    this.split(second.subarray(0, secondSize), firstPart + firstCount, partCount - firstCount);
  }

  private bestCut(cells: Int32Array, share: number): Cut {
    const { cellX, dimension } = this.mesh;
    const sample = sampleOf(cells);
    const cuts: Cut[] = [];
    const sizes: number[] = [];
    const consider = (ranking: Ranking, favour = 1): void => {
      const cut = cutAt(ranking, sample, share);
      cuts.push(cut);
      sizes.push((this.countCutEdges(sample, cut) * cells.length) / sample.length / favour);
    };
    consider(() => 0, favourForNumbering);
    // Single precision makes the cells of one layer of a grid tie.
    for (const axis of [0, 1, 2]) consider((cell) => Math.fround(cellX[3 * cell + axis]));
    if (Math.min(...sizes) > goodCut * cells.length ** (1 - 1 / dimension)) {
      this.growFront(cells, this.growFront(cells, cells[0]));
      consider((cell) => this.arrival[cell]);
    }
    return cuts[sizes.indexOf(Math.min(...sizes))];
  }

  /** Numbers the cells breadth first from `seed`, and returns the last. */
  private growFront(cells: Int32Array, seed: number): number {
    const { arrival, mesh, part } = this;
    const { rowStart, index } = mesh.cellFaces;
    const queue = new Int32Array(cells.length);
    for (let k = 0; k < cells.length; k++) arrival[cells[k]] = -1;
    queue[0] = seed;
    arrival[seed] = 0;
    for (let head = 0, tail = 1, unseen = 0; head < cells.length; head++) {
      if (head === tail) {
        // This piece of the graph is used up.
        while (arrival[cells[unseen]] >= 0) unseen++;
        arrival[cells[unseen]] = tail;
        queue[tail++] = cells[unseen];
      }
      for (let k = rowStart[queue[head]]; k < rowStart[queue[head] + 1]; k++) {
        const other = cellBeyond(mesh, queue[head], index[k]);
        if (arrival[other] >= 0 || part[other] !== part[seed]) continue;
        arrival[other] = tail;
        queue[tail++] = other;
      }
    }
    return queue[cells.length - 1];
  }

  private countCutEdges(cells: Int32Array, isFirst: Cut): number {
    const { mesh, part } = this;
    const { rowStart, index } = mesh.cellFaces;
    let count = 0;
    for (let i = 0; i < cells.length; i++) {
      const cell = cells[i];
      if (!isFirst(cell)) continue;
      for (let k = rowStart[cell]; k < rowStart[cell + 1]; k++) {
        const other = cellBeyond(mesh, cell, index[k]);
        if (part[other] === part[cell] && !isFirst(other)) count++;
      }
    }
    return count;
  }
}

/** The cut that puts this share of the sample, which is in rising order, in the first half. */
function cutAt(keyOf: Ranking, sample: Int32Array, share: number): Cut {
  const place = Math.min(Math.ceil(sample.length * share - 1e-9), sample.length - 1);
  const keys = new Float64Array(sample.length);
  for (let k = 0; k < sample.length; k++) keys[k] = keyOf(sample[k]);
  const sorted = keys.toSorted();
  const pivotKey = sorted[place];
  let at = keys.indexOf(pivotKey);
  for (let tie = sorted.indexOf(pivotKey); tie < place; tie++) at = keys.indexOf(pivotKey, at + 1);
  const pivot = sample[at];
  return (cell) => {
    const key = keyOf(cell);
    return key < pivotKey || (key === pivotKey && cell < pivot);
  };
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
  return new Int32Array(sampleSize).map((_, k) => cells[Math.floor(((k * 0.6180339887) % 1) * cells.length)]).sort();
}
