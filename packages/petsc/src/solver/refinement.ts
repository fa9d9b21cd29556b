import type { LinearSystem } from "@arbalest/sparse";
import type { Team } from "../team.js";
import type { KrylovSolver } from "./krylov-solver.js";
import type { OwnRows } from "./own-rows.js";

export interface Limits {
  readonly maxIterations: number;
  readonly shouldStop?: () => boolean;
}

export interface Attempt {
  readonly outcome: "converged" | "stopped" | "stalled" | "singular";
  readonly iterations: number;
  readonly residual: number;
}

/** A pass ends after this many iterations, and must have cut the residual by this factor for another to follow. */
const iterationsPerPass = 200;
const leastGain = 2;
/** No pass aims at a smaller or greater reduction than these. */
const reductionRange = { least: 1e-2, greatest: 1e-13 };
/** A stalled solve is as good as it can be if it is within this factor of the estimated round-off. */
const roundOffMargin = 100;

/**
 * Solves by passes x ← x + A⁻¹(b − A x), each made by PETSc. It judges by a norm of its own, so the residual that the
 * caller asked about is measured here, in between. Every process ends with the whole of x.
 */
export function refine(
  system: LinearSystem,
  solution: Float64Array,
  { own, krylov, team }: { readonly own: OwnRows; readonly krylov: KrylovSolver; readonly team: Team },
  limits: Limits,
): Attempt {
  const { placeOfColumn, placeStart, firstPlace } = own.distribution;
  const correction = new Float64Array(system.matrix.size);
  const work = correction.subarray(firstPlace, firstPlace + own.rows.length);
  const trial = new Float64Array(system.matrix.size);
  solution.fill(0);
  let now = measure(system, own, solution, work, team);
  for (let iterations = 0; ; ) {
    const wanted = (0.5 * system.tolerance) / now.residual || 0;
    const reduction = Math.max(Math.min(wanted, reductionRange.least), reductionRange.greatest);
    const pass = krylov.solve(work, reduction, Math.min(iterationsPerPass, limits.maxIterations - iterations));
    iterations += pass.iterations;
    const end = (outcome: Attempt["outcome"]): Attempt => ({ outcome, iterations, residual: now.residual });
    if (team.any(pass.outcome === "singular")) return end("singular");
    if (team.any(pass.outcome === "broken")) return end("stalled");

    team.gather(correction, placeStart);
    addByPlace(solution, correction, placeOfColumn, trial);
    const next = measure(system, own, trial, work, team);
    const hasGained = leastGain * next.residual < now.residual;
    if (next.residual <= now.residual) {
      solution.set(trial);
      now = next;
    }
    if (now.residual <= Math.max(system.tolerance, now.roundOff * (hasGained ? 1 : roundOffMargin)))
      return end("converged");
    if (!hasGained) return end("stalled");
    if (krylov.hasOwnStop || iterations >= limits.maxIterations || limits.shouldStop?.()) return end("stopped");
  }
}

function addByPlace(x: Float64Array, correction: Float64Array, placeOfColumn: Int32Array, out: Float64Array): void {
  for (let column = 0; column < x.length; column++) out[column] = x[column] + correction[placeOfColumn[column]];
}

/** Writes this process's rows of b − A x, scaled as PETSc's matrix is. Round-off is ε rms(w (|b| + |A| |x|)). */
function measure(
  { matrix, rightHandSide, rowWeight }: LinearSystem,
  { rows, scale }: OwnRows,
  x: Float64Array,
  out: Float64Array,
  team: Team,
): { readonly residual: number; readonly roundOff: number } {
  const { rowStart, column, value, size } = matrix;
  const squares = new Float64Array(2);
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    let residual = rightHandSide[row];
    let extent = Math.abs(residual);
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      const product = value[k] * x[column[k]];
      residual -= product;
      extent += Math.abs(product);
    }
    const weight = rowWeight ? rowWeight[row] : 1;
    out[i] = scale[i] * residual;
    squares[0] += (weight * residual) ** 2;
    squares[1] += (weight * extent) ** 2;
  }
  team.sum(squares);
  return { residual: Math.sqrt(squares[0] / size), roundOff: Number.EPSILON * Math.sqrt(squares[1] / size) };
}
