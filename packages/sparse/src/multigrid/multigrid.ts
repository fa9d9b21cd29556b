import { analyseLu } from "../direct/index.js";
import { IncompleteLu } from "../incomplete-lu.js";
import type { Preconditioner } from "../krylov/krylov-method.js";
import { defineLoop, splitRows } from "../loops/row-loop.js";
import { entryCount, type LooseMatrix, sortRows } from "../loops/rows.js";
import { VectorSpace } from "../loops/vector-space.js";
import type { Workspace } from "../loops/workspace.js";
import { coarsen, type PointMatrix } from "./coarsening.js";
import type { Aggregates } from "./galerkin.js";
import { KrylovAcceleration } from "./krylov-acceleration.js";

export interface MultigridOptions {
  readonly isSymmetric: boolean;
  /** The aggregates of a large level hold about 2^passes points. */
  readonly passes: number;
  /** Of the smoother: see `IncompleteLu`. */
  readonly damping: number;
}

/** A level of at most this many unknowns is solved by LU. */
const coarsestSize = 600;

/** Aggregates of eight save set-up and memory, and those of four save iterations. Above this size the first wins. */
const largeSize = 100_000;

const restrict = defineLoop(
  import.meta.url,
  "restrict",
  (first, end, { start, member }: Aggregates, fine: Float64Array, coarse: Float64Array) => {
    for (let aggregate = first, m = start[first]; aggregate < end; aggregate++) {
      let sum = 0;
      for (const last = start[aggregate + 1]; m < last; m++) sum += fine[member[m]];
      coarse[aggregate] = sum;
    }
    return 0;
  },
);

const addProlonged = defineLoop(
  import.meta.url,
  "prolong",
  (start, end, aggregateOf: Int32Array, coarse: Float64Array, fine: Float64Array) => {
    for (let i = start; i < end; i++) if (aggregateOf[i] >= 0) fine[i] += coarse[aggregateOf[i]];
    return 0;
  },
);

/** Smooths by ILU, corrects from the level below, and smooths again. */
class TwoGridCycle implements Preconditioner {
  private readonly space: VectorSpace;
  private readonly coarseResidual: Float64Array;
  private readonly coarseCorrection: Float64Array;

  constructor(
    private readonly matrix: LooseMatrix,
    private readonly smoother: IncompleteLu,
    private readonly aggregates: Aggregates,
    private readonly coarseSolver: Preconditioner,
    workspace: Workspace,
  ) {
    this.space = new VectorSpace(matrix.size, workspace);
    this.coarseResidual = workspace.float64(aggregates.count);
    this.coarseCorrection = workspace.float64(aggregates.count);
  }

  apply(b: Float64Array, x: Float64Array): void {
    const { space, matrix, smoother, aggregates, coarseResidual, coarseCorrection } = this;
    const residual = space.vector(0);
    smoother.apply(b, x);
    space.residual(matrix, x, b, residual);
    space.workspace.run(restrict, splitRows(aggregates.count, matrix.size), aggregates, residual, coarseResidual);
    this.coarseSolver.apply(coarseResidual, coarseCorrection);
    space.workspace.run(addProlonged, space.split, aggregates.of, coarseCorrection, x);
    space.residual(matrix, x, b, residual);
    smoother.apply(residual, residual);
    space.combine(x, 1, x, 1, residual);
  }
}

function exactSolver({ size, rowStart, column, value }: LooseMatrix, workspace: Workspace): Preconditioner {
  const matrix = { size, rowStart, column: column.slice(), value: value.slice() };
  sortRows(matrix);
  const lu = workspace.adopt(analyseLu(matrix, { precision: "double" }));
  lu.factorise(matrix);
  return { apply: (residual, correction) => lu.solve(residual, correction) };
}

/**
 * Aggregation multigrid with a K-cycle (Notay and Vassilevski 2008) and ILU smoothing. Throws `SingularMatrixError` if
 * the coarsest level is singular, which does not prove that the matrix is.
 */
export function buildMultigrid(level: PointMatrix, options: MultigridOptions, workspace: Workspace): Preconditioner {
  const { matrix, interiorSize } = level;
  if (interiorSize <= coarsestSize) return exactSolver(matrix, workspace);
  const coarse = coarsen(level, interiorSize > largeSize ? options.passes : 2, workspace);
  const smoother = new IncompleteLu(level, options.damping, workspace);
  if (coarse.matrix.size === 0 || coarse.interiorSize > 0.7 * interiorSize) return smoother;

  let coarseSolver = buildMultigrid(coarse, options, workspace);
  if (coarse.interiorSize > coarsestSize) {
    // Two visits to each level are affordable only if the levels shrink by well over half.
    const steps = entryCount(matrix) > 2.4 * entryCount(coarse.matrix) ? 2 : 1;
    coarseSolver = new KrylovAcceleration(coarse.matrix, coarseSolver, steps, options.isSymmetric, workspace);
  }
  return new TwoGridCycle(matrix, smoother, coarse.aggregates, coarseSolver, workspace);
}
