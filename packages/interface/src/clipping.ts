export type Point = readonly [number, number];

/** The size of a figure in a plane, and its centroid. */
export interface Figure {
  readonly size: number;
  readonly centre: Point;
}

/** Twice the signed area of a triangle. */
const turn = (a: Point, b: Point, c: Point): number => (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);

/** A segment along the first axis, or a polygon wound either way. */
export function measure(corners: readonly Point[]): Figure {
  return corners.length === 2 ? intersect(corners, corners) : sumOfTriangles(fan(corners));
}

/** What two segments along the first axis, or two polygons, have in common. The polygons need not be convex. */
export function intersect(first: readonly Point[], second: readonly Point[]): Figure {
  if (first.length === 2) {
    const [a, b] = [first, second].map((ends) => ends.map(([x]) => x));
    const from = Math.max(Math.min(...a), Math.min(...b));
    const to = Math.min(Math.max(...a), Math.max(...b));
    return { size: Math.max(0, to - from), centre: [(from + to) / 2, 0] };
  }
  // The triangles of a fan, each with its sign, add up to the polygon.
  return sumOfTriangles(
    fan(first).flatMap((triangle) => {
      const sense = Math.sign(turn(...triangle));
      let piece = sense === 0 ? [] : second;
      for (let k = 0; k < 3; k++) piece = clip(piece, triangle[k], triangle[(k + 1) % 3], sense);
      return fan(sense > 0 ? piece : piece.toReversed());
    }),
  );
}

type Triangle = [Point, Point, Point];

function fan(corners: readonly Point[]): Triangle[] {
  return corners.slice(2).map((corner, k) => [corners[0], corners[k + 1], corner]);
}

function sumOfTriangles(triangles: readonly Triangle[]): Figure {
  let [area, x, y] = [0, 0, 0];
  for (const [a, b, c] of triangles) {
    const own = turn(a, b, c) / 2;
    area += own;
    x += (own * (a[0] + b[0] + c[0])) / 3;
    y += (own * (a[1] + b[1] + c[1])) / 3;
  }
  return { size: Math.abs(area), centre: [x / area, y / area] };
}

/** The part of a polygon to the left (side 1) or right (side −1) of the line from a to b. */
function clip(polygon: readonly Point[], a: Point, b: Point, side: number): Point[] {
  return polygon.flatMap((p, k): Point[] => {
    const q = polygon[(k + 1) % polygon.length];
    const [atP, atQ] = [side * turn(a, b, p), side * turn(a, b, q)];
    const kept = atP >= 0 ? [p] : [];
    if (atP >= 0 === atQ >= 0) return kept;
    const share = atP / (atP - atQ);
    return [...kept, [p[0] + share * (q[0] - p[0]), p[1] + share * (q[1] - p[1])]];
  });
}
