import type { Mesh } from "@arbalest/mesh";
import { ascending, cellSimplices, cross, dot, fractionAbove, minus, type Point, pointsOfRow } from "./simplices.js";

/** Not positive inside a shape, and close to linear across its surface. */
export type LevelSet = (point: Point) => number;

/** Makes the level set of a shape in its own frame, from its sizes. */
type Shape = (size: Point, level: number) => LevelSet;

const ellipsoid: Shape = (size) => (y) => Math.hypot(y[0] / size[0], y[1] / size[1], y[2] / size[2]) - 0.5;
const box: Shape = (size) => (y) =>
  Math.max(Math.abs(y[0]) - size[0] / 2, Math.abs(y[1]) - size[1] / 2, Math.abs(y[2]) - size[2] / 2);
const cylinder: Shape = (size) => (y) => Math.max(Math.hypot(y[0], y[1]) - size[0] / 2, Math.abs(y[2]) - size[1] / 2);

const gyroid: Shape = (size, level) => (y) => {
  const [a, b, c] = y.map((coordinate, k) => (2 * Math.PI * coordinate) / size[k]);
  return Math.sin(a) * Math.cos(b) + Math.sin(b) * Math.cos(c) + Math.sin(c) * Math.cos(a) - level;
};

function equalSided(shape: Shape): Shape {
  return (size, level) => {
    const side = Math.min(...size);
    return shape([side, side, side], level);
  };
}

export const SHAPES: Readonly<Record<string, Shape>> = {
  sphere: equalSided(ellipsoid),
  circle: equalSided(ellipsoid),
  ellipsoid,
  ellipse: ellipsoid,
  cube: equalSided(box),
  square: equalSided(box),
  box,
  rectangle: box,
  cylinder,
  gyroid,
};

/** Moves a shape to `centre`, and turns it about `axis` by |axis| degrees: Rodrigues' formula turns points back. */
export function placed(shape: LevelSet, centre: Point, axis: Point): LevelSet {
  const degrees = Math.hypot(...axis);
  if (degrees === 0) return (point) => shape(minus(point, centre));
  const unit: Point = [axis[0] / degrees, axis[1] / degrees, axis[2] / degrees];
  const [cos, sin] = [Math.cos((degrees * Math.PI) / 180), Math.sin((degrees * Math.PI) / 180)];
  return (point) => {
    const v = minus(point, centre);
    const [across, along] = [cross(unit, v), dot(unit, v) * (1 - cos)];
    const turned = (k: number): number => v[k] * cos - across[k] * sin + unit[k] * along;
    return shape([turned(0), turned(1), turned(2)]);
  };
}

/** The share of a cell that lies inside a shape, to within about `accuracy`. */
export function fractionInside(mesh: Mesh, cell: number, shape: LevelSet, accuracy: number): number {
  const outline = [...pointsOfRow(mesh.cellNodes, cell, mesh.nodeX), ...pointsOfRow(mesh.cellFaces, cell, mesh.faceX)];
  const values = outline.map(shape);
  if (values.every((value) => value <= 0)) return 1;
  if (values.every((value) => value > 0)) return 0;
  let sum = 0;
  for (const { vertices, share } of cellSimplices(mesh, cell)) {
    sum += shareInside(shape, vertices, vertices.map(shape), share, accuracy);
  }
  return sum;
}

/** How the level set departs from linear at the middles of a simplex's edges, and which edge bends most. */
function bending(shape: LevelSet, vertices: readonly Point[], values: readonly number[]) {
  let sum = 0;
  let worst = { size: -1, ends: [0, 1], middle: vertices[0], value: values[0] };
  for (let i = 0; i < vertices.length; i++) {
    for (let j = 0; j < i; j++) {
      const [a, b] = [vertices[i], vertices[j]];
      const middle: Point = [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2, (a[2] + b[2]) / 2];
      const value = shape(middle);
      const departure = value - (values[i] + values[j]) / 2;
      sum += departure;
      if (Math.abs(departure) > worst.size) worst = { size: Math.abs(departure), ends: [i, j], middle, value };
    }
  }
  // For a quadratic, this is the mean departure over the whole simplex.
  return { mean: (4 * sum) / (vertices.length * (vertices.length + 1)), worst };
}

/** The mean departure is corrected for, so the error that remains is well below this multiple of the estimate. */
const ESTIMATE_MARGIN = 4;

/** Halves a simplex until the surface is nearly a plane in each piece that it crosses. */
function shareInside(
  shape: LevelSet,
  vertices: readonly Point[],
  values: readonly number[],
  share: number,
  accuracy: number,
): number {
  const { mean, worst } = bending(shape, vertices, values);
  const sorted = values.toSorted(ascending);
  const [least, greatest] = [sorted[0], sorted[sorted.length - 1]];
  if (least > 3 * worst.size) return 0;
  if (greatest <= -3 * worst.size) return share;
  // How far the surface may be from the plane, relative to the size of the cell.
  const displacement = (worst.size / (greatest - least + worst.size)) * share ** (1 / (vertices.length - 1));
  if (!(displacement > ESTIMATE_MARGIN * accuracy)) return share * (1 - fractionAbove(sorted, -mean));
  const half = (end: number): number =>
    shareInside(shape, vertices.with(end, worst.middle), values.with(end, worst.value), share / 2, accuracy);
  return half(worst.ends[0]) + half(worst.ends[1]);
}
