import { createLinearSolver, SingularMatrixError } from "@arbalest/sparse";
import { describe, expect, test } from "vitest";
import { schemeNamed } from "../src/schemes.js";
import { SubstitutionSolver } from "../src/substitution-solver.js";
import { Timeline } from "../src/timeline.js";

describe("schemes", () => {
  test.each([2, 3, 4])("bdf%i differentiates a polynomial of its order exactly on uneven steps", (order) => {
    const [size, ...past] = [0.3, 0.2, 0.45, 0.1];
    const times = [1, 0.7, 0.5, 0.05, -0.05];
    const [value, latest, ...earlier] = times.map((t) => t ** order);
    const [stage] = schemeNamed(`bdf${order}`).plan(size, past).stages;
    const base = stage.earlier.reduce((sum, weight, j) => sum + weight * (earlier[j] - latest), latest);
    expect(stage.coefficient * (value - base)).toBeCloseTo(order, 12);
  });

  test.each([2, 3, 4])(
    "the opening step of bdf%i has a local error of one order more, and damps stiff modes",
    (order) => {
      const amplification = (z) => {
        const rates = [];
        let value = 1;
        for (const { coefficient, stages } of schemeNamed(`bdf${order}`).opening(1).stages) {
          const base = stages.reduce((sum, weight, i) => sum + weight * rates[i], 1);
          value = (coefficient * base) / (coefficient - z);
          rates.push(z * value);
        }
        return value;
      };
      const error = (z) => Math.abs(amplification(z) - Math.exp(z));
      expect(Math.log2(error(-0.04) / error(-0.02))).toBeCloseTo(order + 1, 1);
      expect(Math.abs(amplification(-1e8))).toBeLessThan(1e-6);
    },
  );
});

describe("the timeline", () => {
  function walk(options, wanted) {
    const timeline = new Timeline({ start: 0, ...options });
    const sizes = [];
    let outputs = 0;
    while (!timeline.isOver) {
      const stride = timeline.fit(wanted);
      timeline.advance(stride);
      sizes.push(stride.size);
      if (timeline.isOutputTime) outputs++;
    }
    return { steps: sizes.length, sizes: [...new Set(sizes)], outputs, end: timeline.now };
  }

  test("keeps a step that divides the span, bit for bit", () => {
    expect(walk({ end: 100, outputEvery: 0.1 }, 0.001)).toEqual({
      steps: 100_000,
      sizes: [0.001],
      outputs: 1000,
      end: 100,
    });
    expect(walk({ start: 1e6, end: 1e6 + 0.7 }, 0.01)).toMatchObject({ steps: 70, sizes: [0.01] });
  });

  test("evens out a step that does not", () => {
    expect(walk({ end: 1 }, 0.3)).toEqual({ steps: 4, sizes: [0.25], outputs: 0, end: 1 });
  });
});

describe("substitution", () => {
  function solve(rows, rightHandSide) {
    const entries = rows.flatMap((row) => row.flatMap((value, column) => (value === null ? [] : [[column, value]])));
    const rowStart = Int32Array.from([
      0,
      ...rows.map(
        (_, r) =>
          rows
            .slice(0, r + 1)
            .flat()
            .filter((v) => v !== null).length,
      ),
    ]);
    const column = Int32Array.from(entries, ([c]) => c);
    const matrix = { size: rows.length, rowStart, column, value: Float64Array.from(entries, ([, v]) => v) };
    const solution = new Float64Array(rows.length);
    const system = { matrix, rightHandSide: Float64Array.from(rightHandSide), tolerance: 0 };
    return {
      method: new SubstitutionSolver(createLinearSolver()).solve(system, solution).method,
      solution: [...solution],
    };
  }
  const _ = null;

  test("solves a permuted triangle alone, and hands on only the coupled rows", () => {
    expect(
      solve(
        [
          [1, 1, _],
          [_, 2, _],
          [1, 1, 1],
        ],
        [3, 4, 6],
      ),
    ).toEqual({ method: "substitution", solution: [1, 2, 3] });
    const { method, solution } = solve(
      [
        [1, 1, 1],
        [_, 2, _],
        [1, 1, -1],
      ],
      [6, 4, 0],
    );
    expect(method).toContain("on 2 rows");
    expect(solution).toEqual([1, 2, 3].map((x) => expect.closeTo(x, 12)));
  });

  test("reports a zero pivot", () => {
    expect(() =>
      solve(
        [
          [1, _],
          [1, 0],
        ],
        [1, 1],
      ),
    ).toThrow(SingularMatrixError);
  });
});
