import type { Preconditioner } from "./krylov/krylov-method.js";
import { defineLoop, type Split, withKernel } from "./loops/row-loop.js";
import { accumulate, entryCount, type LooseMatrix } from "./loops/rows.js";
import type { Workspace } from "./loops/workspace.js";

interface Triangle {
  readonly rowStart: Int32Array;
  readonly column: Int32Array;
  readonly value: Float32Array;
}

/** A ≈ D (I + L)(I + U). L and U hold ratios to a pivot, so single precision has the range for them. */
interface Factors {
  readonly lower: Triangle;
  readonly upper: Triangle;
  readonly inversePivot: Float64Array;
}

const countEntries = defineLoop(
  import.meta.url,
  "ilu count",
  (start, end, { rowStart, column }: LooseMatrix, lowerLengths: Int32Array, upperLengths: Int32Array) => {
    for (let row = start; row < end; row++) {
      let lower = 0;
      let upper = 0;
      for (let k = rowStart[row], last = rowStart[row + 1]; k < last; k++) {
        const j = column[k];
        if (j < row && j >= start) lower++;
        else if (j > row && j < end) upper++;
      }
      lowerLengths[row + 1] = lower;
      upperLengths[row + 1] = upper;
    }
    return 0;
  },
);

/** Copies a row's part of the block into `dense` and its pattern into the triangles, L's in rising order. */
function loadRow(a: LooseMatrix, row: number, start: number, end: number, factors: Factors, dense: Float64Array): void {
  const lowerColumn = factors.lower.column;
  const upperColumn = factors.upper.column;
  const lowerFirst = factors.lower.rowStart[row];
  let lowerNext = lowerFirst;
  let upperNext = factors.upper.rowStart[row];
  dense[row - start] = 0;
  for (let k = a.rowStart[row], last = a.rowStart[row + 1]; k < last; k++) {
    const j = a.column[k];
    if (j < start || j >= end) continue;
    dense[j - start] = a.value[k];
    if (j > row) upperColumn[upperNext++] = j;
    else if (j < row) {
      let place = lowerNext++;
      for (; place > lowerFirst && lowerColumn[place - 1] > j; place--) lowerColumn[place] = lowerColumn[place - 1];
      lowerColumn[place] = j;
    }
  }
}

function magnitudeOfRow({ rowStart, column }: Triangle, row: number, dense: Float64Array, start: number): number {
  let sum = 0;
  for (let k = rowStart[row], last = rowStart[row + 1]; k < last; k++) sum += Math.abs(dense[column[k] - start]);
  return sum;
}

/** Marks the places of the row's entries in `owner`. Returns Σ |a| over its entries that lie in other blocks. */
function markRow(a: LooseMatrix, row: number, start: number, end: number, interiorSize: number, owner: Int32Array) {
  let outside = 0;
  for (let k = a.rowStart[row], last = a.rowStart[row + 1]; k < last; k++) {
    const j = a.column[k];
    if (j >= start && j < end) owner[j - start] = row;
    else if (j < interiorSize) outside += Math.abs(a.value[k]);
  }
  return outside;
}

// Scratch of this thread: the row being eliminated, by column, and which row last had an entry in each column.
let denseRow = new Float64Array(0);
let ownerOfColumn = new Int32Array(0);

const factorise = defineLoop(
  import.meta.url,
  "ilu factorise",
  (start, end, a: LooseMatrix, factors: Factors, damping: number) => {
    const { rowStart: lowerStart, column: lowerColumn, value: lowerValue } = factors.lower;
    const { rowStart: upperStart, column: upperColumn, value: upperValue } = factors.upper;
    const { inversePivot } = factors;
    if (denseRow.length < end - start)
      [denseRow, ownerOfColumn] = [new Float64Array(end - start), new Int32Array(end - start)];
    const dense = denseRow;

    const owner = ownerOfColumn.fill(-1, 0, end - start);
    for (let row = start; row < end; row++) {
      loadRow(a, row, start, end, factors, dense);
      const diagonal = dense[row - start];
      let dropped = markRow(a, row, start, end, inversePivot.length, owner);
      owner[row - start] = row;
      const lowerEnd = lowerStart[row + 1];
      for (let k = lowerStart[row]; k < lowerEnd; k++) {
        const j = lowerColumn[k];
        const multiplier = dense[j - start];
        for (let m = upperStart[j], last = upperStart[j + 1]; m < last; m++) {
          const place = upperColumn[m] - start;
          if (owner[place] === row) dense[place] -= multiplier * upperValue[m];
          else dropped += Math.abs(multiplier * upperValue[m]);
        }
      }
      let pivot = dense[row - start] + damping * dropped;
      if (damping > 0) {
        // A pivot far below the rest of its row would let the substitutions grow from row to row.
        const [left, right] = [
          magnitudeOfRow(factors.lower, row, dense, start),
          magnitudeOfRow(factors.upper, row, dense, start),
        ];
        pivot = Math.max(pivot, 0.5 * Math.max(left, right));
      }
      const inverse = 1 / (pivot > 0.02 * Math.abs(diagonal) ? pivot : Math.abs(diagonal) || 1);
      inversePivot[row] = inverse;
      for (let k = lowerStart[row]; k < lowerEnd; k++) lowerValue[k] = inverse * dense[lowerColumn[k] - start];
      for (let k = upperStart[row]; k < upperStart[row + 1]; k++)
        upperValue[k] = inverse * dense[upperColumn[k] - start];
    }
    return 0;
  },
);

