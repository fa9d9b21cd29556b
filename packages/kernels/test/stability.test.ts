import { finiteVolumeStencils, highOrderStencils, interpolationStencil } from "@arbalest/kernels";
import { buildMesh, gridSource } from "@arbalest/mesh";
import { describe, expect, test } from "vitest";
import { applyRow, centreOf, fixture, grid, polynomial, skewed } from "./meshes.js";

const meshes = {
  squares: grid("rectangle(12,12)"),
  triangles: skewed("triangles", 8),
  quadrangles: skewed("quadrangles", 16),
  annulus: grid("annulus(8,40)", { curved: true }),
};

/** Takes explicit steps of the heat equation from noise, each 0.9 of Gershgorin's limit, and returns what is left. */
function noiseLeft(mesh, accuracy, insulated) {
  const inside = new Uint8Array(mesh.cellCount).fill(1, 0, mesh.domainCellCount);
  const walls = Uint8Array.from(mesh.faceUp, (cell) => 1 - inside[cell]);
  const [laplacian] = highOrderStencils(mesh, "cell", [{ name: "laplacian", centres: inside }], { accuracy });
  const [normal] = highOrderStencils(mesh, "face", [{ name: "normal", centres: walls }], { accuracy });
  const sizes = { ...laplacian, weight: laplacian.weight.map(Math.abs) };
  const step = 1.8 / Math.max(...Array.from(inside, (_, cell) => applyRow(sizes, cell, () => 1)));
  const wallFaces = [...walls.keys()].filter((face) => walls[face] && insulated);
  let values = Float64Array.from(inside, (flag, cell) => flag * Math.sin(cell * cell));
  const read = (cell) => values[cell];
  for (let count = 0; count < 400; count++) {
    for (const face of wallFaces) {
      const cell = mesh.faceUp[face];
      values[cell] -= applyRow(normal, face, read) / applyRow(normal, face, (other) => (other === cell ? 1 : 0));
    }
    values = values.map((value, cell) => value + step * applyRow(laplacian, cell, read));
  }
  return Math.max(...values.subarray(0, mesh.domainCellCount).map(Math.abs));
}

describe.each([4, 6])("at accuracy %i, explicit diffusion damps noise", (accuracy) => {
  test.each(Object.keys(meshes))("on %s", (name) => {
    expect(noiseLeft(meshes[name], accuracy, false)).toBeLessThan(0.2);
    expect(noiseLeft(meshes[name], accuracy, true)).toBeLessThan(0.3);
  });
});

test("stencils are no wider on a grid than they must be", () => {
  const mesh = grid("box(9,9,9)");
  const width = ({ rowStart }, row) => rowStart[row + 1] - rowStart[row];
  const centres = new Uint8Array(mesh.cellCount).fill(1, 364, 365);
  for (const accuracy of [4, 6]) {
    expect(width(highOrderStencils(mesh, "cell", [{ name: "laplacian", centres }], { accuracy })[0], 364)).toBe(
      3 * accuracy + 1,
    );
  }
  const [normal, correction] = finiteVolumeStencils(mesh, "face", [{ name: "normal" }, { name: "correction" }]);
  expect([normal.index.length, correction.index.length]).toEqual([2 * mesh.faceCount, 0]);
});

test("the difference behind a face has no negative coefficient, so a maximum cannot grow", () => {
  const mesh = fixture("cube_tet");
  const [{ rowStart, index, weight }] = finiteVolumeStencils(mesh, "face", [{ name: "behind down" }]);
  for (let face = 0; face < mesh.faceCount; face++) {
    for (let k = rowStart[face]; k < rowStart[face + 1]; k++)
      expect(weight[k] > 0).toBe(index[k] === mesh.faceDown[face]);
  }
  expect(index.length).toBeGreaterThan(4 * mesh.faceCount);
});

test("interpolation reproduces polynomials of its degree, or when strict says that it cannot", () => {
  const { value } = polynomial(5);
  const mesh = meshes.triangles;
  const point = [0.01, 0.03, 0];
  const stencil = interpolationStencil(mesh, point, [0], { degree: 5, strict: true });
  expect(applyRow(stencil, 0, (cell) => value(centreOf(mesh, "cell", cell)))).toBeCloseTo(value(point), 12);
  expect(interpolationStencil(grid("rectangle(9,2)"), point, [0], { degree: 5, strict: true }).index).toHaveLength(0);
});

test("noise in the nodes of a graded grid barely changes a normal gradient", () => {
  const slopes = (noise) => {
    const source = gridSource("rectangle(8,8,xgrading=4)");
    source.msh.coordinates.set(source.msh.coordinates.map((x, k) => (k % 3 === 2 ? x : x + noise * Math.sin(k * k))));
    const mesh = buildMesh([source]);
    const [normal] = finiteVolumeStencils(mesh, "face", [{ name: "normal" }]);
    return Array.from(mesh.faceArea, (_, face) => applyRow(normal, face, (cell) => mesh.cellX[3 * cell] ** 2));
  };
  expect(slopes(1e-8)).toEqual(slopes(0).map((slope) => expect.closeTo(slope, 5)));
});
