import {
  buildMesh,
  cellSizes,
  faceOffsets,
  faceTangents,
  gridSource,
  summariseMesh,
  updateGeometry,
} from "@arbalest/mesh";
import { createThreadPool } from "@arbalest/threads";
import { describe, expect, test } from "vitest";
import { elements, expectClose, grid, jiggle, points, refusal, source, sum, vector } from "./helpers.js";

const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

describe.each([1, -1])("with x scaled by %d", (mirror) => {
  test.each([
    ["triangle", 2, "0 0, 3 0, 0 3", 4.5, [1, 1, 0]],
    ["dart", 3, "2 0, .5 .5, 0 2, 0 0", 1, [0.5, 0.5, 0]],
    ["tetrahedron", 4, "0 0 0, 1 0 0, 0 2 0, 0 0 3", 1, [0.25, 0.5, 0.75]],
    ["hexahedron", 5, "0 0 0, 2 0 0, 2 1 0, 0 1 0, 1 0 3, 3 0 3, 3 1 3, 1 1 3", 6, [1.5, 0.5, 1.5]],
    ["prism", 6, "0 0 0, 3 0 0, 0 3 0, 0 0 2, 3 0 2, 0 3 2", 9, [1, 1, 1]],
    ["pyramid", 7, "0 0 0, 2 0 0, 2 2 0, 0 2 0, 1 1 3", 4, [1, 1, 0.75]],
  ])("a %s has its known measure and centroid, and outward normals", (_, type, text, volume, [x, y, z]) => {
    const corners = points(text).map(([first, ...rest]) => [mirror * first, ...rest]);
    const mesh = buildMesh([source(corners, [[type, 0, ...corners.keys()]])]);
    expect(mesh.cellVolume[0]).toBeCloseTo(volume, 12);
    expectClose(vector(mesh.cellX, 0), [mirror * x, y, z]);
    // The divergence of position is the dimension.
    const fluxes = mesh.faceArea.map(
      (area, face) => area * dot(vector(mesh.faceNormal, face), vector(mesh.faceX, face)),
    );
    expect(sum(fluxes)).toBeCloseTo(mesh.dimension * volume, 12);
  });
});

test("warped hexahedra still fill the cube exactly", () => {
  const cube = gridSource("box(4,4,4)");
  jiggle(cube.msh.coordinates, 3, 0.12);
  const warnings = [];
  const mesh = buildMesh([cube], { warn: ({ code }) => warnings.push(code) });
  expect(warnings).toEqual(["mesh/warped-faces"]);
  expect(sum(mesh.cellVolume)).toBeCloseTo(1, 13);
  const moments = [0, 1, 2].map((axis) =>
    sum(mesh.cellVolume.map((volume, cell) => volume * mesh.cellX[3 * cell + axis])),
  );
  expectClose(moments, [0.5, 0.5, 0.5], 13);
});

test("on a folded sheet the normal lies in the down cell, and on a bent line along the chord", () => {
  const sheet = buildMesh([source(points("0 0 0, 0 1 0, 1 0 0, 0 0 1"), elements("2 0 0 1 2, 2 0 0 1 3"))]);
  expectClose(vector(sheet.faceNormal, 0), [0, 0, -1]);
  const bend = buildMesh([source(points("0 0, 1 0, 1 1"), elements("1 0 0 1, 1 0 1 2"))]);
  expectClose(vector(bend.faceNormal, 1), [-Math.SQRT1_2, -Math.SQRT1_2, 0]);
});

test.each(["line(3)", "disk(3)", "box(2,3,4)"])("the tangents of %s complete an orthonormal set", (text) => {
  const mesh = grid(text);
  const { first, second } = faceTangents(mesh);
  for (let face = 0; face < mesh.faceCount; face++) {
    const axes = [mesh.faceNormal, first, second].map((values) => vector(values, face));
    expectClose(
      axes.flatMap((a) => axes.map((b) => dot(a, b))),
      [1, 0, 0, 0, 1, 0, 0, 0, 1],
    );
    if (mesh.dimension === 2) expectClose(axes[2], [0, 0, 1]);
    if (mesh.dimension === 3) expect(Math.abs(axes[1][Math.abs(axes[0][2]) > 0.5 ? 1 : 2])).toBeCloseTo(1, 12);
  }
});

test("sizes and offsets", () => {
  const mesh = grid("rectangle(2,1,x1=6,y1=4)");
  const { extent, least, greatest } = cellSizes(mesh);
  expect([vector(extent, 0), least[0], greatest[0]]).toEqual([[3, 4, 0], 3, 5]);
  const { down, up } = faceOffsets(mesh);
  expectClose([...vector(down, 1), ...vector(up, 1), ...vector(up, 0)], [1.5, 0, 0, -1.5, 0, 0, 0, 0, 0]);
});

describe.each(["line(4)", "rectangle(4,4)", "box(4,4,4)"])("moving %s", (text) => {
  test("gives the geometry of a mesh built there", () => {
    const mesh = grid(text);
    const moved = gridSource(text);
    jiggle(moved.msh.coordinates, mesh.dimension, 0.1);
    mesh.nodeX.set(moved.msh.coordinates);
    updateGeometry(mesh);
    const expected = buildMesh([moved]);
    for (const key of ["cellX", "cellVolume", "faceX", "faceArea", "faceNormal"])
      expect(mesh[key]).toEqual(expected[key]);
  });

  test("locates a tangled cell", () => {
    const mesh = grid(text);
    for (let at = 0; at < mesh.nodeX.length; at += 3) if (mesh.nodeX[at] === 0.5) mesh.nodeX[at] = 0.85;
    expect(refusal(() => updateGeometry(mesh))).toMatchObject({
      code: "mesh/tangled",
      message: expect.stringMatching(/cell 3 of .*, at \(0\.8, .*inside out/),
    });
  });
});

test("the summary measures a sheared grid", () => {
  const transform = { matrix: [1, 1, 0, 0, 1, 0, 0, 0, 1], shift: [0, 0, 0] };
  const summary = summariseMesh(buildMesh([{ ...gridSource("rectangle(4,4)"), transform }]));
  expect(summary).toMatchObject({ cellCount: 16, boundaryFaceCount: 16, cellsByShape: { quadrangle: 16 } });
  expect(summary.bounds).toEqual({ least: [0, 0, 0], greatest: [2, 1, 0] });
  const { nonOrthogonality, skewness, aspectRatio } = summary.quality;
  expectClose([summary.measure, nonOrthogonality.mean, skewness.greatest, aspectRatio.greatest], [1, 45, 0, 2]);
  expect(summary.groups[0]).toMatchObject({ name: "<west>", count: 4, measure: expect.closeTo(Math.SQRT2, 12) });
});

test("threads give the same geometry", () => {
  const pool = createThreadPool(2);
  const [threaded, serial] = [grid("annulus(200,500)", { pool }), grid("annulus(200,500)")];
  updateGeometry(threaded, { pool });
  pool.close();
  for (const key of ["cellX", "cellVolume", "faceNormal"]) {
    expect(threaded[key].findIndex((value, k) => value !== serial[key][k])).toBe(-1);
  }
});
