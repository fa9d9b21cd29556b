export type Vector = [number, number, number];

export const AXIS_NAMES = ["x", "y", "z"];

export const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const cross = (a: Vector, b: Vector): Vector => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];
/** a + factor · b */
export const plus = (a: Vector, b: Vector, factor = 1): Vector => [
  a[0] + factor * b[0],
  a[1] + factor * b[1],
  a[2] + factor * b[2],
];
export const withLength = (a: Vector, length = 1): Vector => plus([0, 0, 0], a, length / (Math.hypot(...a) || 1));
export const pointAt = (x: Float32Array, k: number): Vector => [x[3 * k], x[3 * k + 1], x[3 * k + 2]];

/** The box round a mesh, and the side from which it is first seen. */
export interface Viewpoint {
  readonly low: Vector;
  readonly high: Vector;
  readonly centre: Vector;
  readonly diagonal: number;
  /** For a mesh in a coordinate plane, the axes that point right and up. It is seen square on. */
  readonly plane?: readonly [number, number];
  readonly right: Vector;
  readonly up: Vector;
  readonly towardsEye: Vector;
  /** The size of the box as seen. */
  readonly width: number;
  readonly height: number;
}

export function viewpointOf(x: Float32Array): Viewpoint {
  const low = pointAt(x, 0);
  const high = pointAt(x, 0);
  for (let k = 0; k < x.length; k++) {
    low[k % 3] = Math.min(low[k % 3], x[k]);
    high[k % 3] = Math.max(high[k % 3], x[k]);
  }
  const size = plus(high, low, -1);
  const diagonal = Math.hypot(...size) || 1;
  const normal = size.findLastIndex((side) => side <= 1e-6 * diagonal);
  const plane = normal < 0 ? undefined : ([normal === 0 ? 1 : 0, normal === 2 ? 1 : 2] as const);
  const axis = (k: number): Vector => [k === 0 ? 1 : 0, k === 1 ? 1 : 0, k === 2 ? 1 : 0];
  const towardsEye = plane ? cross(axis(plane[0]), axis(plane[1])) : withLength([0.55, 0.45, 0.8]);
  const right = plane ? axis(plane[0]) : withLength(cross(axis(1), towardsEye));
  const up = cross(towardsEye, right);
  const seen = (direction: Vector) => dot(size, direction.map(Math.abs) as Vector);
  const centre = plus(low, size, 0.5);
  return { low, high, centre, diagonal, plane, right, up, towardsEye, width: seen(right), height: seen(up) };
}
