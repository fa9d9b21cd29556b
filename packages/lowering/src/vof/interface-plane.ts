import { runError, type Span } from "@arbalest/diagnostics";
import { describeElement, type Mesh } from "@arbalest/mesh";
import { ascending, cellSimplices, dot, fractionAbove, minus, type Point, pointAt, pointsOfRow } from "./simplices.js";

// The interface in a cell is the plane m·(x − x_cell) = d, and the fluid lies on the side to which m points.

export type PlaneMethod = "linearone" | "lineartwo" | "exact" | "exactpiecewise" | "best";

/** What is known about the fluid in a cell. */
export interface Fill {
  /** The fluid fraction. */
  readonly phi: number;
  readonly normal: Point;
  readonly tolerance: number;
}

const BISECTIONS = 52;

function isPure({ phi, tolerance }: Fill): boolean {
  return tolerance >= 0 && (phi < tolerance || phi > 1 - tolerance);
}

function hasBadNormal({ normal }: Fill): boolean {
  return Math.abs(dot(normal, normal) - 1) > 1e-8;
}

function heights(points: readonly Point[], origin: Point, normal: Point): number[] {
  return points.map((point) => dot(normal, minus(point, origin))).sort(ascending);
}

/** The fluid fraction of a cell, as a function of d. */
function fractionByOffset(mesh: Mesh, cell: number, normal: Point): (d: number) => number {
  const centre = pointAt(mesh.cellX, cell);
  const pieces = cellSimplices(mesh, cell).map(({ vertices, share }) => ({
    share,
    s: heights(vertices, centre, normal),
  }));
  return (d) => pieces.reduce((sum, { share, s }) => sum + share * fractionAbove(s, d), 0);
}

/** Finds the two nodes between whose planes the answer lies, then bisects, or interpolates if not `exact`. */
function offsetForFraction(fraction: (d: number) => number, s: readonly number[], phi: number, exact: boolean): number {
  if (phi >= 1) return s[0];
  if (phi <= 0) return s[s.length - 1];
  const upper = s.findIndex((d) => fraction(d) <= phi);
  if (upper <= 0) return upper < 0 ? Number.NaN : s[0];
  let [low, high] = [s[upper - 1], s[upper]];
  if (!exact) return low + ((high - low) * (fraction(low) - phi)) / (fraction(low) - fraction(high));
  for (let step = 0; step < BISECTIONS; step++) {
    const middle = (low + high) / 2;
    if (fraction(middle) > phi) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}

/** The d of a cell's interface: 0 if the cell is pure, or the normal is not a unit vector. */
export function planeOffset(mesh: Mesh, cell: number, fill: Fill, method: PlaneMethod, span: Span): number {
  if (isPure(fill) || hasBadNormal(fill)) return 0;
  const dimension = mesh.cellDimension[cell];
  if (dimension === 0) {
    const message = `cellvofd cannot place an interface in ${describeElement(mesh, "cell", cell)}, which is a point`;
    throw runError({ code: "expression/vof-point-cell", span, message, help: "keep the variable to <domain>" });
  }
  const { phi, normal } = fill;
  const s = heights(pointsOfRow(mesh.cellNodes, cell, mesh.nodeX), pointAt(mesh.cellX, cell), normal);
  const [least, greatest] = [s[0], s[s.length - 1]];
  const inPlaneDomain = dimension === 2 && cell < mesh.domainCellCount;
  if (dimension === 1 || method === "linearone" || (method === "best" && !inPlaneDomain)) {
    return phi * least + (1 - phi) * greatest;
  }
  if (method === "lineartwo") return phi < 0.5 ? (1 - 2 * phi) * greatest : (2 * phi - 1) * least;
  return offsetForFraction(fractionByOffset(mesh, cell, normal), s, phi, method !== "exactpiecewise");
}

/** The interface in the cell that feeds a face. */
export interface UpwindPlane extends Fill {
  readonly hasPhi: boolean;
  readonly d: number;
  readonly centre: Point;
  /** The greatest distance between two nodes of the cell. */
  readonly size: number;
}

/** The fraction of a face that lies in the fluid, taken as linear in d between its lowest and highest nodes. */
export function wettedFraction(mesh: Mesh, face: number, plane: UpwindPlane): number {
  if (plane.hasPhi && isPure(plane)) return plane.phi;
  if (hasBadNormal(plane)) return plane.hasPhi ? plane.phi : 0.5;
  const s = heights(pointsOfRow(mesh.faceNodes, face, mesh.nodeX), plane.centre, plane.normal);
  const [least, greatest] = [s[0], s[s.length - 1]];
  if (plane.d >= greatest) return 0;
  if (plane.d <= least) return 1;
  return greatest - least < plane.tolerance * plane.size ? 0.5 : (greatest - plane.d) / (greatest - least);
}
