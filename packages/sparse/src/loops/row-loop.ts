import { defineTask, type Task } from "@arbalest/threads";
import type { KernelCall } from "./kernels.js";

export type Operand = object | number;

/** Works on the rows from `start` up to `end`, and returns their share of a sum (0 if there is none). */
type LoopBody<Operands extends Operand[]> = (start: number, end: number, ...operands: Operands) => number;

export interface LoopData {
  readonly operands: Operand[];
  readonly partialSums: Float64Array;
}

/** A loop over rows that threads can share. `Workspace.run` runs it. */
export interface RowLoop<Operands extends Operand[]> {
  readonly body: LoopBody<Operands>;
  readonly task: Task<LoopData>;
  /** The same loop in WebAssembly, which is used if all its arrays lie in the heap. */
  readonly kernel?: (...operands: Operands) => KernelCall;
}

/** How rows are cut into chunks. It never depends on the number of threads, and so neither does any result. */
export interface Split {
  readonly rows: number;
  readonly chunkRows: number;
}

export const mostChunks = 128;

/** Chunks of some tens of microseconds, for a loop that does `work` multiplications in all. */
export function splitRows(rows: number, work = rows): Split {
  const chunkCount = Math.min(mostChunks, Math.max(1, Math.floor(work / 20_000)));
  // An even count suits the most common pool, of two threads.
  return { rows, chunkRows: Math.max(1, Math.ceil(rows / (chunkCount > 1 ? chunkCount & ~1 : 1))) };
}

/**
 * Call at the top level of a module, with its `import.meta.url`. Operands are numbers, shared arrays or records of
 * them.
 */
export function defineLoop<Operands extends Operand[]>(
  moduleUrl: string,
  name: string,
  body: LoopBody<Operands>,
): RowLoop<Operands> {
  const task = defineTask<LoopData>(moduleUrl, `sparse/${name}`, ({ operands, partialSums }) => (chunk, args) => {
    // args: rows, rows per chunk, then this run's values of the operands that are numbers.
    const current = operands.map((operand, k) => (typeof operand === "number" ? args[k + 2] : operand));
    const start = chunk * args[1];
    partialSums[chunk] = body(start | 0, Math.min(args[0], start + args[1]) | 0, ...(current as Operands));
  });
  return { body, task };
}

export function withKernel<Operands extends Operand[]>(
  loop: RowLoop<Operands>,
  kernel: (...operands: NoInfer<Operands>) => KernelCall,
): RowLoop<Operands> {
  return { ...loop, kernel };
}
