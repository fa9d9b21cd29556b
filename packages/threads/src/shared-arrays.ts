// Zero-filled typed arrays that worker threads see without a copy. Pages that are never touched cost no memory.
import { noteSharedAllocation } from "./memory-pressure.js";

type Allocator = (bytes: number) => ArrayBufferLike;

let allocate: Allocator = (bytes) => new SharedArrayBuffer(bytes);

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
  noteSharedAllocation(bytes);
  return allocate(bytes);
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
