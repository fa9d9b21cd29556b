import { createKernels } from "@arbalest/kernels";
import { elementCount, faceTangents } from "@arbalest/mesh";
import { serialPool } from "@arbalest/threads";
import { describe, expect, test } from "vitest";
import { applyRow, centreOf, dot, fixture, grid, normalOf, polynomial, skewed, worstError } from "./meshes.js";

const all = (...ls) => ls.map((l) => ({ l }));
const triangles = fixture("square_tri");

/** Checks the average and the Cartesian derivatives of one centring on a polynomial of the given degree. */
function expectExact(mesh, options, centring, degree, slope = [0.9, -0.7, 0.5].fill(0, mesh.dimension)) {
  const { value, gradient } = polynomial(degree, slope);
  const atCell = (cell) => value(centreOf(mesh, "cell", cell));
  const ls = centring === "cell" ? [1, 2, 3] : [0, 1, 2, 3];
  createKernels(mesh, { options })
    .build(centring, all(...ls))
    .forEach((stencil, k) => {
      const exact = (x) => (ls[k] === 0 ? value(x) : gradient(x)[ls[k] - 1]);
      const error = worstError(stencil, atCell, (row) => exact(centreOf(mesh, centring, row)));
      expect(error, `${centring} l=${ls[k]}`).toBeLessThan(1e-8);
    });
}

describe("polynomial exactness", () => {
  const meshes = {
    line: grid("line(9)"),
    triangles,
    quadrangles: skewed("quadrangles", 7),
    "stretched rectangles": grid("rectangle(7,6,y1=0.001)"),
    cubes: grid("box(4,4,4)"),
    tetrahedra: fixture("cube_tet"),
  };
  const cubic = { polynomialOrder: 3, polynomialAverageOrder: 3, polynomialCellOrder: 2, polynomialNodeOrder: 2 };

  test.each(Object.keys(meshes))("on %s", (name) => {
    for (const [centring, degree] of Object.entries({ face: 2, cell: 1, node: 1 })) {
      expectExact(meshes[name], {}, centring, degree);
      expectExact(meshes[name], { ...cubic, autoMaximumSeparation: true }, centring, degree + 1);
    }
  });

  test.each([
    { kernelMethod: "mls" },
    { hyperbolicKernel: true },
    { partialHyperbolicKernel: true },
    { shiftBoundaryWeightCentre: true },
    { zeroNonOrientedWeights: true },
    { separationMultipliedTrialKernels: false },
    { boundaryNodeSeparations: false },
    { limitKernelMaskToSharedNodes: true, maximumSeparation: 5 },
    { weightSeparationMultiplier: 0.5 },
    { maximumSeparation: 4 },
    { minimumMinw: 0.2 },
    { checkMinw: false },
  ])("%j keeps it and changes the weights", (options) => {
    expectExact(triangles, options, "face", 2);
    const [plain, changed] = [{}, options].map((options) =>
      createKernels(triangles, { options }).build("face", all(4)),
    );
    expect(changed[0].weight).not.toEqual(plain[0].weight);
  });

  test("on a plane that is oblique to the axes", () => {
    const [c, s] = [Math.cos(0.6), Math.sin(0.6)];
    const tilted = fixture("square_tri", {}, { matrix: [c, 0, -s, 0, 1, 0, s, 0, c], shift: [0, 0, 0.2] });
    for (const centring of ["face", "cell", "node"]) expectExact(tilted, {}, centring, 1, [c, -0.7, s]);
  });

  test("along the normal and the tangents of a face", () => {
    const mesh = meshes.tetrahedra;
    const { value, gradient } = polynomial(2);
    const { first, second } = faceTangents(mesh);
    const stencils = createKernels(mesh).build("face", all(4, 5, 6));
    [mesh.faceNormal, first, second].forEach((axis, k) => {
      const exact = (face) => dot(gradient(centreOf(mesh, "face", face)), axis.subarray(3 * face));
      expect(worstError(stencils[k], (cell) => value(centreOf(mesh, "cell", cell)), exact)).toBeLessThan(1e-9);
    });
  });

  test.each(Object.keys(meshes))("of a cell's average from its faces and nodes, on %s", (name) => {
    const mesh = meshes[name];
    const { value } = polynomial(1);
    const stencils = createKernels(mesh).build("cell", all(0, 4));
    ["face", "node"].forEach((from, k) => {
      const read = (element) => value(centreOf(mesh, from, element));
      expect(worstError(stencils[k], read, (cell) => value(centreOf(mesh, "cell", cell)))).toBeLessThan(1e-12);
    });
  });
});

test("the faces of a cube count equally", () => {
  const [average] = createKernels(grid("box(3,3,3)")).build("cell", all(0));
  for (const weight of average.weight.subarray(0, 27 * 6)) expect(weight).toBeCloseTo(1 / 6, 14);
});

