import { createLinearSolver } from "@arbalest/sparse";
import { expect, test } from "vitest";
import { keepGivenOrder } from "../src/frame/given-order.js";
import { residualOf, transport, withKnownSolution } from "./model-problems.js";

const side = 60;
const cube = transport(side, 3);

function place(matrix, layout) {
  const rowOfColumn = new Int32Array(matrix.size);
  for (const [row, element] of layout.rowElement.entries()) rowOfColumn[element] = row;
  const placing = { columnAt: new Int32Array(matrix.size), placeOfColumn: new Int32Array(matrix.size).fill(-1) };
  return { width: keepGivenOrder(matrix, layout, rowOfColumn, placing), ...placing };
}

test("a mesh that is numbered layer by layer keeps its order, and multigrid solves it", () => {
  const { width, columnAt, placeOfColumn } = place(cube.matrix, cube.layout);
  expect(width / side ** 2).toBeCloseTo(0.6, 1);
  expect(columnAt.every((column, k) => placeOfColumn[column] === k)).toBe(true);
  expect(columnAt.filter((column) => column < side ** 3).every((cell, k) => cell === k)).toBe(true);

  const system = withKnownSolution(cube);
  const solver = createLinearSolver();
  const x = new Float64Array(cube.matrix.size);
  const report = solver.solve(system, x);
  solver.dispose();
  expect(report.method).toBe("cg+amg");
  expect(report.iterations).toBeLessThan(25);
  expect(residualOf(system, x)).toBeLessThanOrEqual(system.tolerance);
});

test.for([
  ["reaches far back", () => 0],
  ["follows no neighbour", (cell) => cell],
])("one row that %s leaves the order to the search", ([, linkOf]) => {
  const cell = side ** 3 / 2;
  const { rowStart } = cube.matrix;
  const row = cube.layout.rowElement.indexOf(cell);
  const column = cube.matrix.column.slice().fill(linkOf(cell), rowStart[row], rowStart[row + 1]);
  const { width, placeOfColumn } = place({ ...cube.matrix, column }, cube.layout);
  expect(width).toBeUndefined();
  expect(placeOfColumn.every((each) => each === -1)).toBe(true);
});
