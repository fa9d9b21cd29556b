import { buildMesh, gridSource } from "@arbalest/mesh";
import { findOverlap, Role } from "@arbalest/overlap";
import { describe, expect, test } from "vitest";

/** Each grid is a text, or a text and a transform. Sides are named without their brackets. */
function overlapOf(grids, sides, options = {}, glue = []) {
  const sources = grids.map((grid) =>
    typeof grid === "string" ? gridSource(grid) : { ...gridSource(grid[0]), transform: grid[1] },
  );
  const mesh = buildMesh(sources, { glue });
  const definition = {
    grids: mesh.groups.filter(({ centring }) => centring === "cell"),
    interpolate: mesh.groups.filter(({ name }) =>
      sides.some((side) => name.startsWith(`<${side}`) && name.includes(" ")),
    ),
  };
  return { mesh, overlap: findOverlap(mesh, [definition], options) };
}

const centre = (mesh, cell) => Array.from(mesh.cellX.subarray(3 * cell, 3 * cell + 3));
const polygonArea = (sides, radius) => 0.5 * sides * radius ** 2 * Math.sin((2 * Math.PI) / sides);
const turned = (shift) => ({ matrix: [0.8, -0.48, 0.36, 0.6, 0.64, -0.48, 0, 0.6, 0.8], shift });
const turnedFlat = (shift) => ({ matrix: [0.8, -0.6, 0, 0.6, 0.8, 0, 0, 0, 1], shift });

const tank = "rectangle(40,40,x0=-1,y0=-1,name=tank)";
const cases = {
  "two lines": [["line(20,x1=0.6,name=a)", "line(9,x0=0.43,name=b)"], ["a east", "b west"], 1],
  "a body in a tank": [
    [tank, "annulus(6,48,r0=0.2,r1=0.5,x=0.13,name=body)"],
    ["body outer"],
    4 - polygonArea(48, 0.2),
  ],
  "a square in a ring": [
    ["rectangle(36,36,x0=-0.9,x1=0.9,y0=-0.9,y1=0.9,name=a)", "annulus(6,100,r0=0.7,name=b)"],
    ["a", "b inner"],
    polygonArea(100, 1),
  ],
  "a patch on a wall": [
    [tank, "rectangle(17,12,x0=-0.33,x1=0.41,y0=-1,y1=-0.56,name=p)"],
    ["p west", "p east", "p north"],
    4,
  ],
  "two bodies whose grids cross, on a patch": [
    [
      tank,
      ["rectangle(30,30,x0=-0.5,x1=0.5,y0=-0.5,y1=0.5,name=p)", turnedFlat([0, 0.1, 0])],
      "annulus(8,40,r0=0.1,r1=0.35,x=-0.3,name=a)",
      "annulus(8,40,r0=0.1,r1=0.35,x=0.3,name=b)",
    ],
    ["p", "a outer", "b outer"],
    4 - 2 * polygonArea(40, 0.1),
  ],
  "a turned cube in a box": [
    ["box(12,12,12,x0=-1,y0=-1,z0=-1,name=a)", ["box(7,7,7,name=b)", turned([-0.34, -0.38, -0.7])]],
    ["b"],
    8,
  ],
};

describe.each(Object.entries(cases))("%s", (_, [grids, sides, measure]) => {
  test("active cells count the domain once", () => {
    const { mesh, overlap } = overlapOf(grids, sides);
    const { shares } = overlap.portions("cell");
    const counted = mesh.cellVolume.reduce(
      (sum, volume, cell) => sum + (overlap.role[cell] === Role.active ? volume * shares[cell] : 0),
      0,
    );
    expect(counted).toBeCloseTo(measure, 9);
  });

  test.each([2, 4])("no active cell meets a hole, and interpolation is exact to degree %d", (accuracy) => {
    const { mesh, overlap } = overlapOf(grids, sides, { accuracy });
    const { role, interpolation } = overlap;
    const pairs = new Set(
      Array.from(mesh.faceDown, (down, face) => [role[down], role[mesh.faceUp[face]]].sort().join()),
    );
    expect(pairs).toContain([Role.active, Role.fringe].join());
    expect(pairs).not.toContain([Role.active, Role.hole].join());

    const field = (cell) => centre(mesh, cell).reduce((sum, x, axis) => sum + x * (axis + 1), 0.3) ** accuracy;
    const partOf = (cell) =>
      mesh.parts.findLastIndex(({ firstFace }) => firstFace <= mesh.cellFaces.index[mesh.cellFaces.rowStart[cell]]);
    let worst = 0;
    for (let cell = 0; cell < mesh.cellCount; cell++) {
      if (role[cell] !== Role.fringe && role[cell] !== Role.outerFringe) continue;
      let value = 0;
      for (let k = interpolation.rowStart[cell]; k < interpolation.rowStart[cell + 1]; k++) {
        const donor = interpolation.index[k];
        value +=
          role[donor] === Role.hole || partOf(donor) === partOf(cell)
            ? Number.NaN
            : interpolation.weight[k] * field(donor);
      }
      worst = Math.max(worst, Math.abs(value - field(cell)));
    }
    expect(worst).toBeLessThan(1e-8);
  });
});

