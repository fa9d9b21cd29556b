import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { boundaryMidpoints, buildMesh, curvedBoundaryPoint, gridSource, updateGeometry } from "@arbalest/mesh";
import { readMsh } from "@arbalest/msh";
import { expect, test } from "vitest";
import { expectClose, grid, group, points, row, source, vector } from "./helpers.js";

const hasGmsh = spawnSync("gmsh", ["--version"]).status === 0;

/** An arbitrary point of a flat face, moved onto the true boundary. */
function truePointOf(mesh, face) {
  const nodes = row(mesh.faceNodes, face);
  const weights = { 2: [0.8, 0.2], 3: [0.5, 0.1, 0.4], 4: [0.56, 0.14, 0.06, 0.24] }[nodes.length];
  const point = Float64Array.from([0, 1, 2], (axis) =>
    nodes.reduce((sum, node, k) => sum + weights[k] * mesh.nodeX[3 * node + axis], 0),
  );
  expect(curvedBoundaryPoint(mesh, face, point)).toBe(true);
  return Array.from(point);
}

test("a grid's boundary lies on its circles, also after a rigid motion", () => {
  const mesh = grid("annulus(2,7,x=3)", { curved: true });
  const check = ([x, y]) => {
    for (const [name, radius, outward] of [
      ["<inner>", 0.5, -1],
      ["<outer>", 1, 1],
    ]) {
      for (const face of group(mesh, name).members) {
        const [nx, ny] = vector(mesh.faceNormal, face).map((n) => outward * n);
        expectClose(vector(mesh.faceX, face), [x + radius * nx, y + radius * ny, 0]);
        expect(vector(mesh.cellX, mesh.faceUp[face])).toEqual(vector(mesh.faceX, face));
        const point = truePointOf(mesh, face);
        expect(Math.hypot(point[0] - x, point[1] - y)).toBeCloseTo(radius, 12);
      }
    }
  };
  check([3, 0]);
  for (let node = 0; node < mesh.nodeCount; node++) {
    const [x, y] = vector(mesh.nodeX, node);
    mesh.nodeX.set([0.6 * x - 0.8 * y, 0.8 * x + 0.6 * y], 3 * node);
  }
  updateGeometry(mesh);
  check([1.8, 2.4]);
});

test("a scaled disk is an ellipse, and a rectangle has no curves", () => {
  const transform = { matrix: [2, 0, 0, 0, 1, 0, 0, 0, 1], shift: [0, 0, 0] };
  const mesh = buildMesh([{ ...gridSource("disk(2)"), transform }], { curved: true });
  for (const face of group(mesh, "<outer>").members) {
    const [x, y] = truePointOf(mesh, face);
    expect(Math.hypot(x / 2, y)).toBeCloseTo(1, 12);
  }
  expect(grid("rectangle(2,2)", { curved: true }).curvedBoundary).toBeUndefined();
});

test("midpoints carry a curved boundary over to a plain source", () => {
  const cube = points("0 0 0, 1 0 0, 1 1 0, 0 1 0, 0 0 1, 1 0 1, 1 1 1, 0 1 1");
  const midpoints = {
    nodes: Int32Array.of(0, 1, 4, 6),
    position: Float64Array.of(0.5, -0.1, -0.1, 0.5, 0.5, 1.2),
    weight: Float64Array.of(1, 1),
  };
  for (const curved of [gridSource("annulus(1,5)"), { ...source(cube, [[5, 0, ...cube.keys()]]), midpoints }]) {
    const mesh = buildMesh([gridSource("line(2,name=other)"), curved], { curved: true });
    expect(boundaryMidpoints(mesh, mesh.parts[0])).toBeUndefined();
    const copy = { name: "copy", msh: curved.msh, midpoints: boundaryMidpoints(mesh, mesh.parts[1]) };
    const { curvedBoundary, faceX } = buildMesh([copy], { curved: true });
    expectClose(faceX, Array.from(mesh.faceX.subarray(9)));
    expectClose(curvedBoundary.weight, Array.from(mesh.curvedBoundary.weight.subarray(2)));
  }
});

const disk = "Disk(1) = {0, 0, 0, 1};";
const ball = "Sphere(1) = {0, 0, 0, 1};";

const cubes = `${ball} Mesh.SubdivisionAlgorithm = 2;`;

test.for([
  { name: "triangles", dimension: 2, shape: disk, order: 2 },
  { name: "cubic quadrangles", dimension: 2, shape: `${disk} Recombine Surface{1};`, order: 3 },
  { name: "tetrahedra", dimension: 3, shape: ball, order: 2 },
  { name: "hexahedra", dimension: 3, shape: cubes, order: 2 },
  { name: "hexahedra with no face nodes", dimension: 3, shape: cubes, order: 2, edgesOnly: true },
])("Gmsh's $name approach the unit circle or sphere at high order", (recipe, { skip }) => {
  skip(!hasGmsh && !process.env.CI, "gmsh is not installed");
  const [coarse, fine] = [0.8, 0.45].map((size) => meanErrors(meshWithGmsh(recipe, size)));
  const refinement = (fine.count / coarse.count) ** (1 / (recipe.dimension - 1));
  // Where the centre of a face is one of Gmsh's nodes, its error is only round-off.
  const orderOf = (key) => (fine[key] < 1e-14 ? Infinity : Math.log(coarse[key] / fine[key]) / Math.log(refinement));
  expect(orderOf("centre")).toBeGreaterThan(3);
  expect(orderOf("point")).toBeGreaterThan(3);
  expect(orderOf("normal")).toBeGreaterThan(2);
});

function meshWithGmsh({ shape, dimension, order, edgesOnly }, size) {
  const folder = mkdtempSync(join(tmpdir(), "arbalest-"));
  const sizes = `Mesh.CharacteristicLengthMin = ${size}; Mesh.CharacteristicLengthMax = ${size};`;
  writeFileSync(join(folder, "a.geo"), `SetFactory("OpenCASCADE");\n${shape}\n${sizes}\n`);
  spawnSync("gmsh", ["a.geo", `-${dimension}`, "-order", String(order)], { cwd: folder });
  const msh = readMsh(readFileSync(join(folder, "a.msh")), "a.msh");
  rmSync(folder, { recursive: true });
  // Types 17 and 16 are types 12 and 10 without their last nodes.
  if (edgesOnly) msh.elements.type.set(msh.elements.type.map((type) => ({ 12: 17, 10: 16 })[type] ?? type));
  return buildMesh([{ name: "a.msh", msh }], { curved: true });
}

function meanErrors(mesh) {
  const faces = [...mesh.faceUp.keys()].filter((face) => mesh.faceUp[face] >= mesh.domainCellCount);
  const mean = (errorAt) => faces.reduce((sum, face) => sum + Math.abs(errorAt(face)), 0) / faces.length;
  return {
    count: faces.length,
    centre: mean((face) => Math.hypot(...vector(mesh.faceX, face)) - 1),
    point: mean((face) => Math.hypot(...truePointOf(mesh, face)) - 1),
    normal: mean((face) =>
      Math.hypot(...vector(mesh.faceNormal, face).map((n, axis) => n - mesh.faceX[3 * face + axis])),
    ),
  };
}
