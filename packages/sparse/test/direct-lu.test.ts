import type { CsrMatrix } from "@arbalest/sparse";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { analyseLu, type LuOptions, type SparseLu } from "../src/direct/index.js";
import { MultifrontalLu } from "../src/direct/multifrontal-lu.js";
import {
  backwardError,
  coupledGridEntries,
  type Entry,
  fromDense,
  fromEntries,
  greatestDifference,
  gridEdges,
  gridLayout,
  multiply,
  neumannEntries,
  randomEntries,
  seededRandom,
  stokesEntries,
  wavyVector,
} from "./direct-matrices.js";

/** Solves for a known solution, once plainly and once with refinement. */
function solveKnown(matrix: CsrMatrix, options: LuOptions, expected = wavyVector(matrix.size)) {
  return solveBy(new MultifrontalLu(matrix, options), matrix, expected);
}

function solveBy(lu: SparseLu, matrix: CsrMatrix, expected = wavyVector(matrix.size)) {
  const b = multiply(matrix, expected);
  lu.factorise(matrix);
  const plain = new Float64Array(matrix.size);
  const refined = new Float64Array(matrix.size);
  lu.solve(b, plain);
  lu.solveRefined(matrix, b, refined);
  lu.dispose();
  return {
    precision: lu.precision,
    plainResidual: backwardError(matrix, plain, b),
    residual: backwardError(matrix, refined, b),
    error: greatestDifference(
      refined.map((entry, k) => entry / expected[k]),
      new Float64Array(matrix.size).fill(1),
    ),
  };
}

describe.each(["double", "single"] as const)("LU in %s precision", (precision) => {
  const plainTolerance = precision === "double" ? 1e-10 : 1e-2;

  it("leaves a residual at round-off on random indefinite matrices", () => {
    const shape = [fc.integer(), fc.integer({ min: 1, max: 400 }), fc.integer({ min: 0, max: 6 })] as const;
    const property = fc.property(...shape, (seed, size, perRow) => {
      const result = solveKnown(fromEntries(size, randomEntries(size, perRow, seededRandom(seed))), { precision });
      expect(result.plainResidual).toBeLessThan(plainTolerance);
      expect(result.residual).toBeLessThan(1e-14);
    });
    fc.assert(property, { seed: 1, numRuns: 120 });
  });

  it("solves systems of no, one and two unknowns", () => {
    expect(solveKnown(fromDense([]), { precision }).error).toBe(0);
    expect(solveKnown(fromDense([[-3]]), { precision }).error).toBeLessThan(1e-15);
    expect(
      solveKnown(
        fromEntries(2, [
          [0, 1, 2],
          [1, 0, 5],
        ]),
        { precision },
      ).error,
    ).toBeLessThan(1e-15);
  });

  it("is indifferent to rows and columns scaled over sixty decades", () => {
    const random = seededRandom(2);
    const [rows, columns] = [0, 1].map(() => Float64Array.from({ length: 500 }, () => 10 ** (60 * random() - 30)));
    const entries = randomEntries(500, 4, random).map(([i, j, value]): Entry => [i, j, rows[i] * value * columns[j]]);
    const result = solveKnown(
      fromEntries(500, entries),
      { precision },
      columns.map((scale) => 1 / scale),
    );
    expect(result.error).toBeLessThan(1e-9);
  });

  it("solves a saddle point with an empty diagonal block", () => {
    const { entries, firstPressure, size } = stokesEntries(30);
    const result = solveKnown(fromEntries(size, [...entries, [firstPressure, firstPressure, 1]]), { precision });
    expect(result.error).toBeLessThan(1e-8);
  });

  it.each([true, false])("keeps a dense row and column from filling the factors (layout: %s)", (hasLayout) => {
    const cells = 50 * 50;
    const bordered = Array.from({ length: cells }, (_, cell): Entry[] => [
      [cell, cells, -1],
      [cells, cell, 1 / cells],
    ]);
    const matrix = fromEntries(cells + 1, [...neumannEntries(gridEdges(50, 50)), ...bordered.flat()]);
    const options = { precision, layout: hasLayout ? gridLayout(50, 50, 1, 1, 1) : undefined };
    expect(solveKnown(matrix, options).error).toBeLessThan(1e-10);
    expect(analyseLu(matrix, options).estimate.factorEntries).toBeLessThan(60 * cells);
  });

  it("finds or delays pivots in large fronts with a weak diagonal", () => {
    const matrix = fromEntries(3 * 1000, coupledGridEntries(10, 10, 10, 3, seededRandom(3)));
    const result = solveKnown(matrix, { precision, layout: gridLayout(10, 10, 10, 3) });
    expect(result.plainResidual).toBeLessThan(plainTolerance);
    expect(result.residual).toBeLessThan(1e-14);
  });

  it("follows values that are overwritten, even when other entries become the large ones", () => {
    const random = seededRandom(4);
    const matrix = fromEntries(2 * 400, coupledGridEntries(20, 20, 1, 2, random));
    const lu = analyseLu(matrix, { precision });
    const x = new Float64Array(matrix.size);
    for (const decades of [0, 0.1, 6, 6]) {
      matrix.value.set(matrix.value.map((value) => value * 10 ** (decades * (random() - 0.5))));
      const b = multiply(matrix, wavyVector(matrix.size));
      lu.factorise(matrix);
      expect(lu.solveRefined(matrix, b, x).backwardError).toBeLessThan(1e-14);
      expect(backwardError(matrix, x, b)).toBeLessThan(1e-11);
    }
  });

  it("keeps that precision for a well-conditioned matrix", () => {
    const diagonal = Array.from({ length: 1600 }, (_, cell): Entry => [cell, cell, 0.01]);
    const result = solveKnown(fromEntries(1600, [...neumannEntries(gridEdges(40, 40)), ...diagonal]), { precision });
    expect(result.precision).toBe(precision);
    expect(result.error).toBeLessThan(1e-12);
  });
});

it("leaves a residual at round-off on small matrices, which take a plainer method", () => {
  const shape = [fc.integer(), fc.integer({ min: 0, max: 200 }), fc.integer({ min: 0, max: 6 })] as const;
  const property = fc.property(...shape, (seed, size, perRow) => {
    const matrix = fromEntries(size, randomEntries(size, perRow, seededRandom(seed)));
    const result = solveBy(analyseLu(matrix, { precision: "single" }), matrix);
    expect(result.precision).toBe("double");
    expect(result.plainResidual).toBeLessThan(1e-12);
  });
  fc.assert(property, { seed: 2, numRuns: 100 });
});
