import { existsSync } from "node:fs";
import { startPetsc } from "@arbalest/petsc";
import { SingularMatrixError } from "@arbalest/sparse";
import { describe, expect, test } from "vitest";
import { requireUsable } from "../src/native/library.js";

const hasPetsc = Boolean(process.env.CI) || existsSync("/usr/lib/petsc");

/** The five-point Laplacian plus `shift`, with its rows in reverse order and every other one negated. */
function scrambledLaplacian(side: number, shift: number) {
  const size = side * side;
  const [rowStart, column, value] = [[0], [], []];
  for (let cell = size - 1; cell >= 0; cell--) {
    const x = cell % side;
    const others = [cell - side, x > 0 ? cell - 1 : -1, x + 1 < side ? cell + 1 : -1, cell + side];
    const neighbours = others.filter((other) => other >= 0 && other < size);
    for (const other of [...neighbours, cell].sort((a, b) => a - b)) {
      column.push(other);
      value.push((cell % 2 ? -1 : 1) * (other === cell ? neighbours.length + shift : -1));
    }
    rowStart.push(column.length);
  }
  return {
    size,
    rowStart: Int32Array.from(rowStart),
    column: Int32Array.from(column),
    value: Float64Array.from(value),
  };
}

/** Solves for a known x, and returns the report with the greatest error. */
function solveKnown(solver, matrix) {
  const exact = Float64Array.from({ length: matrix.size }, (_, k) => 1 + Math.sin(0.01 * k));
  const rightHandSide = exact.map((_, row) => {
    let sum = 0;
    for (let k = matrix.rowStart[row]; k < matrix.rowStart[row + 1]; k++)
      sum += matrix.value[k] * exact[matrix.column[k]];
    return sum;
  });
  const x = new Float64Array(matrix.size);
  const report = solver.solve({ matrix, rightHandSide, tolerance: 1e-12 }, x);
  return { ...report, error: x.reduce((worst, value, k) => Math.max(worst, Math.abs(value - exact[k])), 0) };
}

describe.skipIf(!hasPetsc)("on one process (needs petsc-dev)", () => {
  test.for([
    ["default", 20, "PETSc MUMPS"],
    ["default", 150, "PETSc gmres with hypre"],
    ["cg", 30, "PETSc cg with hypre"],
    ["bicgstab", 30, "PETSc bcgs with hypre"],
    ["ilu", 30, "PETSc gmres with asm"],
  ])("%s on a side of %i is %s, also once the values have changed", async ([method, side, name]) => {
    const solver = (await startPetsc()).linearSolver({ method });
    const matrix = scrambledLaplacian(side, 0.01);
    for (const shift of [0.01, 0.5]) {
      matrix.value.set(scrambledLaplacian(side, shift).value);
      const result = solveKnown(solver, matrix);
      expect(result).toMatchObject({ method: name, converged: true });
      expect(result.error).toBeLessThan(1e-9);
    }
    solver.dispose();
  });

  test("multigrid gives way to LU on an indefinite matrix", async () => {
    const result = solveKnown((await startPetsc()).linearSolver({ method: "amg" }), scrambledLaplacian(70, -2.01));
    expect(result).toMatchObject({ method: "PETSc MUMPS", converged: true });
    expect(result.error).toBeLessThan(1e-8);
  });

  test("a free level and a repeated equation are both singular", async () => {
    const petsc = await startPetsc();
    expect(() => solveKnown(petsc.linearSolver({ method: "amg" }), scrambledLaplacian(10, 0))).toThrow(
      SingularMatrixError,
    );
    const [rowStart, column] = [Int32Array.of(0, 2, 4), Int32Array.of(0, 1, 0, 1)];
    const repeated = { size: 2, rowStart, column, value: Float64Array.of(1, 2, 2, 4) };
    expect(() => solveKnown(petsc.linearSolver(), repeated)).toThrow(SingularMatrixError);
  });
});

test.for([
  [{ version: [3, 15, 2] }, "version 3.15.2"],
  [{ integerBytes: 8 }, "64 bits"],
  [{ hasDoubleScalars: false }, "double precision"],
  [{ mpi: "MPICH Version: 4.0" }, "MPICH"],
])("a build with %o is refused", ([change, words]) => {
  const fitting = { version: [3, 18, 5], integerBytes: 4, hasDoubleScalars: true, mpi: "Open MPI v4.1.4" };
  expect(() => requireUsable(fitting, "libpetsc.so")).not.toThrow();
  expect(() => requireUsable({ ...fitting, ...change }, "libpetsc.so")).toThrow(words);
});
