import type { MshMesh } from "@arbalest/msh";
import { hexahedron, line, point, quadrangle } from "../shapes.js";
import { between, ElementWriter } from "./element-writer.js";
import type { GridDescription } from "./parse-grid.js";

const shapeOfDimension = [point, line, quadrangle, hexahedron];
const sides = [
  ["west", "east"],
  ["south", "north"],
  ["bottom", "top"],
];

/** A line, rectangle or box. Cells come first, with x running fastest, then the boundaries. */
export function cartesianGrid({ counts, sizes, name }: GridDescription): MshMesh {
  const dimension = counts.length;
  const [nx, ny = 0, nz = 0] = counts;
  const strides = [1, nx + 1, (nx + 1) * (ny + 1)].slice(0, dimension);
  const cellCount = counts.reduce((product, count) => product * count);
  const elementCount = counts.reduce((sum, count) => sum + (2 * cellCount) / count, cellCount);
  const writer = new ElementWriter((nx + 1) * (ny + 1) * (nz + 1), shapeOfDimension[dimension], elementCount, name);

  const [xs, ys, zs] = [gridLines(sizes, "x", nx), gridLines(sizes, "y", ny), gridLines(sizes, "z", nz)];
  for (let k = 0; k <= nz; k++) {
    for (let j = 0; j <= ny; j++) {
      placeRow(writer.coordinates, (k * (ny + 1) + j) * (nx + 1), xs, ys[j], zs[k]);
    }
  }

  writer.beginCells();
  addBlock(writer, 0, counts, strides);
  for (let axis = 0; axis < dimension; axis++) {
    for (const [end, side] of sides[axis].entries()) {
      writer.beginBoundary(shapeOfDimension[dimension - 1], side);
      addBlock(writer, end * counts[axis] * strides[axis], counts.toSpliced(axis, 1), strides.toSpliced(axis, 1));
    }
  }
  return writer.finish();
}

/** Positions along one axis. Graded ones follow tanh(βs) for s from −1 to 1, whose slope varies by the factor cosh²β. */
function gridLines(sizes: GridDescription["sizes"], axis: string, count: number): Float64Array {
  const { [`${axis}0`]: low = 0, [`${axis}1`]: high = 0, [`${axis}grading`]: grading = 1 } = sizes;
  const beta = Math.acosh(Math.sqrt(grading));
  return Float64Array.from({ length: count + 1 }, (_, k) => {
    if (beta === 0 || k === 0 || k === count) return between(low, high, k, count);
    return between(low, high, 1 + Math.tanh(beta * ((2 * k) / count - 1)) / Math.tanh(beta), 2);
  });
}

function placeRow(coordinates: Float64Array, firstNode: number, xs: Float64Array, y: number, z: number): void {
  for (let i = 0, at = 3 * firstNode; i < xs.length; i++, at += 3) {
    coordinates[at] = xs[i];
    coordinates[at + 1] = y;
    coordinates[at + 2] = z;
  }
}

/** Adds a block of elements of as many dimensions as there are counts. A stride is the step from node to node. */
function addBlock(
  writer: ElementWriter,
  firstNode: number,
  counts: readonly number[],
  strides: readonly number[],
): void {
  const [ni = 1, nj = 1, nk = 1] = counts;
  const [u = 0, v = 0, w = 0] = strides;
  const steps = Int32Array.of(0, u, u + v, v, w, u + w, u + v + w, v + w).slice(0, 2 ** counts.length);
  for (let k = 0; k < nk; k++) {
    for (let j = 0; j < nj; j++) writer.addRow(firstNode + j * v + k * w, u, ni, steps);
  }
}
