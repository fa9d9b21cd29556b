import type { CsrMatrix, MatrixLayout } from "../csr-matrix.js";
import { matchRowsToColumns } from "./matching.js";
import { type RefinementReport, solveWithRefinement } from "./refinement.js";
import { solveUnscaled } from "./scaled-factors.js";
import { checkRegular } from "./singularity.js";
import { SmallFactors } from "./small-factors.js";
import { checkPattern, type LuEstimate, type SparseLu } from "./sparse-lu.js";

/** The method for a few hundred unknowns, which has no set-up to pay for. */
export class SmallLu implements SparseLu {
  readonly precision = "double";
  /** Upper bounds: those of a dense matrix. */
  readonly estimate: LuEstimate;
  private readonly size: number;
  private readonly entryCount: number;
  private readonly table: Float64Array;
  private rowScale: Float64Array;
  private factors: SmallFactors | undefined;

  constructor(
    matrix: CsrMatrix,
    private readonly layout: MatrixLayout | undefined,
  ) {
    const { size } = matrix;
    this.size = size;
    this.entryCount = matrix.rowStart[size];
    this.estimate = { flops: (2 / 3) * size ** 3, factorEntries: size ** 2, bytes: 8 * size ** 2 };
    this.table = new Float64Array(size ** 2);
    this.rowScale = matchRowsToColumns(matrix, layout).rowScale;
  }

  factorise(matrix: CsrMatrix): void {
    checkPattern(matrix, this.size, this.entryCount);
    this.factors = undefined;
    const matching = matchRowsToColumns(matrix, this.layout);
    const factors = new SmallFactors(matrix, matching, this.table);
    checkRegular(factors);
    this.rowScale = matching.rowScale;
    this.factors = factors;
  }

  solve(rightHandSide: Float64Array, solution: Float64Array): void {
    solveUnscaled(this.factors, rightHandSide, solution);
  }

  solveRefined(matrix: CsrMatrix, rightHandSide: Float64Array, solution: Float64Array): RefinementReport {
    return solveWithRefinement(matrix, (vector) => this.solve(vector, vector), this.rowScale, rightHandSide, solution);
  }

  dispose(): void {
    this.factors = undefined;
  }
}
