import { describe, expect, it } from "vitest";
import { compare, rate, reaches, type Solver } from "../src/heat-modes/compare.js";
import { rows } from "../src/heat-modes/published.js";
import { report } from "../src/heat-modes/section.js";
import { solve } from "../src/heat-modes/solve.js";

describe("the coarsest level of each published row", () => {
  it.each(rows)("$problem.title, $scheme, order $accuracy", async (row) => {
    const { own, stronger, theirs } = await compare(row, 0, (problem, method) => solve(problem, method, 1));
    const best = stronger ?? own;
    expect(own.cells).toBe(theirs.cells);
    expect(best.cells).toBeLessThanOrEqual(theirs.cells);
    expect(best.error).toBeGreaterThan(0);
    expect(Number(best.error.toPrecision(2))).toBeLessThanOrEqual(row.errors[0]);
    if (!row.comparesRate) expect(stronger).toBeUndefined();
  });
});

describe("the comparison", () => {
  const solverWith =
    (error: (method) => number): Solver =>
    async (problem, method) => ({ method, error: error(method), cells: problem.grid(method.perLength).cells });

  it("rounds to two digits, counts cells and refuses NaN", () => {
    const theirs = { error: 9.8e-7, cells: 64 };
    expect(reaches({ error: 9.84e-7, cells: 64 }, theirs)).toBe(true);
    expect(reaches({ error: 9.86e-7, cells: 64 }, theirs)).toBe(false);
    expect(reaches({ error: 1e-9, cells: 65 }, theirs)).toBe(false);
    expect(reaches({ error: Number.NaN, cells: 64 }, theirs)).toBe(false);
  });

  it("stops at the first method that is enough", async () => {
    const solver = solverWith(({ step }) => (step < 0.05 ? 1e-9 : 1));
    const { stronger } = await compare(rows[2], 0, solver);
    expect(stronger?.method).toEqual({ scheme: "bdf4", accuracy: 6, perLength: 8, step: 0.025 });
  });

  it("fails where no method is enough", async () => {
    const solver = solverWith(() => 1);
    const { markdown, failures } = report(rows[0], [await compare(rows[0], 0, solver)]);
    expect(failures).toEqual(["Square: PC2, order 2: no method reaches 0.0038 at spacing 1/8"]);
    expect(markdown).toContain("(fails)");
  });

  it("fails a low rate, however small the errors", async () => {
    const row = rows.find(({ comparesRate }) => comparesRate);
    const solver = solverWith(({ perLength }) => 1e-9 / perLength);
    const levels = [await compare(row, 0, solver), await compare(row, 1, solver)];
    expect(rate(levels.map(({ own }) => own.error))).toBeCloseTo(1, 12);
    expect(report(row, levels).failures).toEqual([expect.stringContaining("our rate is too low")]);
  });
});
