// Partial LU of one dense front, with threshold pivoting.
import { type Kernels, tileRows } from "./kernels.js";

/** A pivot is at least this share of the greatest entry in its column; a column without one is delayed. */
const pivotThreshold = 0.01;
/** A diagonal entry that reaches this share is taken without a search. */
const diagonalThreshold = 0.1;

// Block sizes. A packed block of L stays in the second-level cache while it meets a strip of columns.
const panelColumns = 8;
const blockDepth = 192;
const blockRows = 128;
const stripColumns = 384;
export const packedReals = blockDepth * blockRows;

/** The distance between the columns of a front: room for the kernels' zero rows, and no large power of two. */
export function frontStride(order: number, realBytes: number): number {
  const tile = tileRows(realBytes);
  return (Math.ceil(order / tile + 1) | 1) * tile;
}

/** Applies the pivots from `firstPivot` up to `pivotEnd` to the columns from `firstColumn` up to `columnEnd`. */
export type Update = (firstPivot: number, pivotEnd: number, firstColumn: number, columnEnd: number) => void;

/** A view of the front that a thread is working on. */
export class DenseFront {
  at = 0;
  order = 0;
  stride = 0;
  /** The leading rows and columns that are fully summed, and so may hold pivots. */
  private candidates = 0;
  /** Where the labels of the rows are, followed by those of the columns. They move with their rows and columns. */
  private labels = 0;
  private update: Update;

  constructor(
    private readonly kernels: Kernels,
    private readonly reals: Float32Array | Float64Array,
    private readonly integers: Int32Array,
    private readonly packed: number,
  ) {
    this.update = this.updateAlone;
  }

  moveTo(at: number, order: number): void {
    this.at = at;
    this.order = order;
    this.stride = frontStride(order, this.reals.BYTES_PER_ELEMENT);
  }

  /** Eliminates as many candidates as is stable, and returns their number. The rest becomes the Schur complement. */
  factorise(candidates: number, labels: number, update: Update): number {
    this.candidates = candidates;
    this.labels = labels;
    this.update = update;
    let pivots = 0;
    // A column that failed may pass once others have been eliminated.
    for (let before = -1; pivots > before && pivots < candidates; ) {
      before = pivots;
      pivots = this.factoriseColumns(pivots, candidates);
    }
    update(0, pivots, candidates, this.order);
    return pivots;
  }

  /** Returns where the pivots end. The columns from there up to `end` failed, and have had all the pivots applied. */
  private factoriseColumns(first: number, end: number): number {
    if (end - first <= panelColumns) return this.factorisePanel(first, end);
    const middle = first + panelColumns * Math.ceil((end - first) / (2 * panelColumns));
    const firstHalfEnd = this.factoriseColumns(first, middle);
    this.update(first, firstHalfEnd, middle, end);
    const failed = middle - firstHalfEnd;
    for (let k = 0; k < Math.min(failed, end - middle); k++) this.swapColumns(firstHalfEnd + k, end - 1 - k);
    const pivotEnd = this.factoriseColumns(firstHalfEnd, end - failed);
    if (failed > 0) this.update(firstHalfEnd, pivotEnd, end - failed, end);
    return pivotEnd;
  }

  private factorisePanel(first: number, end: number): number {
    const { kernels, at, stride, order } = this;
    let k = first;
    for (let untriedEnd = end; k < untriedEnd; ) {
      const row = this.pivotRow(k);
      if (row < 0) {
        this.swapColumns(k, --untriedEnd);
        continue;
      }
      if (row !== k) this.swapRows(k, row);
      kernels.eliminate(at + k * stride + k, stride, order - k - 1, end - k - 1);
      k++;
    }
    return k;
  }

  /** The row of an acceptable pivot in column k, or −1. */
  private pivotRow(k: number): number {
    const { reals } = this;
    const column = this.at + k * this.stride;
    const greatest = this.kernels.largest(column + k, this.order - k);
    if (!(greatest > 0)) return -1;
    if (Math.abs(reals[column + k]) >= diagonalThreshold * greatest) return k;
    let best = k;
    for (let row = k + 1; row < this.candidates; row++) {
      if (Math.abs(reals[column + row]) > Math.abs(reals[column + best])) best = row;
    }
    return Math.abs(reals[column + best]) >= pivotThreshold * greatest ? best : -1;
  }

  private swapRows(a: number, b: number): void {
    this.swapReals(this.at + a, this.at + b, this.stride);
    this.swapLabels(a, b);
  }

  private swapColumns(a: number, b: number): void {
    this.swapReals(this.at + a * this.stride, this.at + b * this.stride, 1);
    this.swapLabels(this.order + a, this.order + b);
  }

  private swapReals(a: number, b: number, step: number): void {
    const { reals } = this;
    for (let offset = 0, end = this.order * step; offset < end; offset += step) {
      const kept = reals[a + offset];
      reals[a + offset] = reals[b + offset];
      reals[b + offset] = kept;
    }
  }

  private swapLabels(a: number, b: number): void {
    const { integers, labels } = this;
    const kept = integers[labels + a];
    integers[labels + a] = integers[labels + b];
    integers[labels + b] = kept;
  }

  /** An `Update` on this thread. It writes only to the given columns, so threads can take different ones. */
  readonly updateAlone: Update = (firstPivot, pivotEnd, firstColumn, columnEnd) => {
    for (let column = firstColumn; column < columnEnd; column += stripColumns) {
      const columns = Math.min(stripColumns, columnEnd - column);
      for (let pivot = firstPivot; pivot < pivotEnd; pivot += blockDepth) {
        this.updateStrip(pivot, Math.min(pivot + blockDepth, pivotEnd), column, columns);
      }
    }
  };

  /** U₁₂ = L₁₁⁻¹ A₁₂, a tile's height at a time, and then A₂₂ ← A₂₂ − L₂₁ U₁₂. */
  private updateStrip(firstPivot: number, pivotEnd: number, column: number, columns: number): void {
    const { kernels, at, stride, order, packed } = this;
    const tile = tileRows(this.reals.BYTES_PER_ELEMENT);
    const lower = at + firstPivot * stride;
    const strip = at + column * stride;
    for (let row = firstPivot; row < order; ) {
      const rows = row < pivotEnd ? Math.min(tile, pivotEnd - row) : Math.min(blockRows, order - row);
      const depth = Math.min(row, pivotEnd) - firstPivot;
      if (depth > 0) {
        kernels.pack(packed, lower + row, stride, rows, depth);
        kernels.subtractProduct(strip + row, packed, strip + firstPivot, stride, rows, columns, depth);
      }
      if (row < pivotEnd) kernels.solveTile(at + row * stride + row, strip + row, stride, rows, columns);
      row += rows;
    }
  }
}
