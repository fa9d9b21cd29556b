import { maximumPages, pageBytes } from "./wasm/emitter.js";
import { createMemory } from "./wasm/kernel-module.js";

export const mostFactorBytes = maximumPages * pageBytes;

/** The factors do not fit in one WebAssembly memory, or the system refused that much. */
export class FactorSizeError extends Error {
  override readonly name = "FactorSizeError";

  constructor(
    readonly unknowns: number,
    readonly bytes: number,
  ) {
    const limit = bytes > mostFactorBytes ? "the direct solver can use at most 4 GiB" : "that much is not available";
    super(`the LU factors of ${unknowns} unknowns need at least ${(bytes / 2 ** 30).toFixed(2)} GiB, and ${limit}`);
  }
}

/** A memory is freed only when every thread has collected it, which may take long. Until then it can serve again. */
const released = new Set<WeakRef<WebAssembly.Memory>>();

export function releaseMemory(memory: WebAssembly.Memory): void {
  released.add(new WeakRef(memory));
}

/** The largest released memory, leaving out those far too large: a small user would keep them from being freed. */
function takeReleased(bytes: number): WebAssembly.Memory | undefined {
  let best: WeakRef<WebAssembly.Memory> | undefined;
  let bestBytes = 0;
  for (const reference of released) {
    const size = reference.deref()?.buffer.byteLength;
    if (size === undefined) {
      released.delete(reference);
    } else if (size > bestBytes && size <= 8 * bytes) {
      best = reference;
      bestBytes = size;
    }
  }
  if (best) released.delete(best);
  return best?.deref();
}

/** A memory of at least `bytes`, with any contents: `held` grown if need be, or else one that was released. */
export function acquireMemory(bytes: number, unknowns: number, held?: WebAssembly.Memory): WebAssembly.Memory {
  if (bytes > mostFactorBytes) throw new FactorSizeError(unknowns, bytes);
  const pages = Math.ceil(bytes / pageBytes);
  const memory = held ?? takeReleased(bytes);
  try {
    if (!memory) return createMemory(pages);
    const missing = pages - memory.buffer.byteLength / pageBytes;
    if (missing > 0) memory.grow(missing);
    return memory;
  } catch (error) {
    throw error instanceof RangeError ? new FactorSizeError(unknowns, bytes) : error;
  }
}