function substituteForward(start: number, end: number, factors: Factors, b: Float64Array, x: Float64Array): void {
  const { rowStart, column, value } = factors.lower;
  const { inversePivot } = factors;
  for (let row = start, k = rowStart[start]; row < end; row++) {
    let sum = b[row] * inversePivot[row];
    for (const last = rowStart[row + 1]; k < last; k++) sum -= value[k] * x[column[k]];
    x[row] = sum;
  }
}

function substituteBack(start: number, end: number, { rowStart, column, value }: Triangle, x: Float64Array): void {
  for (let row = end - 1, k = rowStart[end] - 1; row >= start; row--) {
    let sum = x[row];
    for (const first = rowStart[row]; k >= first; k--) sum -= value[k] * x[column[k]];
    x[row] = sum;
  }
}

const substitute = defineLoop(
  import.meta.url,
  "ilu substitute",
  (start, end, factors: Factors, b: Float64Array, x: Float64Array) => {
    substituteForward(start, end, factors, b, x);
    substituteBack(start, end, factors.upper, x);
    return 0;
  },
);

const substituteLoop = withKernel(substitute, ({ lower, upper, inversePivot }, b, x) => ({
  name: "substitute",
  arrays: [lower.rowStart, lower.column, lower.value, upper.rowStart, upper.column, upper.value, inversePivot, b, x],
}));

function triangleWithRowLengths(lengths: Int32Array, workspace: Workspace): Triangle {
  const entries = accumulate(lengths);
  return { rowStart: lengths, column: workspace.int32(entries, "any"), value: workspace.float32(entries, "any") };
}

/** A power of two, so that threads get even shares, and few, because every cut weakens the factorisation. */
function blockCount(entries: number): number {
  if (entries < 60_000) return 1;
  return 2 ** Math.min(5, Math.max(1, Math.floor(Math.log2(entries / 60_000) / 2) + 1));
}

/**
 * ILU(0) of diagonal blocks, which threads work on side by side. The rows from `interiorSize` on (global constraints,
 * which have no useful diagonal) are left out, and get no correction. The share `damping` of the magnitude of
 * all that a row drops is added to its pivot (Wittum's ILU_β), which keeps the factors of a non-M-matrix stable.
 */
export class IncompleteLu implements Preconditioner {
  private readonly factors: Factors;
  private readonly blocks: Split;

  constructor(
    { matrix, interiorSize }: { readonly matrix: LooseMatrix; readonly interiorSize: number },
    damping: number,
    private readonly workspace: Workspace,
  ) {
    this.blocks = { rows: interiorSize, chunkRows: Math.ceil(interiorSize / blockCount(entryCount(matrix))) };
    const [lowerLengths, upperLengths] = [workspace.int32(interiorSize + 1), workspace.int32(interiorSize + 1)];
    workspace.run(countEntries, this.blocks, matrix, lowerLengths, upperLengths);
    this.factors = {
      lower: triangleWithRowLengths(lowerLengths, workspace),
      upper: triangleWithRowLengths(upperLengths, workspace),
      inversePivot: workspace.float64(interiorSize, "any"),
    };
    workspace.run(factorise, this.blocks, matrix, this.factors, damping);
  }

  /** The two arrays may be the same. */
  apply(residual: Float64Array, correction: Float64Array): void {
    this.workspace.run(substituteLoop, this.blocks, this.factors, residual, correction);
    correction.fill(0, this.blocks.rows);
  }
}
