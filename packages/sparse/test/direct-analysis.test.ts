import { analyseLu, type CsrMatrix, FactorSizeError, matchRowsToColumns } from "@arbalest/sparse";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { acquireMemory, releaseMemory } from "../src/direct/factor-memory.js";
import {
  type Entry,
  fromDense,
  fromEntries,
  gridEdges,
  gridLayout,
  neumannEntries,
  randomEntries,
  seededRandom,
} from "./direct-matrices.js";

function entriesOf({ size, rowStart, column, value }: CsrMatrix) {
  return Array.from({ length: size }).flatMap((_, row) =>
    Array.from(column.subarray(rowStart[row], rowStart[row + 1]), (j, k): Entry => [row, j, value[rowStart[row] + k]]),
  );
}

describe("matching", () => {
  it("finds a permutation and a scaling under which no entry is much larger than the paired ones", () => {
    const property = fc.property(fc.integer(), fc.integer({ min: 1, max: 200 }), (seed, size) => {
      const random = seededRandom(seed);
      const wide = randomEntries(size, 4, random).map(([i, j, value]): Entry => [i, j, value * 1e12 ** random()]);
      const matrix = fromEntries(size, wide);
      const { columnOfRow, rowScale, columnScale } = matchRowsToColumns(matrix);
      const scaled = entriesOf(matrix).map(
        ([i, j, value]): Entry => [i, j, Math.abs(rowScale[i] * value * columnScale[j])],
      );
      const paired = scaled.filter(([i, j]) => columnOfRow[i] === j).map((entry) => entry[2]);
      expect(new Set(columnOfRow).size).toBe(size);
      expect(paired).toHaveLength(size);
      expect(Math.min(...paired)).toBeGreaterThan(0.6);
      expect(Math.max(...paired)).toBeLessThan(1.6);
      // The preference for the diagonal allows a factor of 8, and rounding three scales to powers of two nearly 4 more.
      expect(Math.max(...scaled.map((entry) => entry[2]))).toBeLessThan(32);
    });
    fc.assert(property, { seed: 3, numRuns: 60 });
  });

  it("keeps to a row's own element unless the entries there are far smaller", () => {
    const layout = { ...gridLayout(2, 1, 1), rowElement: Int32Array.of(1, 0) };
    const pairing = (own: number) => [
      ...matchRowsToColumns(
        fromDense([
          [1, own],
          [own, 1],
        ]),
        layout,
      ).columnOfRow,
    ];
    expect(pairing(0.3)).toEqual([1, 0]);
    expect(pairing(0.01)).toEqual([0, 1]);
  });

  it("gives finite scales where the optimal ones would overflow", () => {
    const chain = Array.from({ length: 600 }, (_, k): Entry[] => [
      [k, k, 1],
      [k, Math.max(k - 1, 0), 1000],
    ]);
    const { rowScale, columnScale } = matchRowsToColumns(fromEntries(600, chain.flat()));
    expect([...rowScale, ...columnScale].filter((scale) => !(scale > 1e-10 && scale < 1e10))).toEqual([]);
  });
});

describe("nested dissection", () => {
  const side = 100;
  const laplacian = neumannEntries(gridEdges(side, side));

  // George (1973): dissecting a square grid by its middle lines leaves (31/4) n² log₂ n entries in each factor. On the
  // five-point stencil, cuts along the diagonals do far better, and a band would have n³.
  it.each([true, false])("fills less than half of George's bound on a square (positions: %s)", (hasLayout) => {
    const layout = hasLayout ? gridLayout(side, side, 1) : undefined;
    const { factorEntries } = analyseLu(fromEntries(side * side, laplacian), { layout }).estimate;
    expect(factorEntries / 2).toBeLessThan(0.5 * (31 / 4) * side * side * Math.log2(side));
  });

  it("does as well when the positions are meaningless", () => {
    const matrix = fromEntries(side * side, laplacian);
    const layout = gridLayout(side, side, 1);
    const scattered = { ...layout, elementPosition: layout.elementPosition.map(seededRandom(7)) };
    const fill = (options) => analyseLu(matrix, options).estimate.factorEntries;
    expect(fill({ layout: scattered })).toBeLessThan(1.3 * fill({}));
  });

  it("counts the entries and flops of a dense matrix exactly", () => {
    const dense = Array.from({ length: 90 }, (_, i) => Array.from({ length: 90 }, (_, j) => 1 / (1 + Math.abs(i - j))));
    expect(analyseLu(fromDense(dense)).estimate).toMatchObject({ factorEntries: 90 ** 2, flops: (2 / 3) * 90 ** 3 });
  });
});

describe("memory", () => {
  it("refuses factors beyond 4 GiB before computing any, and gives their size", () => {
    // A random graph has no small separators.
    const matrix = fromEntries(40_000, randomEntries(40_000, 5, seededRandom(8)));
    const lu = analyseLu(matrix);
    expect(lu.estimate.bytes).toBeGreaterThan(2 ** 32);
    expect(() => lu.factorise(matrix)).toThrow(FactorSizeError);
    expect(() => lu.factorise(matrix)).toThrow(/40000 unknowns need at least \d+\.\d+ GiB.*at most 4 GiB/);
  });

  it("is passed on once released, but not to a far smaller user", () => {
    const memory = acquireMemory(2 ** 30, 0);
    releaseMemory(memory);
    expect(acquireMemory(2 ** 16, 0) === memory).toBe(false);
    expect(acquireMemory(2 ** 30 + 1, 0) === memory).toBe(true);
    expect(memory.buffer.byteLength).toBeGreaterThan(2 ** 30);
  });
});
