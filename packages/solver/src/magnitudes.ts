import type { CsrMatrix } from "@arbalest/sparse";
import type { Blocks, Linearisation } from "./nonlinear-problem.js";
import { firstBeyond, largestAt, sumOfSquares } from "./vector-loops.js";

/** Anything smaller counts as nothing. */
export const negligible = 1e-40;
/** No value may exceed its magnitude by more than this factor. */
export const runawayFactor = 1e10;
const leastOutgrowth = 1e3;

/** One magnitude for each block of a vector, and the measures of the vector that use them. */
export class Magnitudes {
  /** −1 until first set. */
  readonly values: Float64Array;
  /** Rises whenever a value changes. */
  version = 0;
  private remeasure = false;

  constructor(
    private readonly layout: () => Blocks,
    private readonly defaults: { readonly dynamic: boolean; readonly multiplier: number },
  ) {
    this.values = new Float64Array(layout().start.length - 1).fill(-1);
  }

  /** `measure` gives the sum of squares over a block; it is called only where the magnitude needs it. */
  update(measure: (from: number, to: number) => number): void {
    const { start, magnitudes = [] } = this.layout();
    for (let block = 0; block < this.values.length; block++) {
      const { initial, holdFirstStep, ...given } = magnitudes[block] ?? {};
      const isFirst = this.values[block] < 0;
      let magnitude = isFirst ? (initial ?? -1) : this.values[block];
      const follows = (given.dynamic ?? this.defaults.dynamic) && !(isFirst && holdFirstStep);
      if (magnitude < 0 || follows) {
        const count = start[block + 1] - start[block];
        const raw = count > 0 ? Math.sqrt(measure(start[block], start[block + 1]) / count) : 0;
        const factor = given.multiplier ?? this.defaults.multiplier;
        const isFree = magnitude < 0 || (this.remeasure && initial === undefined);
        magnitude = isFree ? raw : Math.min(Math.max(raw, magnitude / factor), magnitude * factor);
      }
      // A variable that is zero everywhere has no size of its own: it starts at 1, and later keeps what it had.
      if (!(magnitude >= negligible && magnitude < Number.POSITIVE_INFINITY)) magnitude = Math.abs(this.values[block]);
      if (magnitude !== this.values[block]) this.version++;
      this.values[block] = magnitude;
    }
    this.remeasure = false;
  }

  /** Measures again each magnitude, other than a given one, that its variable has outgrown by this factor. */
  catchUp(measure: (from: number, to: number) => number, factor: number): boolean {
    if (factor > runawayFactor) return false;
    const { start, magnitudes = [] } = this.layout();
    const { version } = this;
    for (const [block, magnitude] of this.values.entries()) {
      if (magnitude < 0 || magnitudes[block]?.initial !== undefined) continue;
      const raw = Math.sqrt(measure(start[block], start[block + 1]) / (start[block + 1] - start[block]));
      if (!(raw > Math.max(factor, leastOutgrowth) * magnitude)) continue;
      this.values[block] = raw;
      this.version++;
    }
    return this.version !== version;
  }

  /** Lets the dynamic magnitudes that were measured jump to their measured values at the next update. */
  release(): void {
    this.remeasure = true;
  }

  /** rms(vector / M). */
  scaledRms(vector: Float64Array): number {
    const { start } = this.layout();
    let sum = 0;
    for (let block = 0; block < this.values.length; block++) {
      sum += sumOfSquares(vector, start[block], start[block + 1]) / this.values[block] ** 2;
    }
    return vector.length > 0 ? Math.sqrt(sum / vector.length) : 0;
  }

  /** The first index at which the vector is NaN or exceeds `factor` times a magnitude that is set, or −1. */
  firstBeyond(vector: Float64Array, factor: number): number {
    const { start } = this.layout();
    for (let block = 0; block < this.values.length; block++) {
      const bound = this.values[block] > 0 ? factor * this.values[block] : Number.MAX_VALUE;
      const index = firstBeyond(vector, start[block], start[block + 1], bound);
      if (index >= 0) return index;
    }
    return -1;
  }

  /** Where |vector| / M is greatest. */
  largest(vector: Float64Array): { index: number; scaled: number } {
    const { start } = this.layout();
    let best = { index: -1, scaled: 0 };
    for (let block = 0; block < this.values.length; block++) {
      const index = largestAt(vector, start[block], start[block + 1]);
      const scaled = Math.abs(vector[index] / this.values[block]);
      if (index >= 0 && (best.index < 0 || scaled > best.scaled)) best = { index, scaled };
    }
    return best;
  }

  writeReciprocals(out: Float64Array): void {
    const { start } = this.layout();
    for (let block = 0; block < this.values.length; block++) {
      out.fill(1 / this.values[block], start[block], start[block + 1]);
    }
  }
}

/** How much each equation can change when an unknown changes by its magnitude: maxⱼ |∂Fᵢ/∂xⱼ| M(xⱼ). */
export class RowSensitivity {
  readonly values: Float64Array;
  private matrixVersion: number | undefined;
  private magnitudeVersion = -1;

  constructor(size: number) {
    this.values = new Float64Array(size);
  }

  /** Does nothing if neither the matrix nor the magnitudes have changed. A row with a NaN gets infinity. */
  update(jacobian: Linearisation, columnStart: ArrayLike<number>, magnitudes: Magnitudes): void {
    const { matrix, version } = jacobian;
    const isSame = version !== undefined && version === this.matrixVersion;
    if (isSame && magnitudes.version === this.magnitudeVersion) return;
    this.matrixVersion = version;
    this.magnitudeVersion = magnitudes.version;
    const blockStart = Int32Array.from(columnStart);
    for (let from = 0; from < matrix.size; from += rowsPerChunk) {
      const to = Math.min(from + rowsPerChunk, matrix.size);
      largestScaledEntries(matrix, blockStart, magnitudes.values, from, to, this.values);
    }
    jacobian.maximumOverProcesses?.(this.values);
  }
}

const rowsPerChunk = 4096;

function largestScaledEntries(
  { rowStart, column, value }: CsrMatrix,
  blockStart: Int32Array,
  magnitude: Float64Array,
  from: number,
  to: number,
  out: Float64Array,
): void {
  for (let row = from; row < to; row++) {
    let largest = 0;
    // The sum is NaN if any entry is, which a comparison would not notice.
    let sum = 0;
    for (let block = 0, k = rowStart[row], end = rowStart[row + 1]; k < end; block++) {
      for (const blockEnd = blockStart[block + 1], scale = magnitude[block]; k < end && column[k] < blockEnd; k++) {
        const size = Math.abs(value[k]) * scale;
        if (size > largest) largest = size;
        sum += size;
      }
    }
    out[row] = Number.isNaN(sum) ? Number.POSITIVE_INFINITY : largest;
  }
}
