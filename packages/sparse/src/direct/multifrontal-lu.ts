import { onSharedMemory, serialPool, sharedFloat64, sharedInt32 } from "@arbalest/threads";
import type { CsrMatrix } from "../csr-matrix.js";
import { type AssemblyTree, assemblyTree, borderCount, pivotCount } from "./assembly-tree.js";
import { acquireMemory, FactorSizeError, mostFactorBytes, releaseMemory } from "./factor-memory.js";
import { type Analysis, emptyRecords, realBytesOf } from "./factor-state.js";
import { Factors } from "./factors.js";
import { listLowerEntries } from "./lower-entries.js";
import { type Matching, matchRowsToColumns } from "./matching.js";
import { type MemoryPlan, planMemory } from "./memory-plan.js";
import { invert } from "./ordering/graph.js";
import { matrixGraph } from "./ordering/matrix-graph.js";
import { nestedDissection } from "./ordering/nested-dissection.js";
import { type RefinementReport, solveWithRefinement } from "./refinement.js";
import { solveUnscaled } from "./scaled-factors.js";
import { frontFlops, type Schedule, scheduleFronts } from "./schedule.js";
import { approximatesMatrix, checkRegular } from "./singularity.js";
import { checkPattern, type LuEstimate, type LuOptions, type SparseLu } from "./sparse-lu.js";
import type { Precision } from "./wasm/instructions.js";
import { kernelModule } from "./wasm/kernel-module.js";

// Below these numbers of flops, enabling fused multiply-add and waking other threads take longer than they save.
const leastFusedFlops = 1e8;
const leastThreadedFlops = 2e8;

/** The analysis is redone when more than this share of the rows would rather pair with a column of another front. */
const mostStrayRows = 0.05;

/** The general method: nested dissection, and dense fronts in WebAssembly. */
export class MultifrontalLu implements SparseLu {
  estimate!: LuEstimate;
  precision: Precision;
  private tree!: AssemblyTree;
  private schedule!: Schedule;
  /** Completed by the first factorisation, so that an estimate alone costs less. */
  private analysis: Analysis | undefined;
  private matching: Matching;
  private matchedChecksum: number;
  private headroom = 1.5;
  /** Set once single precision has failed on a regular matrix: the next is unlikely to be better conditioned. */
  private needsDouble = false;
  private memory: WebAssembly.Memory | undefined;
  private factors: Factors | undefined;
  private readonly entryCount: number;

  constructor(
    matrix: CsrMatrix,
    private readonly options: LuOptions,
  ) {
    this.precision = options.precision ?? "double";
    this.entryCount = matrix.rowStart[matrix.size];
    this.matching = matchRowsToColumns(matrix, options.layout);
    this.matchedChecksum = checksum(matrix);
    this.analyse(matrix);
  }

  private analyse(matrix: CsrMatrix): void {
    const { layout, pool = serialPool, precision = "double" } = this.options;
    const rowOfColumn = invert(this.matching.columnOfRow);
    const graph = matrixGraph(matrix, rowOfColumn, layout);
    const tree = assemblyTree(graph, nestedDissection(graph, graph.position), rowOfColumn);
    let flops = 0;
    let factorEntries = 0;
    for (let front = 0; front < tree.frontCount; front++) {
      const pivots = pivotCount(tree, front);
      flops += frontFlops(pivots + borderCount(tree, front), pivots);
      factorEntries += pivots * (pivots + 2 * borderCount(tree, front));
    }
    this.tree = tree;
    this.schedule = scheduleFronts(tree, flops < leastThreadedFlops ? 1 : pool.threads);
    this.analysis = undefined;
    this.estimate = { flops, factorEntries, bytes: planMemory(tree, this.schedule, realBytesOf(precision), 1).bytes };
  }

  factorise(matrix: CsrMatrix, precision: Precision = this.options.precision ?? "double"): void {
    checkPattern(matrix, this.tree.rowAt.length, this.entryCount);
    this.dropFactors();
    this.followValues(matrix);
    try {
      const triesSingle = precision === "single" && !this.needsDouble;
      if (triesSingle && approximatesMatrix(this.computeFactors(matrix, "single"))) return;
      checkRegular(this.computeFactors(matrix, "double"));
      this.needsDouble ||= triesSingle;
    } catch (error) {
      this.dropFactors();
      throw error;
    }
  }

  /** Renews the scaling if the values have changed, and the analysis if the old pairing no longer suits them. */
  private followValues(matrix: CsrMatrix): void {
    const sum = checksum(matrix);
    if (sum === this.matchedChecksum) return;
    this.matching = matchRowsToColumns(matrix, this.options.layout);
    this.matchedChecksum = sum;
    if (countStrayRows(this.tree, this.matching) > mostStrayRows * matrix.size) this.analyse(matrix);
  }