test("a wall cuts the grid below, and a moving grid leaves no other holes", () => {
  const [grids, sides] = cases["a body in a tank"];
  const { mesh, overlap } = overlapOf(grids, sides, { moving: true });
  for (let cell = 0; cell < 1600; cell++) {
    const [x, y] = centre(mesh, cell);
    const radius = Math.hypot(x - 0.13, y);
    if (Math.abs(radius - 0.2) > 1e-3) expect(overlap.role[cell] === Role.hole).toBe(radius < 0.2);
  }
});

test("a wall that two grids follow is counted once", () => {
  const [grids, sides] = cases["a patch on a wall"];
  const { mesh, overlap } = overlapOf(grids, sides);
  const { shares } = overlap.portions("face");
  const south = mesh.groups.filter(({ name }) => name.endsWith("south>")).flatMap(({ members }) => Array.from(members));
  expect(south.reduce((sum, face) => sum + shares[face] * mesh.faceArea[face], 0)).toBeCloseTo(2, 12);
});

test("a field that lacks boundary cells is interpolated without them", () => {
  const [grids, sides] = cases["a patch on a wall"];
  const { mesh, overlap } = overlapOf(grids, sides);
  const domain = new Uint8Array(mesh.cellCount).fill(1, 0, mesh.domainCellCount);
  expect(Math.max(...overlap.interpolation.index)).toBeGreaterThanOrEqual(mesh.domainCellCount);
  expect(Math.max(...overlap.interpolationWithin(domain).index)).toBeLessThan(mesh.domainCellCount);
});

test.each([
  [["line(5,name=a)", "line(5,x0=1.1,x1=2,name=b)"], ["a east", "b west"], /at \(1\.1, 0, 0\).*<b>.*in no other grid/],
  [
    ["line(5,name=a)", "line(5,x0=1,x1=2,name=b)"],
    ["a east", "b west"],
    /at \(1, 0, 0\).*too near its own interpolated boundary/,
  ],
  [[tank, "annulus(2,48,r0=0.3,r1=0.33,name=b)"], ["b outer"], /too little overlap at \(.*<b>/],
  [[tank, "annulus(6,48,r0=0.2,r1=0.5,x=0.7,name=b)"], ["b outer"], /at \(1\.19.*in no other grid/],
])("%j have too little overlap", (grids, sides, message) => {
  expect(() => overlapOf(grids, sides)).toThrow(message);
});

test("grids must be separate, and interpolated faces on their boundaries", () => {
  const mesh = buildMesh(["line(5,name=a)", "line(5,name=b)"].map((text) => gridSource(text)));
  const [a, b] = mesh.groups.filter(({ centring }) => centring === "cell");
  expect(() => findOverlap(mesh, [{ grids: [a, a], interpolate: [] }])).toThrow("shares cells");
  const inside = { name: "<inside>", members: Int32Array.of(1) };
  expect(() => findOverlap(mesh, [{ grids: [a, b], interpolate: [inside] }])).toThrow("not on the boundary");
});

test.each(["two lines", "a patch on a wall", "a turned cube in a box"])(
  "%s: the counted parts have the domain's centroid",
  (name) => {
    const [grids, sides, measure] = cases[name];
    const { mesh, overlap } = overlapOf(grids, sides);
    const portions = overlap.portions("cell");
    let moment = 0;
    for (let cell = 0; cell < mesh.domainCellCount; cell++) {
      const isPartial = portions.forEachPoint(cell, ([x], weight) => {
        moment += weight * x;
      });
      if (!isPartial) moment += portions.shares[cell] * mesh.cellVolume[cell] * mesh.cellX[3 * cell];
    }
    expect(moment / measure).toBeCloseTo(mesh.dimension === 1 ? 0.5 : 0, 9);
  },
);

test("an overlap of one cell will do, if only the boundary cells are interpolated", () => {
  const overlapAt = (x0) =>
    overlapOf(["line(10,name=a)", `line(10,x0=${x0},x1=${x0 + 1},name=b)`], ["a east", "b west"]).overlap;
  expect([overlapAt(0.7).narrowing, overlapAt(0.7).role[10]]).toEqual([undefined, Role.fringe]);
  expect([overlapAt(0.9).narrowing?.code, overlapAt(0.9).role[10]]).toEqual(["overlap/too-little", Role.active]);
});
