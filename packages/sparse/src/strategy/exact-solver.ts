import type { PhaseClock } from "@arbalest/diagnostics";
import type { ThreadPool } from "@arbalest/threads";
import { analyseLu, type SparseLu } from "../direct/index.js";
import type { LinearSystem, SolveReport } from "../linear-solver.js";

/** Solves the systems of one pattern to round-off, by a double-precision LU of each new matrix. */
export class ExactSolver {
  private lu: SparseLu | undefined;

  constructor(
    private readonly pool: ThreadPool,
    private readonly clock: PhaseClock,
  ) {}

  solve(system: LinearSystem, hasNewValues: boolean, solution: Float64Array): SolveReport {
    const { matrix, layout, rightHandSide, tolerance } = system;
    const lu = this.clock.time("factorisation", () => {
      const isFirst = !this.lu;
      this.lu ??= analyseLu(matrix, { layout, pool: this.pool, precision: "double" });
      if (isFirst || hasNewValues) this.lu.factorise(matrix);
      return this.lu;
    });
    const { iterations, backwardError } = lu.solveRefined(matrix, rightHandSide, solution);
    const residual = weightedResidual(system, solution);
    return { method: "lu", iterations, residual, converged: residual <= tolerance || backwardError <= 1e-10 };
  }

  dispose(): void {
    this.lu?.dispose();
  }
}

function weightedResidual({ matrix, rightHandSide, rowWeight }: LinearSystem, x: Float64Array): number {
  const { size, rowStart, column, value } = matrix;
  let sum = 0;
  for (let row = 0; row < size; row++) {
    let residual = rightHandSide[row];
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) residual -= value[k] * x[column[k]];
    sum += (rowWeight ? rowWeight[row] * residual : residual) ** 2;
  }
  return Math.sqrt(sum / Math.max(1, size));
}
