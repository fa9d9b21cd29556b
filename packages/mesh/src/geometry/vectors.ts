// Vectors of three numbers, each at some place in an array. For all but the hottest loops.

/** Scales a vector to unit length, and returns the length that it had. */
export function normalise(v: Float64Array, at = 0): number {
  const length = Math.sqrt(dot(v, at, v, at));
  for (let axis = 0; axis < 3; axis++) v[at + axis] /= length;
  return length;
}

export function dot(a: Float64Array, i: number, b: Float64Array, j: number): number {
  return a[i] * b[j] + a[i + 1] * b[j + 1] + a[i + 2] * b[j + 2];
}

/** out = a − b. */
export function subtract(a: Float64Array, i: number, b: Float64Array, j: number, out: Float64Array, at = 0): void {
  for (let axis = 0; axis < 3; axis++) out[at + axis] = a[i + axis] - b[j + axis];
}

/** out = a × b. */
export function cross(a: Float64Array, i: number, b: Float64Array, j: number, out: Float64Array, at = 0): void {
  const x = a[i + 1] * b[j + 2] - a[i + 2] * b[j + 1];
  const y = a[i + 2] * b[j] - a[i] * b[j + 2];
  const z = a[i] * b[j + 1] - a[i + 1] * b[j];
  out[at] = x;
  out[at + 1] = y;
  out[at + 2] = z;
}

/** Takes from v its part along a unit vector. */
export function removePartAlong(v: Float64Array, at: number, unit: Float64Array, j: number): void {
  const along = dot(v, at, unit, j);
  for (let axis = 0; axis < 3; axis++) v[at + axis] -= along * unit[j + axis];
}

export function squaredDistance(a: Float64Array, i: number, b: Float64Array, j: number): number {
  const dx = a[i] - b[j];
  const dy = a[i + 1] - b[j + 1];
  const dz = a[i + 2] - b[j + 2];
  return dx * dx + dy * dy + dz * dz;
}

/** out = the mean position of nodes[first] up to nodes[end]. */
export function meanOfNodes(
  nodeX: Float64Array,
  nodes: Int32Array,
  first: number,
  end: number,
  out: Float64Array,
): void {
  for (let axis = 0; axis < 3; axis++) {
    let sum = 0;
    for (let k = first; k < end; k++) sum += nodeX[3 * nodes[k] + axis];
    out[axis] = sum / (end - first);
  }
}
