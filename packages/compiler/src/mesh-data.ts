import type { Problem } from "@arbalest/diagnostics";
import type { Centring, Stencil } from "@arbalest/mesh";
import type { ThreadPool } from "@arbalest/threads";

// Data that generated code reads besides fields. Each source is known by its key, built on first use, and built again
// after the geometry changes. Arrays should be shared: a formula that reads an unshared one runs on one thread.

/** A number for each element: values[stride · element + offset]. */
export interface TableSource {
  readonly key: string;
  readonly centring: Centring;
  readonly stride?: number;
  readonly offset?: number;
  build(pool: ThreadPool): Float64Array | Int32Array | Uint8Array;
}

/** One element for each element. */
export interface MapSource {
  readonly key: string;
  readonly from: Centring;
  readonly to: Centring;
  build(): Int32Array;
  /** Give this if the map can hold −1. Moving from such an element stops the run with this problem. */
  readonly unmapped?: Problem;
}

export interface StencilRequest {
  readonly variant: string;
  /** Nonzero for the rows that are needed; the others may be left empty. Absent if all are needed. */
  readonly centres?: Uint8Array;
}

/** Stencils that are cheaper to build together, such as the kernels of a face. */
export interface StencilFamily {
  readonly key: string;
  /** True if `build` always fills every row, so that finding the needed ones would be wasted. */
  readonly complete?: boolean;
  build(requests: readonly StencilRequest[]): Stencil[];
}

/** A list of elements for each element. From `none` it has a single row. */
export interface StencilSource {
  readonly family: StencilFamily;
  readonly variant: string;
  readonly from: Centring | "none";
  readonly to: Centring;
}

/** The cells that a walk reached. The arrays may be longer than `count`, and are reused by the next walk. */
export interface WalkResult {
  readonly count: number;
  readonly index: Int32Array;
  readonly offset: Float64Array;
  readonly mirror: Uint8Array;
  readonly level: Int32Array;
}

/** A list of cells that is found while the formula runs. `gate` evaluates the loop's gate, if it has one. */
export interface WalkSource {
  readonly key: string;
  /** Each loop gets a walker of its own, so walks can nest. */
  createWalker(): (startCell: number, gate?: (cell: number, face: number) => number) => WalkResult;
}

/** A function of the current element that is not written in terms. It has no derivative. */
export interface Routine {
  readonly key: string;
  readonly centring: Centring;
  /** `memberArgs` holds the per-member arguments of the first member, then those of the second, and so on. */
  evaluate(element: number, args: readonly number[], memberArgs: readonly number[]): number;
}
