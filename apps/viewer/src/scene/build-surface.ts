import { type Surface, SurfaceBuilder } from "./surface.js";
import type { Centring, Rows, ViewMesh } from "./view-data.js";
import { cross, plus, pointAt, type Vector, type Viewpoint, withLength } from "./viewpoint.js";

/** Cuts away what lies beyond `at` along an axis. */
export interface Slice {
  readonly axis: number;
  readonly at: number;
}

export interface Scene {
  readonly mesh: ViewMesh;
  readonly x: Float32Array;
  readonly viewpoint: Viewpoint;
  readonly centring: Centring;
  /** From `visibility`. */
  readonly shown: Uint8Array;
  readonly slice?: Slice;
}

/**
 * 1 for each cell that is drawn, followed by the same for each face that shows a face field. Holes are not drawn.
 * Nor are solids where a cell or face field has no value, since they would hide the places where it has.
 */
export function visibility(mesh: ViewMesh, centring: Centring, values: Float32Array, holes?: Uint8Array): Uint8Array {
  const cellCount = mesh.cellDimension.length;
  const shown = new Uint8Array(cellCount + (centring === "face" ? mesh.faceDown.length : 0));
  for (let cell = 0; cell < cellCount; cell++) {
    const inTheWay = centring === "face" || (centring === "cell" && Number.isNaN(values[cell]));
    shown[cell] = holes?.[cell] === 1 || (inTheWay && mesh.cellDimension[cell] === 3) ? 0 : 1;
  }
  for (let face = 0; face < shown.length - cellCount; face++) {
    shown[cellCount + face] = Number.isNaN(values[face]) || holes?.[mesh.faceDown[face]] === 1 ? 0 : 1;
  }
  return shown;
}

export function buildSurface(scene: Scene): Surface {
  const { mesh, shown, slice, centring } = scene;
  const cellCount = mesh.cellDimension.length;
  const out = new SurfaceBuilder(scene.x, centring === "node", mesh.dimension < 3 ? 2 * cellCount : cellCount >> 1);
  const elementOf = (cell: number) => (centring === "cell" ? cell : -1);
  for (let cell = 0; cell < cellCount; cell++) {
    if (shown[cell] === 1 && mesh.cellDimension[cell] < 3)
      addShape(out, scene, mesh.cellNodes, cell, elementOf(cell), cell);
  }
  for (let face = 0; face < mesh.faceDown.length; face++) {
    const down = mesh.faceDown[face];
    const up = mesh.faceUp[face];
    if (centring === "face") {
      if (shown[cellCount + face] === 1) addShape(out, scene, mesh.faceNodes, face, face, down);
    } else if (mesh.cellDimension[down] === 3 && shown[down] !== (up < 0 ? 0 : shown[up])) {
      const cell = shown[down] === 1 ? down : up;
      addShape(out, scene, mesh.faceNodes, face, elementOf(cell), cell);
    }
  }
  if (slice) addCut(out, scene, slice);
  return out.finish();
}

/** A polygon as a fan of triangles; a line as a thin rod. */
function addShape(out: SurfaceBuilder, scene: Scene, rows: Rows, row: number, element: number, cell: number): void {
  const { index } = rows;
  const first = rows.rowStart[row];
  const end = rows.rowStart[row + 1];
  if (end - first === 2) addRod(out, scene, index[first], index[first + 1], element, cell);
  if (end - first < 3) return;
  for (let k = first + 2; k < end; k++) {
    out.triangle(cell);
    out.vertex(element, index[first]);
    out.vertex(element, index[k - 1]);
    out.vertex(element, index[k]);
  }
  for (let k = first; k < end; k++) {
    out.edgeEnd(index[k]);
    out.edgeEnd(index[k + 1 < end ? k + 1 : first]);
  }
}

/** Two ribbons that cross along the line, so that it has a width from any side and stands out of a flat mesh. */
function addRod(
  out: SurfaceBuilder,
  { x, viewpoint }: Scene,
  a: number,
  b: number,
  element: number,
  cell: number,
): void {
  const along = plus(pointAt(x, b), pointAt(x, a), -1);
  const radius = Math.min(0.005 * viewpoint.diagonal, 0.25 * Math.hypot(...along));
  const sideways = withLength(cross(along, viewpoint.towardsEye));
  const outwards = withLength(cross(sideways, along));
  for (const sign of [1, -1]) {
    const left = withLength(plus(sideways, outwards, sign), radius);
    const right = left.map((offset) => -offset) as Vector;
    for (const [near, far, one, other] of [
      [a, b, left, right],
      [b, a, right, left],
    ] as const) {
      out.triangle(cell);
      out.vertex(element, near, near, 0, one);
      out.vertex(element, near, near, 0, other);
      out.vertex(element, far, far, 0, one);
    }
  }
}

/**
 * The plane cuts each face in a segment, and a cell in the polygon of its faces' segments. That is filled as a fan from
 * the first point found on it, which needs no ordering of the segments.
 */
function addCut(out: SurfaceBuilder, { mesh, x, shown }: Scene, { axis, at }: Slice): void {
  const isBelow = new Uint8Array(x.length / 3);
  for (let node = 0; node < isBelow.length; node++) isBelow[node] = x[3 * node + axis] < at ? 1 : 0;
  const fanNodes = new Int32Array(2 * mesh.cellDimension.length).fill(-1);
  const height = (node: number) => x[3 * node + axis] - at;
  const fraction = (a: number, b: number) => height(a) / (height(a) - height(b));
  const vertex = (cell: number, a: number, b: number) => out.vertex(cell, a, b, fraction(a, b));
  const crossings: number[] = [];
  for (let face = 0; face < mesh.faceDown.length; face++) {
    if (mesh.cellDimension[mesh.faceDown[face]] < 3) continue;
    if (findCrossings(mesh.faceNodes, face, isBelow, crossings) < 4) continue;
    const [a, b, c, d] = crossings;
    const cells = [mesh.faceDown[face], mesh.faceUp[face]].filter((cell) => cell >= 0 && shown[cell] === 1);
    for (const cell of cells) {
      if (fanNodes[2 * cell] < 0) {
        fanNodes.set([a, b], 2 * cell);
        continue;
      }
      out.triangle(cell);
      vertex(cell, fanNodes[2 * cell], fanNodes[2 * cell + 1]);
      vertex(cell, a, b);
      vertex(cell, c, d);
    }
    if (cells.length === 0) continue;
    out.edgeEnd(a, b, fraction(a, b));
    out.edgeEnd(c, d, fraction(c, d));
  }
}

/**
 * Puts both nodes of each edge of a face that crosses the plane into `crossings`, and returns how many nodes
 * that is.
 */
function findCrossings({ rowStart, index }: Rows, face: number, isBelow: Uint8Array, crossings: number[]): number {
  let count = 0;
  for (let k = rowStart[face], last = rowStart[face + 1] - 1; k < rowStart[face + 1]; last = k++) {
    if (isBelow[index[last]] === isBelow[index[k]]) continue;
    crossings[count++] = index[last];
    crossings[count++] = index[k];
  }
  return count;
}

/** What lies beyond this along the axis is not drawn. The margin keeps the cut itself. */
export function clipLimit(slice: Slice, { diagonal }: Viewpoint): number {
  return slice.at + 1e-5 * diagonal;
}
