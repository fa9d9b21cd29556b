import { buildMesh, createCellLocator, gridSource, NearestSearch } from "@arbalest/mesh";
import { expect, test } from "vitest";
import { grid, jiggle, seededRandom, vector } from "./helpers.js";

test("the nearest point is that of a plain scan, ties included", () => {
  const random = seededRandom();
  const lattice = () => Math.floor(8 * random());
  const points = Float64Array.from({ length: 3 * 700 }, lattice);
  const members = Int32Array.from({ length: 300 }, (_, k) => 699 - 2 * k);
  const search = new NearestSearch(points, members);
  for (let trial = 0; trial < 300; trial++) {
    const query = [lattice() - 0.5, lattice(), 2 * lattice()];
    const distances = Array.from(members, (member) =>
      vector(points, member).reduce((sum, x, axis) => sum + (x - query[axis]) ** 2, 0),
    );
    expect(search.nearest(...query)).toBe(members[distances.indexOf(Math.min(...distances))]);
  }
  expect(new NearestSearch(new Float64Array(0)).nearest(0, 0, 0)).toBe(-1);
});

test.each([1, 2, 3])("a point is located in a %dD grid", (dimension) => {
  const locate = createCellLocator(grid(["line(5)", "rectangle(5,5)", "box(5,5,5)"][dimension - 1]));
  const random = seededRandom(5);
  for (let trial = 0; trial < 200; trial++) {
    const point = [0, 1, 2].map((axis) => (axis < dimension ? random() : 0));
    expect(locate(...point)).toBe(point.reduce((cell, x, axis) => cell + Math.floor(5 * x) * 5 ** axis, 0));
  }
  expect([locate(0.2, 0, 0), locate(1, 0, 0), locate(1.001, 0, 0), locate(0.5, 0, -0.01)]).toEqual([0, 4, -1, -1]);
});

test("warped cells leave no gaps", () => {
  const cube = gridSource("box(4,4,4)");
  jiggle(cube.msh.coordinates, 3, 0.12);
  const mesh = buildMesh([cube]);
  const locate = createCellLocator(mesh);
  const random = seededRandom(3);
  for (let trial = 0; trial < 2000; trial++) expect(locate(random(), random(), random())).not.toBe(-1);
  for (let cell = 0; cell < 64; cell++) expect(locate(...vector(mesh.cellX, cell))).toBe(cell);
});
