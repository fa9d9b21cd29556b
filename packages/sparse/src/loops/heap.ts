import { defineTask, type Job, sharedFloat64, type ThreadPool } from "@arbalest/threads";
import { createMemory } from "../direct/wasm/kernel-module.js";
import { type KernelCall, type KernelName, type Kernels, kernelModule } from "./kernels.js";
import { mostChunks, type Split } from "./row-loop.js";

const pageBytes = 2 ** 16;
const alignment = 64;
/** A little under what 32-bit addresses reach, so that no address arithmetic wraps round. */
const greatestCapacity = 2 ** 32 - 2 ** 24;

const kernelNames: KernelName[] = ["multiply", "residual", "substitute", "dot", "weightedDot", "combine", "addThenDot"];

const mostArrays = 9;

interface KernelData {
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
  readonly partialSums: Float64Array;
}

const kernelTask = defineTask<KernelData>(import.meta.url, "sparse/kernel", ({ module, memory, partialSums }) => {
  const kernels = new WebAssembly.Instance(module, { env: { memory } }).exports as Kernels;
  const addresses = new Array<number>(mostArrays).fill(0);
  return (chunk, args) => {
    const [kernel, rows, chunkRows] = [args[0], args[1], args[2]];
    for (let k = 0; k < addresses.length; k++) addresses[k] = args[k + 3];
    const start = chunk * chunkRows;
    partialSums[chunk] = kernels[kernelNames[kernel]](start, Math.min(rows, start + chunkRows), ...addresses);
  };
});

export interface Block {
  readonly address: number;
  readonly bytes: number;
}

/**
 * WebAssembly memory for the arrays of iterative solvers, with the kernels that work on it. Blocks are freed by hand,
 * so that pages, which are slow to touch for the first time, serve again at once.
 */
export class Heap {
  readonly buffer: ArrayBufferLike;
  /** In order of address, and never adjacent. */
  private free: Block[];
  /** Everything from here on is still zero. */
  private touchedEnd = 0;
  private readonly factors: Float64Array;
  private readonly partialSums = sharedFloat64(mostChunks);
  private readonly job: Job;

  /** Untouched capacity costs nothing. If the system refuses it, the heap is as good as empty. */
  constructor(
    readonly capacity: number,
    readonly pool: ThreadPool,
  ) {
    const memory = reserve(Math.max(1, Math.ceil(Math.min(capacity, greatestCapacity) / pageBytes)));
    this.buffer = memory.buffer;
    this.factors = new Float64Array(this.buffer, 0, 2);
    this.free = [{ address: alignment, bytes: this.buffer.byteLength - alignment }];
    this.job = pool.prepare(kernelTask, { module: kernelModule(), memory, partialSums: this.partialSums });
  }

  /** The lowest block that fits, if any does. It is zeroed unless the caller will overwrite it anyway. */
  allocate(wantedBytes: number, isZeroed: boolean): Block | undefined {
    const bytes = alignment * Math.max(1, Math.ceil(wantedBytes / alignment));
    const index = this.free.findIndex((block) => block.bytes >= bytes);
    if (index < 0) return undefined;
    const { address, bytes: available } = this.free[index];
    if (available === bytes) this.free.splice(index, 1);
    else this.free[index] = { address: address + bytes, bytes: available - bytes };
    const dirtyBytes = Math.min(bytes, this.touchedEnd - address);
    if (isZeroed && dirtyBytes > 0) new Int32Array(this.buffer, address, dirtyBytes / 4).fill(0);
    this.touchedEnd = Math.max(this.touchedEnd, address + bytes);
    return { address, bytes };
  }

  release(blocks: readonly Block[]): void {
    const merged: Block[] = [];
    for (const block of [...this.free, ...blocks].sort((a, b) => a.address - b.address)) {
      const last = merged.at(-1);
      if (last && last.address + last.bytes === block.address) {
        merged[merged.length - 1] = { address: last.address, bytes: last.bytes + block.bytes };
      } else merged.push(block);
    }
    this.free = merged;
  }

  holds(arrays: readonly ArrayBufferView[]): boolean {
    return arrays.every((array) => array.buffer === this.buffer);
  }

  run({ name, arrays, factors }: KernelCall, { rows, chunkRows }: Split): number {
    if (factors) this.factors.set(factors);
    const chunkCount = rows > 0 ? Math.ceil(rows / chunkRows) : 0;
    this.job.run(chunkCount, kernelNames.indexOf(name), rows, chunkRows, ...arrays.map((array) => array.byteOffset));
    let sum = 0;
    for (let chunk = 0; chunk < chunkCount; chunk++) sum += this.partialSums[chunk];
    return sum;
  }

  dispose(): void {
    this.job.dispose();
  }
}

function reserve(pages: number): WebAssembly.Memory {
  try {
    return createMemory(pages);
  } catch (error) {
    if (error instanceof RangeError) return createMemory(1);
    throw error;
  }
}
