import type { Mesh, Stencil } from "@arbalest/mesh";

export type Point = readonly [number, number, number];

/** A segment, triangle or tetrahedron, and its share of a cell's volume. */
export interface Simplex {
  readonly vertices: readonly Point[];
  readonly share: number;
}

export const pointAt = (x: Float64Array, k: number): Point => [x[3 * k], x[3 * k + 1], x[3 * k + 2]];
export const minus = (a: Point, b: Point): Point => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
export const dot = (a: Point, b: Point): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

export function cross(a: Point, b: Point): Point {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

/** The positions of the members of one row of a stencil. */
export function pointsOfRow({ rowStart, index }: Stencil, row: number, x: Float64Array): Point[] {
  return Array.from(index.subarray(rowStart[row], rowStart[row + 1]), (member) => pointAt(x, member));
}

/** A face as it is, or a polygon as a fan of triangles about its centre. */
function faceSimplices(mesh: Mesh, face: number): Point[][] {
  const nodes = pointsOfRow(mesh.faceNodes, face, mesh.nodeX);
  if (nodes.length <= 3) return [nodes];
  return nodes.map((node, k) => [pointAt(mesh.faceX, face), node, nodes[(k + 1) % nodes.length]]);
}

/** Proportional to the length, area or volume. */
function measure([origin, ...others]: readonly Point[]): number {
  const [a, b, c] = others.map((vertex) => minus(vertex, origin));
  if (!b) return Math.hypot(...a);
  return c ? Math.abs(dot(cross(a, b), c)) : Math.hypot(...cross(a, b));
}

/** Splits a cell of at least one dimension by joining its faces to its centre. A boundary cell is just its face. */
export function cellSimplices(mesh: Mesh, cell: number): Simplex[] {
  const { rowStart, index } = mesh.cellFaces;
  const bases = Array.from(index.subarray(rowStart[cell], rowStart[cell + 1])).flatMap((face) =>
    faceSimplices(mesh, face),
  );
  const pieces = cell < mesh.domainCellCount ? bases.map((base) => [pointAt(mesh.cellX, cell), ...base]) : bases;
  const measures = pieces.map(measure);
  const total = measures.reduce((sum, each) => sum + each);
  return pieces.map((vertices, k) => ({ vertices, share: measures[k] / total }));
}

/** The fraction of a simplex in which a linear function exceeds `level`, given its vertex values in rising order. */
export function fractionAbove(values: readonly number[], level: number): number {
  const last = values.length - 1;
  if (level >= values[last]) return 0;
  if (level <= values[0]) return 1;
  if (level >= values[last - 1]) return cornerFraction(values, last, level);
  if (level <= values[1]) return 1 - cornerFraction(values, 0, level);
  // A tetrahedron with two vertices on each side: a and b are their depths, c and d their heights.
  const [a, b, c, d] = [level - values[0], level - values[1], values[2] - level, values[3] - level];
  const above = c * c * d * d + c * d * (c + d) * (a + b) + a * b * (c * c + c * d + d * d);
  return above / ((a + c) * (a + d) * (b + c) * (b + d));
}

/** A plane that cuts off one vertex leaves a simplex whose edges are each a fraction of the whole one's. */
function cornerFraction(values: readonly number[], corner: number, level: number): number {
  let fraction = 1;
  for (let k = 0; k < values.length; k++) {
    if (k !== corner) fraction *= (values[corner] - level) / (values[corner] - values[k]);
  }
  return fraction;
}

export const ascending = (a: number, b: number): number => a - b;
