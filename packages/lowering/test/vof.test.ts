import { describe, expect, test } from "vitest";
import { resultOf } from "./harness.js";

const square = `GRID "rectangle(1,1)"\nCONSTANT <s> "sqrt(0.5)"`;
const cube = `GRID "box(1,1,1)"\nCONSTANT <s> "sqrt(1/3)"`;
const { SQRT1_2, PI } = Math;

describe("cellvofd", () => {
  // On a diagonal, a corner triangle of area φ has its base at d = (1 − √(2φ))/√2.
  test.each([
    ["cellvofd(0.125,<s>,<s>)", square, 0.75 * SQRT1_2],
    ["cellvofd[lineartwo](0.75,<s>,<s>)", square, -0.5 * SQRT1_2],
    ["cellvofd[exact](0.125,<s>,<s>)", square, 0.5 * SQRT1_2],
    ["cellvofd[best](0.875,<s>,<s>)", square, -0.5 * SQRT1_2],
    ["cellvofd[exactpiecewise](0.1875,0.6,0.8)", square, 0.4],
    ["cellvofd[exact](1/48,<s>,<s>,<s>)", cube, Math.sqrt(1 / 3)],
    ["cellvofd[exact](0.3,normal[l=3]=1)", cube, 0.2],
    ["cellvofd[exact](0.4,0.36,0.48,0.8) + cellvofd[exact](0.6,0.36,0.48,0.8)", cube, 0],
    ["cellvofd[best](0.125,<s>,<s>,<s>)", cube, 0.75 * 1.5 * Math.sqrt(1 / 3)],
    ["cellvofd(1e-9,1) + cellvofd(0.25,2)", square, 0],
    ["cellvofd[exact](0,1,phitol=-1)", square, 0.5],
  ])("%s", async (expression, grid, expected) => {
    expect(await resultOf(`cellsum(${expression},<domain>)`, grid)).toBeCloseTo(expected, 12);
  });

  test("a point has no interface", async () => {
    await expect(resultOf("cellsum(cellvofd(0.5,1),<allcells>)", `GRID "line(1)"`)).rejects.toThrow(/is a point/);
  });
});

test.each([
  ["facevofphi(0.5,0.2,1,0,1)", 0.3],
  ["facevofphi(1,0.2,1,0,1)", 1],
  ["facevofphi(0.7,0.2,1)", 0.7],
  ["facevofphi(d=0.2,flux=1)", 0.5],
  ["facevofphi(0.5,0.6,1,0,1) + 10*facevofphi(0.5,0.2,1,1)", 10],
  ["facevofphi(cellif(<cellvol>,0.5,1),0.2,-1,0,1)", 1],
])("%s", async (expression, expected) => {
  expect(await resultOf(`facesum(${expression},<east>)`, square)).toBeCloseTo(expected, 12);
});

// A unit cell, with a Courant number of 0.25 out through each of its east and north faces.
const flux = "<facenorm[l=1]>+<facenorm[l=2]>";
test.each([
  [`cellvofphiadjust(0.5,0.5,${flux},0.25)`, 0],
  [`cellvofphiadjust(0.1,0.8,${flux},0.25)`, -0.6],
  [`cellvofphiadjust(0.1,0.1+0.8*<facenorm[l=1]>,${flux},0.25)`, -0.5],
  [`cellvofphiadjust(0.9,0.2,${flux},0.25)`, 0.6],
  [`cellvofphiadjust(0.3,0.2,${flux},0.25,phicont[r=1]=0.25)`, 0],
  [`cellvofphiadjust(0.3,0,${flux},0.25,phicont[r=1]=0.25)`, 0.2],
  [`cellvofphiadjust(0.1,0.8,${flux},5)`, -0.7],
])("%s", async (expression, expected) => {
  expect(await resultOf(`cellsum(${expression},<allcells>)`, square)).toBeCloseTo(expected, 12);
});

describe("cellvofphishape gives each cell's share to √phitol", () => {
  const [plane, space] = [`GRID "rectangle(8,8)"`, `GRID "box(4,4,4)"`];
  const centred = "centre[l=1]=0.48,centre[l=2]=0.51";
  const inSpace = `${centred},centre[l=3]=0.5,phitol=1e-6`;
  test.each([
    [`cellvofphishape(0.7,${centred})`, plane, PI * 0.35 ** 2, 1e-4],
    [`cellvofphishape[ellipse](size[l=1]=0.8,size[l=2]=0.5,axis[l=3]=30,${centred})`, plane, PI * 0.1, 1e-4],
    [`cellvofphishape[square](0.5,size[l=2]=0.9,${centred})`, plane, 0.25, 1e-4],
    // A strip through the origin, turned anticlockwise to lie along the diagonal.
    ["cellvofphishape[rectangle](size[l=2]=0.4,axis[l=3]=45)", plane, 1 - (1 - 0.2 / SQRT1_2) ** 2, 1e-4],
    [`cellvofphishape[sphere](0.8,${inSpace})`, space, (PI * 0.8 ** 3) / 6, 1e-3],
    [`cellvofphishape[cylinder](0.7,size[l=2]=0.6,${inSpace})`, space, PI * 0.35 ** 2 * 0.6, 1e-3],
    [`cellvofphishape[box](0.6,size[l=2]=0.7,size[l=3]=0.8,${inSpace})`, space, 0.336, 1e-3],
    [
      `cellvofphishape[gyroid](2,size[l=2]=2,size[l=3]=2,centre[l=1]=0.5,centre[l=2]=0.5,centre[l=3]=0.5,phitol=1e-4)`,
      space,
      0.5,
      1e-2,
    ],
  ])("%s", async (expression, grid, volume, accuracy) => {
    const result = await resultOf(`cellsum(<cellvol>*${expression},<domain>)`, grid);
    expect(Math.abs(result - volume)).toBeLessThan(accuracy / 4);
  });

  test.each([
    ["cellvofphishape(2)", square, PI / 4],
    ["cellvofphishape(2)", cube, PI / 6],
    ["cellvofphishape[cube](0.6)", cube, 0.027],
    ["cellvofphishape[square](0.8,axis[l=3]=25)", square, 0.16],
  ])("in one cell: %s", async (expression, grid, share) => {
    expect(Math.abs((await resultOf(`cellsum(${expression},<domain>)`, grid)) - share)).toBeLessThan(1e-4);
  });
});
