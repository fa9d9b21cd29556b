// Zero-filled typed arrays that worker threads see without a copy. Pages that are never touched cost no memory.
import { guardExit } from "@arbalest/heap";
import { noteSharedAllocation } from "./memory-pressure.js";

type Allocator = (bytes: number) => ArrayBufferLike;

const onThisProcess: Allocator = (bytes) => new SharedArrayBuffer(bytes);
let allocate = onThisProcess;

/** While `work` runs, shared arrays are made on this allocator's zero-filled memory: for a pool of other processes. */
export function withAllocator<Result>(allocator: Allocator, work: () => Result): Result {
  const usual = allocate;
  allocate = allocator;
  try {
    return work();
  } finally {
    allocate = usual;
  }
}

function sharedBuffer(bytes: number): ArrayBufferLike {
  guardExit();
  noteSharedAllocation(bytes);
  return allocate(bytes);
}

/** The array itself if a pool's workers can see it, and otherwise a copy that they can. */
export function onSharedMemory<Items extends Int32Array | Float64Array>(items: Items): Items {
  if (allocate === onThisProcess && items.buffer instanceof SharedArrayBuffer) return items;
  const copy = items instanceof Int32Array ? sharedInt32(items.length) : sharedFloat64(items.length);
  copy.set(items);
  return copy as Items;
}

export function sharedFloat64(length: number): Float64Array {
  return new Float64Array(sharedBuffer(8 * length));
}

export function sharedFloat32(length: number): Float32Array {
  return new Float32Array(sharedBuffer(4 * length));
}

export function sharedInt32(length: number): Int32Array {
  return new Int32Array(sharedBuffer(4 * length));
}

export function sharedUint8(length: number): Uint8Array {
  return new Uint8Array(sharedBuffer(length));
}
