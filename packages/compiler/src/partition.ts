import type { Centring } from "@arbalest/mesh";

/** The processes that make a run together. All of them must make the same calls in the same order. */
export interface Processes {
  readonly rank: number;
  readonly size: number;
  /** Replaces each entry by its sum over all processes. */
  sum(values: Float64Array): void;
  /** Replaces each entry by its greatest value on any process. None may be NaN. */
  maximum(values: Float64Array): void;
}

/**
 * This process's share of a run that several processes make together. Each holds every field whole, but evaluates
 * formulas only at the elements that it owns, and assembles only their rows. None-centred equations belong to rank 0.
 */
export interface Partition extends Processes {
  /** The rank that owns each element. */
  owners(centring: Centring): Int32Array;
  /** 1 at each element that this process owns, else 0. */
  owned(centring: Centring): Uint8Array;
  /** Rank r gives the entries from start[r] up to start[r + 1], and receives all the others. */
  gather(values: Float64Array, start: Int32Array): void;
}

/** The least of the pairs that the processes have found, by its first number and then its second. */
export function leastPair(processes: Processes, own: readonly [number, number] | undefined): number[] | undefined {
  const found = new Float64Array(3 * processes.size);
  if (own) found.set([1, ...own], 3 * processes.rank);
  processes.sum(found);
  const pairs: number[][] = [];
  for (let k = 0; k < found.length; k += 3) if (found[k] > 0) pairs.push([found[k + 1], found[k + 2]]);
  return pairs.sort((a, b) => a[0] - b[0] || a[1] - b[1])[0];
}