  private computeFactors(matrix: CsrMatrix, precision: Precision): Factors {
    const { tree, schedule, matching } = this;
    const pool = schedule.threads > 1 ? (this.options.pool ?? serialPool) : serialPool;
    for (;;) {
      this.dropFactors();
      const plan = this.planWithinLimit(precision);
      this.memory = acquireMemory(plan.bytes, matrix.size, this.memory);
      this.analysis ??= {
        tree,
        schedule,
        positionOfColumn: invert(tree.columnAt, sharedInt32(matrix.size)),
        lowerEntries: listLowerEntries(matrix, tree),
      };
      const state = {
        ...this.analysis,
        matrix: schedule.threads > 1 ? sharedMatrix(matrix) : matrix,
        rowScale: byPosition(withLongRowsDamped(matching.rowScale, matrix), tree.rowAt),
        columnScale: byPosition(matching.columnScale, tree.columnAt),
        precision,
        module: kernelModule(precision, this.estimate.flops >= leastFusedFlops),
        memory: this.memory,
        plan,
        fronts: emptyRecords(tree.frontCount),
        progress: sharedInt32(2),
      };
      this.factors = new Factors(state, pool);
      this.precision = precision;
      if (this.factors.compute()) return this.factors;
      if (plan.bytes > 0.95 * mostFactorBytes) throw new FactorSizeError(matrix.size, mostFactorBytes + 1);
      this.headroom *= 2;
    }
  }

  /** The plan with the present headroom, or with as much as fits. */
  private planWithinLimit(precision: Precision): MemoryPlan {
    const planWith = (headroom: number): MemoryPlan =>
      planMemory(this.tree, this.schedule, realBytesOf(precision), headroom);
    const wanted = planWith(this.headroom);
    if (wanted.bytes <= mostFactorBytes) return wanted;
    return planWith(Math.max(1, (0.999 * mostFactorBytes) / planWith(1).bytes));
  }

  solve(rightHandSide: Float64Array, solution: Float64Array): void {
    solveUnscaled(this.factors, rightHandSide, solution);
  }

  solveRefined(matrix: CsrMatrix, rightHandSide: Float64Array, solution: Float64Array): RefinementReport {
    const solveInPlace = (vector: Float64Array): void => this.solve(vector, vector);
    return solveWithRefinement(matrix, solveInPlace, this.matching.rowScale, rightHandSide, solution);
  }

  private dropFactors(): void {
    this.factors?.dispose();
    this.factors = undefined;
  }

  dispose(): void {
    this.dropFactors();
    if (this.memory) releaseMemory(this.memory);
    this.memory = undefined;
  }
}

/** Tells whether values have been overwritten. To miss a change would only leave the scaling out of date. */
function checksum({ size, rowStart, value }: CsrMatrix): number {
  const words = new Int32Array(value.buffer, value.byteOffset, 2 * rowStart[size]);
  let sum = 0;
  for (let k = 1; k < words.length; k += 2) sum = (Math.imul(sum, 31) + (words[k] >> 16)) | 0;
  return sum;
}

function countStrayRows({ frontCount, pivotStart, rowAt, columnAt }: AssemblyTree, { columnOfRow }: Matching): number {
  const positionOfColumn = invert(columnAt);
  let count = 0;
  for (let front = 0; front < frontCount; front++) {
    for (let position = pivotStart[front]; position < pivotStart[front + 1]; position++) {
      const wanted = positionOfColumn[columnOfRow[rowAt[position]]];
      if (wanted < pivotStart[front] || wanted >= pivotStart[front + 1]) count++;
    }
  }
  return count;
}

/**
 * Elimination gathers the entries of a long row, such as an integral constraint, into ever fewer and larger ones.
 * Scaled like other rows, it would outweigh sound pivots, and have them delayed.
 */
function withLongRowsDamped(rowScale: Float64Array, { size, rowStart }: CsrMatrix): Float64Array {
  const damped = rowScale.slice();
  const meanLength = rowStart[size] / size;
  for (let row = 0; row < size; row++) {
    const length = rowStart[row + 1] - rowStart[row];
    if (length > 10 * meanLength) damped[row] /= 2 ** Math.ceil(Math.log2(length));
  }
  return damped;
}

function byPosition(scale: Float64Array, indexAt: Int32Array): Float64Array {
  const permuted = sharedFloat64(scale.length);
  for (let position = 0; position < scale.length; position++) permuted[position] = scale[indexAt[position]];
  return permuted;
}

function sharedMatrix({ size, rowStart, column, value }: CsrMatrix): CsrMatrix {
  return { size, rowStart: onSharedMemory(rowStart), column: onSharedMemory(column), value: onSharedMemory(value) };
}
