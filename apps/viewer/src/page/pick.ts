import { clipLimit, type Scene } from "../scene/build-surface.js";
import type { Surface } from "../scene/surface.js";
import { cross, dot, plus, pointAt, type Vector, withLength } from "../scene/viewpoint.js";

export interface Hit {
  readonly triangle: number;
  readonly point: Vector;
  /** The point's share of each of the triangle's vertices. */
  readonly weights: Vector;
}

/** The nearest drawn triangle on a line of sight. Of overlapping ones in one plane it is the last, which is on top. */
export function pick(
  { slice, viewpoint }: Scene,
  { positions, cells }: Surface,
  origin: Vector,
  direction: Vector,
): Hit | undefined {
  const u = withLength(cross(direction, Math.abs(direction[0]) < 0.5 ? [1, 0, 0] : [0, 1, 0]));
  const v = cross(direction, u);
  const [u0, v0] = [dot(u, origin), dot(v, origin)];
  const across = (k: number) => u[0] * positions[k] + u[1] * positions[k + 1] + u[2] * positions[k + 2] - u0;
  const upward = (k: number) => v[0] * positions[k] + v[1] * positions[k + 1] + v[2] * positions[k + 2] - v0;
  let nearest: Hit | undefined;
  for (let triangle = 0; triangle < cells.length; triangle++) {
    const k = 9 * triangle;
    const ax = across(k);
    const bx = across(k + 3);
    const cx = across(k + 6);
    if (ax * bx > 0 && ax * cx > 0) continue;
    // Seen along the line, the point is inside if the three areas that it makes with the edges have one sign.
    const [ay, by, cy] = [upward(k), upward(k + 3), upward(k + 6)];
    const areas: Vector = [bx * cy - by * cx, cx * ay - cy * ax, ax * by - ay * bx];
    const weights = plus([0, 0, 0], areas, 1 / (areas[0] + areas[1] + areas[2]));
    if (!weights.every((weight) => weight >= 0)) continue;
    const point = weights.reduce<Vector>((sum, w, n) => plus(sum, pointAt(positions, 3 * triangle + n), w), [0, 0, 0]);
    if (slice && point[slice.axis] > clipLimit(slice, viewpoint)) continue;
    const behind = nearest ? dot(plus(point, nearest.point, -1), direction) : 0;
    if (behind <= 1e-6 * viewpoint.diagonal) nearest = { triangle, point, weights };
  }
  return nearest;
}
