import { serialPool } from "@arbalest/threads";
import { expect, test } from "vitest";
import { Heap } from "../src/loops/heap.js";
import { Workspace } from "../src/loops/workspace.js";
import { aggregatesFrom } from "../src/multigrid/galerkin.js";
import { addFromPatches, linearPatches, patchProduct, restrictToPatches } from "../src/multigrid/linear-patches.js";

// A solid patch, a flat one, one along a slanting line, a single point, and a point that is left out.
const patchPoints = [
  ["000", "100", "010", "001", "111", "221"],
  ["300", "400", "310", "420"],
  ["555", "666", "777"],
  ["900"],
];
const points = [...patchPoints.flat(), "909"];
const size = points.length;
const workspace = new Workspace(new Heap(2 ** 20, serialPool));
const patchOf = Int32Array.from(points, (point) => patchPoints.findIndex((patch) => patch.includes(point)));
const positionOf = (i, axis) => Number(points[i][axis]);
const patches = linearPatches(aggregatesFrom(patchOf, patchPoints.length, workspace), positionOf, workspace);
const coarseSize = patches.firstCoarse.at(-1);

function restricted(fine) {
  const coarse = new Float64Array(coarseSize);
  restrictToPatches.body(0, patches.count, patches, fine, coarse);
  return coarse;
}

function prolonged(coarse) {
  const fine = new Float64Array(size);
  addFromPatches.body(0, size, patches, coarse, fine);
  return fine;
}

const times = ({ size: rows, rowStart, column, value }, x) =>
  Float64Array.from({ length: rows }, (_, row) =>
    value.subarray(rowStart[row], rowStart[row + 1]).reduce((sum, a, k) => sum + a * x[column[rowStart[row] + k]], 0),
  );
const closeTo = (values) => Array.from(values, (value) => expect.closeTo(value, 11));

test("a patch has one function more than it has dimensions, and they span its linear fields", () => {
  expect([...patches.firstCoarse]).toEqual([0, 4, 7, 9, 10]);
  const linear = Float64Array.from(
    points,
    (_, i) => 1 + 2 * positionOf(i, 0) - positionOf(i, 1) + 3 * positionOf(i, 2),
  );
  expect([...prolonged(restricted(linear))]).toEqual(closeTo(linear.with(-1, 0)));
});

test("the coarse matrix acts as prolonging, multiplying and restricting do", () => {
  const rows = points.map((_, row) => [row, (row + 1) % size, (row + 7) % size]);
  const matrix = {
    size,
    rowStart: Int32Array.from({ length: size + 1 }, (_, row) => 3 * row),
    column: Int32Array.from(rows.flat()),
    value: Float64Array.from(rows.flat(), (_, k) => Math.sin(k * k)),
  };
  const x = Float64Array.from({ length: coarseSize }, (_, k) => Math.cos(3 * k));
  const product = patchProduct(matrix, patches, workspace);
  expect([...times(product, x)]).toEqual(closeTo(restricted(times(matrix, prolonged(x)))));
});