test("kernels reach through periodic and mirror glue", () => {
  const glue = [
    { first: "<west>", reflect: 1 },
    { first: "<south>", second: "<north>" },
  ];
  const mesh = fixture("square_tri", { glue });
  for (const centring of ["face", "cell", "node"]) {
    const [stencil] = createKernels(mesh).build(centring, [{ l: 1, offsets: true }]);
    // x is odd about the mirror and periodic in y, so its images continue it.
    const image = (cell, k) => mesh.cellX[3 * cell] * (stencil.mirror[k] & 1 ? -1 : 1);
    expect(worstError(stencil, image, () => 1)).toBeLessThan(1e-9);
    expect(
      worstError(
        stencil,
        (_, k) => stencil.offset[3 * k + 1],
        () => 0,
      ),
    ).toBeLessThan(1e-9);
  }
});

test("congruent neighbourhoods give the weights that each would get alone", () => {
  const mesh = grid("box(6,5,5)");
  const [together] = createKernels(mesh).build("face", all(2));
  for (let face = 0; face < mesh.faceCount; face += 37) {
    const centres = new Uint8Array(mesh.faceCount).fill(1, face, face + 1);
    const [alone] = createKernels(mesh).build("face", [{ l: 2, centres }]);
    expect(alone.rowStart[face]).toBe(0);
    expect(applyRow(alone, face, Math.sin)).toBeCloseTo(applyRow(together, face, Math.sin), 9);
  }
});

test("the result does not depend on how the rows are shared out", () => {
  const mesh = skewed("tetrahedra", 9);
  const backwards = {
    ...serialPool,
    threads: 2,
    prepare(task, data) {
      const runChunk = task.start(data, 0);
      const run = (count, ...args) => {
        for (let chunk = count - 1; chunk >= 0; chunk--) runChunk(chunk, Float64Array.from(args));
      };
      return { run, dispose() {} };
    },
  };
  const [[serial], [shared]] = [serialPool, backwards].map((pool) =>
    createKernels(mesh, { pool }).build("face", all(4)),
  );
  expect(Buffer.compare(Buffer.from(shared.rowStart.buffer), Buffer.from(serial.rowStart.buffer))).toBe(0);
  expect(worstError(shared, Math.sin, (face) => applyRow(serial, face, Math.sin))).toBeLessThan(1e-12);
});

test("no kernel reads a hole", () => {
  const mesh = grid("rectangle(12,12)");
  const holes = new Uint8Array(mesh.cellCount).map((_, cell) => {
    const [x, y] = centreOf(mesh, "cell", cell);
    return Math.hypot(x - 0.5, y - 0.5) < 0.2 ? 1 : 0;
  });
  const [stencil] = createKernels(mesh, { holes }).build("cell", all(1));
  const x = (cell) => (holes[cell] ? Number.NaN : mesh.cellX[3 * cell]);
  expect(worstError(stencil, x, (cell) => 1 - holes[cell])).toBeLessThan(1e-12);
});

test("stability corrections leave weights of the expected signs", () => {
  const options = { averageStabilityCorrections: true, gradientStabilityCorrections: true };
  const [average, slope] = createKernels(triangles, { options }).build("face", [{ l: 0 }, { l: 4, offsets: true }]);
  expect(Math.min(...average.weight)).toBeGreaterThan(0);
  expect(
    worstError(
      average,
      () => 1,
      () => 1,
    ),
  ).toBeLessThan(1e-9);
  expect(
    worstError(
      slope,
      () => 1,
      () => 0,
    ),
  ).toBeLessThan(1e-8);
  for (let face = 0; face < triangles.faceCount; face++) {
    for (let k = slope.rowStart[face]; k < slope.rowStart[face + 1]; k++) {
      expect(slope.weight[k] * dot(normalOf(triangles, face), slope.offset.subarray(3 * k))).toBeGreaterThan(-1e-9);
    }
  }
});

test("the simple method takes two-point differences, and none builds nothing", () => {
  const mesh = grid("line(4)");
  const simple = createKernels(mesh, { options: { kernelMethod: "simple" } });
  for (const centring of ["face", "cell", "node"]) {
    const [slope] = simple.build(centring, all(1));
    expect(
      worstError(
        slope,
        (cell) => 3 * mesh.cellX[3 * cell],
        () => 3,
      ),
    ).toBeLessThan(1e-12);
    if (centring !== "cell") expect(slope.index.length).toBe(2 * elementCount(mesh, centring));
  }
  expect(createKernels(mesh, { options: { kernelMethod: "none" } }).build("face", all(0))[0].index.length).toBe(0);
});

test("on a grid, extrapolation to a face takes a quarter of each of two neighbours", () => {
  const { cross, central, sum } = createKernels(grid("rectangle(7,7)")).extrapolation();
  expect([cross[24], central[24], sum[24]].map((share) => Number(share.toFixed(12)))).toEqual([0.25, 0, 0.5]);
});

test("a mask that is too small is refused, with the place", () => {
  const kernels = createKernels(triangles, { options: { maximumSeparation: 2, polynomialOrder: 3 } });
  expect(() => kernels.build("face", all(4))).toThrow(/face \d+ at \(.*maximumseparation/s);
  expect(() => kernels.build("node", all(5))).toThrow(/no node kernel with l = 5/);
  expect(() => createKernels(triangles, { options: { polynomialOrder: 7 } })).toThrow(/one of 1, 2, 3/);
});
