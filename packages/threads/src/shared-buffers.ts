import { types } from "node:util";

/**
 * The shared buffers in `data`, or undefined if it holds memory that workers would only get a copy of: they would then
 * read stale values, and their results would be lost.
 */
export function sharedBuffersOf(data: unknown): SharedArrayBuffer[] | undefined {
  const seen = new Set<object>();
  const pending = [data];
  const buffers: SharedArrayBuffer[] = [];
  while (pending.length > 0) {
    const item = pending.pop();
    if (typeof item !== "object" || item === null || seen.has(item)) continue;
    seen.add(item);
    if (ArrayBuffer.isView(item) || item instanceof WebAssembly.Memory) pending.push(item.buffer);
    else if (types.isSharedArrayBuffer(item)) buffers.push(item);
    else if (types.isArrayBuffer(item)) {
      if (item.byteLength > 0) return undefined;
    } else {
      for (const part of item instanceof Map || item instanceof Set ? item : Object.values(item)) pending.push(part);
    }
  }
  return buffers;
}

/** Counts the jobs that use each buffer, to tell when workers have memory to give back. */
export class BufferUses {
  private readonly counts = new WeakMap<SharedArrayBuffer, number>();

  add(buffers: readonly SharedArrayBuffer[]): void {
    for (const buffer of buffers) this.counts.set(buffer, (this.counts.get(buffer) ?? 0) + 1);
  }

  /** Returns the bytes that no job uses any more. */
  remove(buffers: readonly SharedArrayBuffer[]): number {
    let bytes = 0;
    for (const buffer of buffers) {
      const count = (this.counts.get(buffer) ?? 1) - 1;
      this.counts.set(buffer, count);
      if (count === 0) bytes += buffer.byteLength;
    }
    return bytes;
  }
}
