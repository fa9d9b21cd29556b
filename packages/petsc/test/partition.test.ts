import { buildMesh, gridSource } from "@arbalest/mesh";
import { partitionCells } from "@arbalest/petsc";
import { expect, test } from "vitest";

function divide(grid: string, partCount: number, misplace = false) {
  const mesh = buildMesh([gridSource(grid)]);
  if (misplace) mesh.cellX.set(mesh.cellX.map((_, k) => Math.sin(1000 * k * k)));
  const part = partitionCells(mesh, partCount);
  const sizes = new Array(partCount).fill(0);
  for (const each of part.subarray(0, mesh.domainCellCount)) sizes[each]++;
  const cutFaces = mesh.faceDown.filter((down, face) => part[down] !== part[mesh.faceUp[face]]).length;
  return { sizes, cutFaces };
}

test("a box is cut in two and in eight along its planes of symmetry, with no boundary cell split off", () => {
  expect(divide("box(8,8,8)", 2)).toEqual({ sizes: [256, 256], cutFaces: 64 });
  expect(divide("box(8,8,8)", 8)).toEqual({ sizes: new Array(8).fill(64), cutFaces: 3 * 64 });
});

test("of cuts that are as good, the one that keeps the cells' order is taken", () => {
  const part = partitionCells(buildMesh([gridSource("box(30,30,30)")]), 2).subarray(0, 27_000);
  expect(part.lastIndexOf(0) + 1).toBe(part.indexOf(1));
  expect(part.indexOf(1) / 13_500).toBeCloseTo(1, 2);
});

test("a long strip is cut across", () => {
  expect(divide("rectangle(5,60)", 3)).toEqual({ sizes: [100, 100, 100], cutFaces: 10 });
});

test("where positions are no guide, the graph is", () => {
  const { sizes, cutFaces } = divide("rectangle(5,60)", 2, true);
  expect(sizes).toEqual([150, 150]);
  // A diagonal front across five columns parts two faces in each, at most.
  expect(cutFaces).toBeLessThanOrEqual(10);
});

test("parts stay even when medians are sampled", () => {
  const { sizes } = divide("rectangle(300,150)", 5);
  for (const size of sizes) expect(size / 9000).toBeCloseTo(1, 1);
});

test("with more parts than cells, some are empty", () => {
  expect(divide("line(3)", 8).sizes.filter(Boolean)).toEqual([1, 1, 1]);
});
