import type { Plane } from "./flat-face.js";
import { addScaled, cross, dot, mean, norm, subtract, type Vector } from "./vectors.js";

/** A convex part of a cell or face. A solid has a loop of corners for each side; a line or polygon is a single loop. */
export interface Piece {
  readonly dimension: number;
  readonly loops: readonly (readonly Vector[])[];
}

/** The points, segments, triangles or tetrahedra that make up a piece. */
export function simplicesOf({ dimension, loops }: Piece): Vector[][] {
  const fan = (loop: readonly Vector[]): Vector[][] => loop.slice(2).map((corner, k) => [loop[0], loop[k + 1], corner]);
  if (dimension < 2) return [[...loops[0]]];
  if (dimension === 2) return fan(loops[0]);
  const middle = mean(loops.flat());
  return loops.flatMap(fan).map((triangle) => [middle, ...triangle]);
}

export function simplexMeasure([origin, ...others]: readonly Vector[]): number {
  const [a, b, c] = others.map((corner) => subtract(corner, origin));
  return c ? Math.abs(dot(cross(a, b), c)) / 6 : b ? norm(cross(a, b)) / 2 : a ? norm(a) : 1;
}

export function measureOf(piece: Piece): number {
  return simplicesOf(piece).reduce((sum, simplex) => sum + simplexMeasure(simplex), 0);
}

/** The parts on either side of a plane; undefined unless both are thicker than `tolerance`. */
export function split(piece: Piece, { centre, normal }: Plane, tolerance: number): [Piece, Piece] | undefined {
  const heightOf = (point: Vector): number => {
    const height = dot(subtract(point, centre), normal);
    return Math.abs(height) <= tolerance ? 0 : height;
  };
  const reaches = (side: number): boolean =>
    piece.loops.some((loop) => loop.some((point) => side * heightOf(point) > 0));
  if (!reaches(1) || !reaches(-1)) return undefined;
  const [lower, upper, section]: [Vector[][], Vector[][], Vector[]] = [[], [], []];
  for (const loop of piece.loops) {
    const [below, above]: [Vector[], Vector[]] = [[], []];
    for (const [k, point] of loop.entries()) {
      const next = loop[(k + 1) % loop.length];
      const [height, nextHeight] = [heightOf(point), heightOf(next)];
      if (height <= 0) below.push(point);
      if (height >= 0) above.push(point);
      if (height === 0) section.push(point);
      // A segment is not closed.
      if (height * nextHeight >= 0 || (piece.dimension === 1 && k === 1)) continue;
      const crossing = addScaled(point, height / (height - nextHeight), subtract(next, point));
      for (const list of [below, above, section]) list.push(crossing);
    }
    if (below.length >= piece.dimension) lower.push(below);
    if (above.length >= piece.dimension) upper.push(above);
  }
  const cap = piece.dimension === 3 ? [orderRound(section, normal, tolerance)] : [];
  return [
    { ...piece, loops: [...lower, ...cap] },
    { ...piece, loops: [...upper, ...cap] },
  ];
}

/** Puts the corners of a convex polygon in order, each once. */
function orderRound(points: readonly Vector[], normal: Vector, tolerance: number): Vector[] {
  const middle = mean(points);
  const u = subtract(points[0], middle);
  const v = cross(normal, u);
  const angleOf = (point: Vector): number =>
    Math.atan2(dot(subtract(point, middle), v), dot(subtract(point, middle), u));
  const sorted = points.map((point) => ({ point, angle: angleOf(point) })).sort((a, b) => a.angle - b.angle);
  return sorted
    .map(({ point }) => point)
    .filter((point, k) => k === 0 || norm(subtract(point, sorted[k - 1].point)) > tolerance);
}

/** Gauss's rule of three points on (0, 1), as positions and weights. */
const gauss = [
  [0.5 - Math.sqrt(0.15), 5 / 18],
  [0.5, 8 / 18],
  [0.5 + Math.sqrt(0.15), 5 / 18],
];

export type PointVisitor = (point: Float64Array, weight: number) => void;

/**
 * Visits the points of a rule for a simplex of dimension d, exact to degree 6 − d. The simplex is a cone from its last
 * corner, so the rule is Gauss's along the cone, times the rule for its base.
 */
export function visitSimplex(corners: readonly Vector[], visit: PointVisitor): void {
  const buffer = new Float64Array(3);
  const raise = (point: Vector, weight: number, next: number): void => {
    if (next === corners.length) {
      buffer.set(point);
      visit(buffer, weight);
      return;
    }
    const apex = corners[next];
    for (const [t, share] of gauss)
      raise(addScaled(apex, t, subtract(point, apex)), weight * share * next * t ** (next - 1), next + 1);
  };
  raise(corners[0], simplexMeasure(corners), 1);
}
