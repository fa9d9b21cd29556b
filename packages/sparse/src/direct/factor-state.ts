import { sharedInt32 } from "@arbalest/threads";
import type { CsrMatrix } from "../csr-matrix.js";
import type { AssemblyTree } from "./assembly-tree.js";
import type { LowerEntries } from "./lower-entries.js";
import type { MemoryPlan } from "./memory-plan.js";
import type { Schedule } from "./schedule.js";
import type { Precision } from "./wasm/instructions.js";

/** All that depends on the pattern and the pairing, and not on the values. */
export interface Analysis {
  readonly tree: AssemblyTree;
  readonly positionOfColumn: Int32Array;
  readonly lowerEntries: LowerEntries;
  readonly schedule: Schedule;
}

/** What became of each front. Delayed pivots make it differ from what the analysis foresaw. */
export interface FrontRecords {
  readonly order: Int32Array;
  readonly pivots: Int32Array;
  /** Integers: the front's rows as indices into y, and then its columns as indices into x, pivots first. */
  readonly labels: Int32Array;
  /** Reals: L and U, as factor-layout.ts describes. */
  readonly lower: Int32Array;
  readonly upper: Int32Array;
  /** Reals: the Schur complement, until the parent has taken it. Delayed rows and columns come first. */
  readonly complement: Int32Array;
}

export function emptyRecords(frontCount: number): FrontRecords {
  const [order, pivots, labels, lower, upper, complement] = Array.from({ length: 6 }, () => sharedInt32(frontCount));
  return { order, pivots, labels, lower, upper, complement };
}

/** The places in `FactorState.progress`. */
export const progress = { spareUsed: 0, outOfSpace: 1 } as const;

/** One factorisation, as all threads see it. */
export interface FactorState extends Analysis {
  readonly matrix: CsrMatrix;
  /** By position. */
  readonly rowScale: Float64Array;
  readonly columnScale: Float64Array;
  readonly precision: Precision;
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
  readonly plan: MemoryPlan;
  readonly fronts: FrontRecords;
  readonly progress: Int32Array;
}

export function realBytesOf(precision: Precision): number {
  return precision === "single" ? 4 : 8;
}

export function realsOf({ precision, memory }: FactorState): Float32Array | Float64Array {
  return precision === "single" ? new Float32Array(memory.buffer) : new Float64Array(memory.buffer);
}
