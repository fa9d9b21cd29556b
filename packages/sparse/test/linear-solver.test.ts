import { PhaseClock } from "@arbalest/diagnostics";
import { createLinearSolver, SingularMatrixError } from "@arbalest/sparse";
import { createThreadPool } from "@arbalest/threads";
import { describe, expect, test } from "vitest";
import { closedFlow, residualOf, rms, transport, withKnownSolution } from "./model-problems.js";

function solve(system, options = {}) {
  const solver = createLinearSolver(options);
  const x = new Float64Array(system.matrix.size);
  try {
    return { ...solver.solve(system, x), x };
  } finally {
    solver.dispose();
  }
}

function expectSolved(system, options = {}) {
  const result = solve(system, options);
  expect(result.converged).toBe(true);
  expect(residualOf(system, result.x)).toBeLessThanOrEqual(system.tolerance);
  return result;
}

function withValues(problem, change) {
  const { rowStart, column, value, size } = problem.matrix;
  const changed = value.slice();
  for (let row = 0; row < size; row++) {
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) changed[k] = change(value[k], row, column[k]);
  }
  return { ...problem, matrix: { ...problem.matrix, value: changed } };
}

/** Gives each of the last `count` rows a small entry in column 0. */
function withWeakLinks(problem, count) {
  const { size, rowStart, column, value } = problem.matrix;
  const widen = (entries, extra) =>
    Array.from({ length: size }, (_, row) => [
      ...(row >= size - count ? [extra] : []),
      ...entries.subarray(rowStart[row], rowStart[row + 1]),
    ]).flat();
  const starts = rowStart.map((start, row) => start + Math.max(0, row - (size - count)));
  const matrix = {
    size,
    rowStart: starts,
    column: Int32Array.from(widen(column, 0)),
    value: Float64Array.from(widen(value, 0.01)),
  };
  return { ...problem, matrix };
}

const checkerboard = ([x, y]) => ((Math.floor(5 * x) + Math.floor(5 * y)) % 2 ? 1e4 : 1);
const diffusion = transport(50, 2);
const convection = transport(50, 2, { velocity: [100, 30, 0] });
const largeDiffusion = transport(120, 2);

describe("each method solves what it is asked to", () => {
  test.each([
    ["cg", diffusion, "cg+amg"],
    ["amg", diffusion, "cg+amg"],
    ["ilu", diffusion, "cg+ilu"],
    ["gmres", diffusion, "gmres+amg"],
    ["bicgstab", convection, "bicgstab+amg"],
    ["cg", convection, "gmres+amg"],
    ["ilu", convection, "gmres+ilu"],
    ["lu", convection, "lu"],
    ["default", convection, "lu"],
    ["SuiteSparseUMF", largeDiffusion, "gmres+lu"],
    ["multigrid", convection, "gmres+amg"],
    ["default", largeDiffusion, "cg+amg"],
    ["default", closedFlow(50, 2), "gmres+lu"],
    ["default", transport(25_000, 1), "gmres+lu"],
  ])("%s (%#)", (method, problem, used) => {
    const system = withKnownSolution(problem);
    const { x, residual, ...report } = expectSolved(system, { method });
    expect(report.method).toBe(used);
    expect(rms(x.map((entry, i) => entry - system.exact[i]))).toBeLessThan(1e-6);
  });

  test("an unknown name is refused", () => {
    expect(() => createLinearSolver({ method: "magic" })).toThrow(/"magic".*gmres/);
  });
});

