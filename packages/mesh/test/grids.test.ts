import { buildMesh, gridSource, summariseMesh } from "@arbalest/mesh";
import { expect, test } from "vitest";
import { expectClose, grid, group, refusal, sum, vector } from "./helpers.js";

test("a box has its extent, its name and six sides", () => {
  const mesh = grid("BOX(2, nz=4, ny=3, x0=-1, z1=5.d-1, name=tank)");
  expect([mesh.domainCellCount, mesh.faceCount, group(mesh, "<tank>").members.length]).toEqual([24, 98, 24]);
  expect(sum(mesh.cellVolume)).toBeCloseTo(1, 13);
  for (const [k, side] of ["west", "east", "south", "north", "bottom", "top"].entries()) {
    const outward = [0, 1, 2].map((axis) => (axis === k >> 1 ? 2 * (k % 2) - 1 : 0));
    const { members } = group(mesh, `<tank ${side}>`);
    expect(members.length).toBe([12, 8, 6][k >> 1]);
    for (const face of members) expectClose(vector(mesh.faceNormal, face), outward);
  }
});

test("round grids fill their inscribed polygons", () => {
  const polygon = (sides, radius) => 0.5 * sides * radius ** 2 * Math.sin((2 * Math.PI) / sides);
  expect(sum(grid("annulus(3,20,r1=2,x=4)").cellVolume)).toBeCloseTo(polygon(20, 2) - polygon(20, 0.5), 12);
  for (const n of [1, 2, 7]) expect(sum(grid(`disk(${n},r=3)`).cellVolume)).toBeCloseTo(polygon(4 * n, 3), 12);
});

test("a disk's cells are well shaped", () => {
  const { quality, groups } = summariseMesh(grid("disk(24)"));
  expect(quality.nonOrthogonality.greatest).toBeLessThan(32);
  expect(quality.aspectRatio.greatest).toBeLessThan(2.5);
  expect(groups).toMatchObject([{ name: "<outer>", count: 96 }]);
});

test("grading narrows the cells towards both ends", () => {
  const widths = [...buildMesh([gridSource("line(200,x0=1,x1=3,xgrading=5)")]).cellVolume.subarray(0, 200)];
  expect(widths.reduce((total, width) => total + width)).toBeCloseTo(2, 12);
  expect(widths[0]).toBeCloseTo(widths[199], 12);
  expect(widths[100] / widths[0]).toBeCloseTo(5, 0.5);
});

test("refinement multiplies the counts", () => {
  expect(buildMesh([gridSource("rectangle(3,2)", 2)]).domainCellCount).toBe(24);
});

test.each([
  ["rectangel(2,2)", "did you mean rectangle?"],
  ["rectangle", "is not a grid"],
  ["rectangle(2)", "needs the number of cells ny"],
  ["rectangle(2,2,2)", "takes 2 unnamed arguments"],
  ["rectangle(2,2,z1=3)", "no argument named z1"],
  ["line(2,nx=3)", "given twice"],
  ["line(2.5)", "counts cells"],
  ["line(2,x1=2*3)", "must be a number"],
  ["line(2,x0=1)", "is not less than"],
  ["annulus(2,8,r0=0)", "radius"],
  ["line(4,xgrading=0.5)", "how many times wider"],
  ["annulus(2,2)", "at least 3"],
  ["box(1000,1000,1000)", "the limit is"],
])("%s is refused", (text, words) => {
  const { message, help } = refusal(() => gridSource(text));
  expect(`${message} ${help}`).toContain(words);
});
