// Overlap is worked out near the edges of grids, where there are few cells, so vectors can be small arrays.

export type Vector = readonly [number, number, number];

export const vectorAt = (values: Float64Array, k: number): Vector => [
  values[3 * k],
  values[3 * k + 1],
  values[3 * k + 2],
];
export const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const norm = (a: Vector): number => Math.sqrt(dot(a, a));
export const subtract = (a: Vector, b: Vector): Vector => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
export const scale = (a: Vector, factor: number): Vector => [factor * a[0], factor * a[1], factor * a[2]];

export function cross(a: Vector, b: Vector): Vector {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

/** a + t b. */
export function addScaled(a: Vector, t: number, b: Vector): Vector {
  return [a[0] + t * b[0], a[1] + t * b[1], a[2] + t * b[2]];
}

export function mean(points: readonly Vector[]): Vector {
  return points.reduce((sum, point) => addScaled(sum, 1 / points.length, point), [0, 0, 0]);
}

/** The least and the greatest coordinates of some points. */
export function bounds(points: readonly Vector[]): [Float64Array, Float64Array] {
  const [low, high] = [Float64Array.from(points[0]), Float64Array.from(points[0])];
  for (const point of points) {
    for (let axis = 0; axis < 3; axis++) {
      low[axis] = Math.min(low[axis], point[axis]);
      high[axis] = Math.max(high[axis], point[axis]);
    }
  }
  return [low, high];
}