describe("multigrid needs few iterations", () => {
  test.each([
    ["2D diffusion", () => largeDiffusion],
    ["3D diffusion", () => transport(24, 3)],
    ["jumps in conductivity", () => transport(100, 2, { conductivity: checkerboard })],
    ["jumps and convection", () => transport(100, 2, { conductivity: checkerboard, velocity: [30, 10, 0] })],
    ["strong decay", () => transport(60, 2, { decay: 1e6 })],
    ["closed flow in 2D", () => closedFlow(40, 2)],
    ["closed flow in 3D", () => closedFlow(12, 3, { viscosity: 0.02 })],
  ])("%s", (_, make) => {
    const { method, iterations } = expectSolved(withKnownSolution(make(), 1e-8), { method: "amg" });
    expect(method).toMatch(/amg/);
    expect(iterations).toBeLessThan(35);
  });

  test("and hardly more on 16 times the cells", () => {
    const [coarse, fine] = [50, 200].map((n) => solve(withKnownSolution(transport(n, 2)), { method: "amg" }));
    expect(fine.iterations).toBeLessThan(1.4 * coarse.iterations);
  });

  test("whatever the rows' signs and scales, with a layout or without", () => {
    const scaled = withValues(diffusion, (value, row) => value * (row % 3 ? -1 : 1) * 10 ** (row % 5));
    const system = withKnownSolution(scaled);
    const [guided, unguided] = [system.layout, undefined].map((layout) =>
      expectSolved({ ...system, layout }, { method: "amg" }),
    );
    expect(guided.method).toBe("cg+amg");
    expect(unguided.method).toMatch(/amg/);
    expect(Math.max(guided.iterations, unguided.iterations)).toBeLessThan(35);
  });

  test("whatever the pressure's units", () => {
    const flow = closedFlow(40, 2);
    const [, , first, end] = flow.layout.fieldStart;
    const scaled = withValues(flow, (value, _, column) => (column >= first && column < end ? 1e-5 * value : value));
    const [plain, other] = [flow, scaled].map((problem) => expectSolved(withKnownSolution(problem), { method: "amg" }));
    expect(other.iterations).toBeLessThan(1.4 * plain.iterations);
  });
});

test("a stalled iteration falls back on LU", () => {
  // A Helmholtz operator with hundreds of negative eigenvalues.
  const { method } = expectSolved(withKnownSolution(transport(120, 2, { decay: -8000 })));
  expect(method).toMatch(/lu$/);
});

test("a tolerance of zero means round-off", () => {
  const system = { ...withKnownSolution(largeDiffusion), tolerance: 0 };
  const { x, converged, method } = solve(system);
  expect({ converged, method }).toEqual({ converged: true, method: "cg+amg" });
  expect(rms(x.map((entry, i) => entry - system.exact[i]))).toBeLessThan(1e-11);
});

test("the reported residual is the weighted one", () => {
  const system = withKnownSolution(largeDiffusion, 1e-4);
  const { x, residual } = solve({ ...system, rowWeight: new Float64Array(system.matrix.size).fill(100) });
  expect(residual / residualOf(system, x)).toBeCloseTo(100, 5);
  expect(residual).toBeLessThanOrEqual(system.tolerance);
});

test("an iteration limit or a request to stop ends the solve unconverged", () => {
  const system = withKnownSolution(largeDiffusion);
  expect(solve(system, { maxIterations: 3 })).toMatchObject({ converged: false, iterations: 3 });
  expect(solve(system, { shouldStop: () => true, checkEvery: 2 })).toMatchObject({ converged: false, iterations: 2 });
});

test("results are the same to the last bit on any number of threads", () => {
  const pool = createThreadPool(3);
  pool.warmUp();
  for (const problem of [transport(30, 3), closedFlow(14, 3, { viscosity: 0.02 })]) {
    const system = withKnownSolution(problem);
    const alone = expectSolved(system, { method: "amg" });
    for (let repeat = 0; repeat < 3; repeat++) {
      const { x } = solve(system, { method: "amg", pool });
      expect(x.every((entry, i) => entry === alone.x[i])).toBe(true);
    }
  }
  pool.close();
});

