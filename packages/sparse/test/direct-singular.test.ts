import { type CsrMatrix, SingularMatrixError } from "@arbalest/sparse";
import { describe, expect, it } from "vitest";
import { analyseLu } from "../src/direct/index.js";
import { MultifrontalLu } from "../src/direct/multifrontal-lu.js";
import {
  type Entry,
  fromDense,
  fromEntries,
  greatestDifference,
  gridEdges,
  multiply,
  neumannEntries,
  seededRandom,
  stokesEntries,
  wavyVector,
} from "./direct-matrices.js";

describe.each([
  ["the LU that suits the size", (matrix: CsrMatrix) => analyseLu(matrix)],
  ["multifrontal LU in double precision", (matrix: CsrMatrix) => new MultifrontalLu(matrix, {})],
  ["multifrontal LU in single precision", (matrix: CsrMatrix) => new MultifrontalLu(matrix, { precision: "single" })],
])("%s", (_, analyse) => {
  function refusal(matrix: CsrMatrix) {
    try {
      analyse(matrix).factorise(matrix);
    } catch (error) {
      if (error instanceof SingularMatrixError) return error;
      throw error;
    }
    throw new Error("the matrix was accepted");
  }

  function solutionError(matrix: CsrMatrix) {
    const lu = analyse(matrix);
    const x = multiply(matrix, wavyVector(matrix.size));
    lu.factorise(matrix);
    lu.solveRefined(matrix, x, x);
    return greatestDifference(x, wavyVector(matrix.size));
  }

  it("names an empty row or column, taking stored zeros as absent", () => {
    expect(
      refusal(
        fromDense([
          [1, 2],
          [0, 0],
        ]),
      ),
    ).toMatchObject({ reason: "empty row", row: 1 });
    expect(
      refusal(
        fromDense([
          [0, 2],
          [0, 3],
        ]),
      ),
    ).toMatchObject({ reason: "empty column", column: 0 });
  });

  it("names an equation too many and an unknown that lacks one", () => {
    const error = refusal(
      fromEntries(4, [
        [0, 1, 1],
        [1, 1, 2],
        [2, 2, 1],
        [2, 3, 1],
        [3, 0, 1],
      ]),
    );
    expect(error.reason).toBe("structure");
    expect([0, 1]).toContain(error.row);
    expect([2, 3]).toContain(error.column);
  });

  it("reports dependent rows", () => {
    expect(
      refusal(
        fromDense([
          [1, 2],
          [2, 4],
        ]),
      ).reason,
    ).toBe("pivot");
    expect(
      refusal(
        fromDense([
          [0.1, 0.2, 0.3],
          [0.4, 0.5, 0.6],
          [0.7, 0.8, 0.9],
        ]),
      ).reason,
    ).toBe("pivot");
  });

  it.each([
    [5, 1, 1],
    [3000, 1, 1],
    [7, 7, 1],
    [70, 70, 1],
    [11, 11, 11],
  ])("reports a Neumann Laplacian on %i × %i × %i cells", (nx, ny, nz) => {
    const random = seededRandom(nx);
    for (const conductance of [() => 1, () => 0.1, () => 10 ** (4 * random())]) {
      expect(refusal(fromEntries(nx * ny * nz, neumannEntries(gridEdges(nx, ny, nz), conductance))).reason).toBe(
        "pivot",
      );
    }
  });

  it("reports advection and diffusion with no fixed value, where no pivot need be small", () => {
    const edges = gridEdges(60, 20);
    const upwind = edges.flatMap(([a, b]): Entry[] => [
      [b, b, 0.7],
      [b, a, -0.7],
    ]);
    expect(refusal(fromEntries(1200, [...neumannEntries(edges), ...upwind])).reason).toBe("pivot");
  });

  it("names a pressure when the pressure has no reference", () => {
    const { entries, firstPressure, size } = stokesEntries(25);
    const error = refusal(fromEntries(size, entries));
    expect(error.reason).toBe("pivot");
    expect(error.column).toBeGreaterThanOrEqual(firstPressure);
    expect(error.row).toBeGreaterThanOrEqual(firstPressure);
  });

  it("names an unknown of the one piece that floats", () => {
    const piece = neumannEntries(gridEdges(10, 10), (cell) => 1 + Math.sin(cell) / 3);
    const floating = piece.map(([row, column, value]): Entry => [row + 100, column + 100, value]);
    expect(refusal(fromEntries(200, [...piece, [0, 0, 1], ...floating])).column).toBeGreaterThanOrEqual(100);
  });

  it("solves matrices that are ill-conditioned but regular", () => {
    const hilbert = Array.from({ length: 10 }, (_, i) => Array.from({ length: 10 }, (_, j) => 1 / (i + j + 1)));
    expect(solutionError(fromDense(hilbert))).toBeLessThan(1e-2);
    const leak = Array.from({ length: 900 }, (_, cell): Entry => [cell, cell, 1e-12]);
    expect(solutionError(fromEntries(900, [...neumannEntries(gridEdges(30, 30)), ...leak]))).toBeLessThan(1e-2);
    const layers = neumannEntries(gridEdges(30, 30), (cell) => (cell < 450 ? 1e-5 : 1e4));
    expect(solutionError(fromEntries(900, [...layers, [0, 0, 1]]))).toBeLessThan(1e-2);
  });

  it("refuses an entry that is not finite, and has no factors afterwards", () => {
    const matrix = fromDense([
      [1, 2],
      [3, 4],
    ]);
    const lu = analyse(matrix);
    lu.factorise(matrix);
    matrix.value[2] = Number.NaN;
    expect(() => lu.factorise(matrix)).toThrow("row 1, column 0 is not finite");
    expect(() => lu.solve(new Float64Array(2), new Float64Array(2))).toThrow("no factors");
  });
});
