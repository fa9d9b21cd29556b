import type { CsrMatrix, MatrixLayout } from "../csr-matrix.js";
import { analyseLu, type SparseLu } from "../direct/index.js";
import { fieldsOfColumns } from "../frame/fields.js";
import { gmres } from "../krylov/gmres.js";
import { entryCount } from "../loops/rows.js";
import { VectorSpace } from "../loops/vector-space.js";
import type { Workspace } from "../loops/workspace.js";
import { sparsify } from "../sparsify.js";
import { MatrixCopy } from "./matrix-copy.js";
import type { Costs, Strategy } from "./strategy.js";

/** Dense fronts do about this many flops in the time of one sparse multiplication. */
export const flopsPerMultiplication = { double: 20, single: 40 };

/** Fronts gain more from threads than iterations do, which wait for memory. No choice may depend on the true count. */
const threadedGain = 2;

export interface LuRecipe {
  readonly layout: MatrixLayout | undefined;
  /** The factors ignore entries below this share of the largest of their row and field. */
  readonly dropThreshold: number;
}

/** GMRES on single-precision LU factors, which may be those of a sparser or an earlier matrix. */
export class LuStrategy implements Strategy {
  readonly name = "gmres+lu";
  isExact = true;
  costs: Costs = { setUp: 0, iteration: 1 };
  private readonly workspace: Workspace;
  private readonly space: VectorSpace;
  /** Products are faster in the heap. */
  private readonly copy: MatrixCopy;
  private matrix: CsrMatrix;
  private lu: SparseLu | undefined;
  private analysedPattern: Int32Array | undefined;

  constructor(
    matrix: CsrMatrix,
    private readonly recipe: LuRecipe,
    parent: Workspace,
  ) {
    this.workspace = parent.child();
    this.space = new VectorSpace(matrix.size, this.workspace);
    this.copy = new MatrixCopy(this.workspace);
    this.matrix = matrix;
  }

  get provesRegular(): boolean {
    return this.isExact;
  }

  get patience(): number {
    return this.isExact ? 4 : 12;
  }

  setUp(source: CsrMatrix): void {
    this.follow(source);
    const { matrix } = this;
    const { layout, dropThreshold } = this.recipe;
    this.workspace.temporarily((scratch) => {
      const fields = fieldsOfColumns(matrix.size, layout, scratch);
      this.factorise(dropThreshold > 0 ? sparsify(matrix, fields, dropThreshold, scratch) : matrix);
    });
  }

  private factorise(factorised: CsrMatrix): void {
    const { matrix } = this;

    this.isExact = factorised === matrix;
    if (factorised.column !== this.analysedPattern) this.dropFactors();
    this.analysedPattern = factorised.column;
    this.lu ??= analyseLu(factorised, {
      layout: this.recipe.layout,
      pool: this.workspace.heap.pool,
      precision: "single",
    });
    this.lu.factorise(factorised);
    const { flops, factorEntries } = this.lu.estimate;
    const analysis = this.isExact ? 0 : 150 * entryCount(factorised) + 10 * entryCount(matrix);
    const fronts = flops / flopsPerMultiplication[this.lu.precision] + 8 * factorEntries;
    this.costs = {
      setUp: fronts / threadedGain + 30 * entryCount(factorised) + analysis,
      iteration: 0.3 * factorEntries + entryCount(matrix) + 30 * matrix.size,
    };
  }

  follow(source: CsrMatrix): void {
    this.matrix = this.copy.update(source);
  }

  improve(residual: Float64Array, weight: Float64Array, solution: Float64Array, proceed: (norm: number) => boolean) {
    const { lu, space, matrix } = this;
    if (!lu) throw new Error("there are no factors: call setUp first");
    const preconditioner = { apply: lu.solve.bind(lu) };
    gmres(60)({ space, matrix, preconditioner, residual, weight, proceed }, solution);
  }

  dispose(): void {
    this.dropFactors();
    this.workspace.release();
  }

  private dropFactors(): void {
    this.lu?.dispose();
    this.lu = undefined;
  }
}
