/** The array itself if it has room for `length` entries, else a copy that is at least half as long again. */
export function withRoom<T extends Uint8Array | Int32Array | Float64Array>(array: T, length: number): T {
  if (length <= array.length) return array;
  const Kind = array.constructor as new (length: number) => T;
  const larger = new Kind(Math.max(length, Math.ceil(1.5 * array.length)));
  larger.set(array);
  return larger;
}

/** The first `length` entries, with no copy: spare room that was never touched takes no memory. */
export function trimmed<T extends Uint8Array | Int32Array | Float64Array>(array: T, length: number): T {
  return array.subarray(0, length) as T;
}
