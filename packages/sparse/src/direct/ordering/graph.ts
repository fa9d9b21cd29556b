/** An undirected graph without loops. Vertex v has the neighbours from start[v] up to start[v + 1]. */
export interface Graph {
  readonly size: number;
  readonly start: Int32Array;
  readonly neighbour: Int32Array;
  /** The number of unknowns that each vertex stands for. */
  readonly weight: Int32Array;
}

/** Items sorted into groups: group g has the members from start[g] up to start[g + 1], in rising order. */
export interface Groups {
  readonly start: Int32Array;
  readonly member: Int32Array;
}

/** Turns counts held at 1, 2, … into the starts of consecutive ranges. */
export function accumulate(counts: Int32Array): void {
  for (let k = 1; k < counts.length; k++) counts[k] += counts[k - 1];
}

export function groupBy(groupOf: Int32Array, groupCount: number): Groups {
  const start = new Int32Array(groupCount + 1);
  for (let item = 0; item < groupOf.length; item++) start[groupOf[item] + 1]++;
  accumulate(start);
  const next = start.slice();
  const member = new Int32Array(groupOf.length);
  for (let item = 0; item < groupOf.length; item++) member[next[groupOf[item]]++] = item;
  return { start, member };
}

export function invert(permutation: Int32Array, inverse: Int32Array = new Int32Array(permutation.length)): Int32Array {
  for (let k = 0; k < permutation.length; k++) inverse[permutation[k]] = k;
  return inverse;
}

/** The array itself if it has `length` places, and otherwise a longer copy. */
export function withRoom(array: Int32Array, length: number): Int32Array {
  if (length <= array.length) return array;
  const longer = new Int32Array(Math.max(length, 2 * array.length));
  longer.set(array);
  return longer;
}
