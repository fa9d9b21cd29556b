import { totalmem } from "node:os";
import { runError } from "@arbalest/diagnostics";

/** As much as is known so far of how large a problem is. */
export interface ProblemSize {
  cells?: number;
  unknowns?: number;
}

const allocationFailure =
  /allocation failed|invalid (typed array|array buffer) length|out of memory|could not allocate/i;

/** Turns a failed allocation into a message. Any other error is returned as it is. */
export function explainExhaustion(error: unknown, size: ProblemSize): unknown {
  if (!(error instanceof Error)) return error;
  if (error.name === "FactorSizeError") return tooLarge(size, error.message);
  const isExhaustion = error instanceof RangeError && allocationFailure.test(error.message);
  return isExhaustion
    ? tooLarge(size, `no more could be had with ${gigabytes(process.memoryUsage.rss())} in use`)
    : error;
}

/**
 * Refuses a problem that certainly will not fit. The system hands out pages only as they are first used, so without
 * this the process would be killed with no message.
 */
export function requireMemory(moreBytes: number, size: ProblemSize): void {
  if (moreBytes < 1e8) return;
  const needed = process.memoryUsage.rss() + moreBytes;
  const available = Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY);
  if (needed > available)
    throw tooLarge(size, `it needs at least ${gigabytes(needed)}, and there are ${gigabytes(available)}`);
}

function tooLarge({ cells, unknowns }: ProblemSize, detail: string): Error {
  const counts = [
    ...(cells === undefined ? [] : [`${cells.toLocaleString("en")} cells`]),
    ...(unknowns === undefined ? [] : [`${unknowns.toLocaleString("en")} unknowns`]),
  ];
  const extent = counts.length > 0 ? ` (${counts.join(", ")})` : "";
  return runError({
    code: "run/out-of-memory",
    message: `the problem${extent} is too large for this machine's memory: ${detail}`,
    help: "use a coarser mesh or a symmetry plane, or SOLVER_OPTIONS linearsolver=iterative, which keeps no factors",
    notes: ["a LOCAL takes no memory, while a DERIVED stores its values and its derivatives"],
  });
}

function gigabytes(bytes: number): string {
  return `${(bytes / 1e9).toFixed(1)} GB`;
}