describe("a singular matrix is reported, though its equations agree", () => {
  const insulated = transport(120, 2, { isFixed: () => false });
  const signOf = (column) => (column % 3 ? 1 : -1);
  test.each([
    ["a free level", () => insulated],
    ["a free pressure level", () => closedFlow(40, 2, { fixesLevel: false })],
    [
      "a null vector that is not constant",
      () => withValues(insulated, (value, _, j) => value * (2 + Math.sin(j / 900))),
    ],
    [
      "a null vector of both signs",
      () => withValues(transport(40, 2, { isFixed: () => false }), (v, _, j) => v * signOf(j)),
    ],
    ["an empty row", () => withValues(largeDiffusion, (value, row) => (row === 5000 ? 0 : value))],
  ])("%s", (_, make) => {
    const system = withKnownSolution(make(), 1e-3);
    for (const method of ["default", "amg", "direct"])
      expect(() => solve(system, { method })).toThrow(SingularMatrixError);
  });
});

describe("in a sequence of systems", () => {
  class CountingClock extends PhaseClock {
    setUps = 0;
    override time(phase, work) {
      if (phase === "factorisation") this.setUps++;
      return super.time(phase, work);
    }
  }

  /** Solves each problem in turn, all with one pattern; returns the reports, with the set-ups that each took. */
  function solveInTurn(problems, method, version = undefined) {
    const clock = new CountingClock();
    const solver = createLinearSolver({ method, clock });
    const matrix = { ...problems[0].matrix, value: problems[0].matrix.value.slice() };
    const x = new Float64Array(matrix.size);
    const reports = problems.map((problem) => {
      matrix.value.set(problem.matrix.value);
      const system = { ...withKnownSolution({ ...problem, matrix }, 1e-8), version };
      clock.setUps = 0;
      const report = solver.solve(system, x);
      expect(residualOf(system, x)).toBeLessThanOrEqual(system.tolerance);
      return { ...report, setUps: clock.setUps };
    });
    solver.dispose();
    return reports;
  }

  test.each(["amg", "direct"])("%s keeps its preconditioner through a small change but not a large one", (method) => {
    const changes = [{}, { decay: 0.5 }, { conductivity: checkerboard, velocity: [300, 0, 0] }];
    const [, small, large] = solveInTurn(
      changes.map((change) => transport(120, 2, change)),
      method,
    );
    expect(small.setUps).toBe(0);
    expect(large.setUps).toBe(1);
  });

  test("a matrix that never changes is factorised in the end", () => {
    const reports = solveInTurn(new Array(12).fill(largeDiffusion), "default", 7);
    expect(reports[1]).toMatchObject({ method: "cg+amg", setUps: 0 });
    expect(reports[11]).toMatchObject({ method: "gmres+lu", setUps: 0 });
  });

  test("a long run of small matrices comes to reuse its factors", () => {
    const reports = solveInTurn(
      Array.from({ length: 14 }, (_, step) => transport(35, 2, { decay: step / 100 })),
      "default",
    );
    expect(reports[1]).toMatchObject({ method: "lu" });
    expect(reports[13]).toMatchObject({ method: "gmres+lu", setUps: 0 });
  });

  test.each(["amg", "direct"])("%s keeps its preconditioner while the pattern grows a little", (method) => {
    const clock = new CountingClock();
    const solver = createLinearSolver({ method, clock });
    const x = new Float64Array(largeDiffusion.matrix.size);
    const steps = [largeDiffusion, largeDiffusion, largeDiffusion, transport(120, 2, { conductivity: checkerboard })];
    const setUps = steps.map((problem, step) => {
      const system = withKnownSolution(withWeakLinks(problem, 50 * step), 1e-8);
      clock.setUps = 0;
      solver.solve(system, x);
      expect(residualOf(system, x)).toBeLessThanOrEqual(system.tolerance);
      return clock.setUps;
    });
    solver.dispose();
    expect(setUps.slice(1)).toEqual([0, 0, 1]);
  });

  test("the pattern and the size may change", () => {
    const solver = createLinearSolver({ method: "amg" });
    for (const problem of [diffusion, largeDiffusion, closedFlow(30, 2), diffusion]) {
      const system = withKnownSolution(problem);
      const x = new Float64Array(system.matrix.size);
      solver.solve(system, x);
      expect(residualOf(system, x)).toBeLessThanOrEqual(system.tolerance);
    }
    solver.dispose();
  });
});
