import type { CsrMatrix } from "../csr-matrix.js";
import type { Frame } from "../frame/frame.js";
import { FramedMatrix } from "../frame/framed-matrix.js";
import { isIrreduciblyDominant } from "../frame/symmetry.js";
import { IncompleteLu } from "../incomplete-lu.js";
import { bicgstab } from "../krylov/bicgstab.js";
import { conjugateGradients } from "../krylov/conjugate-gradients.js";
import { gmres } from "../krylov/gmres.js";
import type { KrylovMethod, Preconditioner } from "../krylov/krylov-method.js";
import { entryCount } from "../loops/rows.js";
import { VectorSpace } from "../loops/vector-space.js";
import type { Workspace } from "../loops/workspace.js";
import type { PointMatrix } from "../multigrid/coarsening.js";
import { buildMultigrid } from "../multigrid/multigrid.js";
import { PatchCycle } from "../multigrid/patch-cycle.js";
import { sparsify } from "../sparsify.js";
import type { Costs, Strategy } from "./strategy.js";

export interface IterativeRecipe {
  /** "cg" gives way to GMRES on a matrix that no scaling of rows makes symmetric. */
  readonly krylov: "cg" | "gmres" | "bicgstab";
  readonly preconditioner: "amg" | "ilu" | "patches";
  /** The preconditioner ignores entries below this share of the largest of their row and field. */
  readonly dropThreshold: number;
  /** The aggregates of a large level hold about 2^passes points. */
  readonly passes: number;
  /** Of ILU: see `IncompleteLu`. */
  readonly damping: number;
  readonly restart: number;
  /** The estimated cost of a solve by LU, which sets how long it is worth iterating. */
  readonly luCost: number;
  /** The most iterations for each digit, however dear LU is. */
  readonly greatestPatience: number;
}

/** From the entries of the matrix, those that the preconditioner keeps, and the rows. */
const costsOf: Record<IterativeRecipe["preconditioner"], (all: number, kept: number, size: number) => Costs> = {
  amg: (all, kept, size) => ({ setUp: 12 * all + 50 * kept, iteration: all + 7 * kept + 15 * size }),
  ilu: (all, kept, size) => ({ setUp: 12 * all + 20 * kept, iteration: all + 1.5 * kept + 15 * size }),
  patches: (all, kept, size) => ({ setUp: 80 * all + 30 * kept, iteration: 2 * all + 1.5 * kept + 15 * size }),
};

/** Multigrid, linear patches or ILU under a Krylov method, on a reordered and scaled copy of the matrix. */
export class IterativeStrategy implements Strategy {
  costs: Costs = { setUp: 0, iteration: 1 };
  provesRegular = false;
  readonly isExact = false;
  private readonly framed: FramedMatrix;
  private readonly space: VectorSpace;
  private readonly residual: Float64Array;
  private readonly weight: Float64Array;
  private readonly correction: Float64Array;
  private readonly workspace: Workspace;
  private preconditionerSpace: Workspace | undefined;
  private preconditioner: Preconditioner | undefined;

  constructor(
    matrix: CsrMatrix,
    private readonly frame: Frame,
    private readonly recipe: IterativeRecipe,
    parent: Workspace,
  ) {
    const workspace = parent.child();
    this.workspace = workspace;
    this.framed = new FramedMatrix(matrix, frame, workspace);
    this.space = new VectorSpace(matrix.size, workspace);
    this.residual = workspace.float64(matrix.size, "any");
    this.weight = workspace.float64(matrix.size, "any");
    this.correction = workspace.float64(matrix.size, "any");
  }

  get name(): string {
    return `${this.krylov}+${this.recipe.preconditioner}`;
  }

  get patience(): number {
    const digitsPerSolve = 6;
    return Math.min(
      this.recipe.greatestPatience,
      Math.max(8, this.recipe.luCost / (digitsPerSolve * this.costs.iteration)),
    );
  }

  private get krylov(): IterativeRecipe["krylov"] {
    return this.recipe.krylov === "cg" && !this.framed.isSymmetric ? "gmres" : this.recipe.krylov;
  }

  setUp(source: CsrMatrix): void {
    const { framed, recipe } = this;
    this.preconditionerSpace?.release();
    const workspace = this.workspace.child();
    this.preconditionerSpace = workspace;
    this.preconditioner = undefined;
    framed.rescale(source, this.residual);
    const { interiorSize, coupling, fields, isSymmetric } = framed;
    this.provesRegular = isSymmetric && isIrreduciblyDominant(framed.matrix);

    const matrix = isSymmetric ? framed.matrix : sparsify(framed.matrix, fields, recipe.dropThreshold, workspace);
    this.preconditioner = this.precondition({ matrix, interiorSize, coupling }, workspace);
    this.costs = costsOf[recipe.preconditioner](entryCount(source), entryCount(matrix), source.size);
  }

  private precondition(level: PointMatrix, workspace: Workspace): Preconditioner {
    const { framed, recipe } = this;
    const { layout, columnAt } = this.frame;
    const damping = this.provesRegular ? 0 : recipe.damping;
    if (recipe.preconditioner === "ilu") return new IncompleteLu(level, damping, workspace);
    if (recipe.preconditioner === "amg") {
      return buildMultigrid(level, { isSymmetric: framed.isSymmetric, passes: recipe.passes, damping }, workspace);
    }
    const positionOf = (place: number, axis: number): number =>
      layout?.elementPosition?.[3 * layout.columnElement[columnAt[place]] + axis] ?? 0;
    return new PatchCycle(framed.matrix, level, { positionOf, damping }, workspace);
  }

  follow(source: CsrMatrix): void {
    this.framed.follow(source);
  }

  improve(outer: Float64Array, outerWeight: Float64Array, solution: Float64Array, proceed: (norm: number) => boolean) {
    const { framed, space, preconditioner, residual, weight, correction } = this;
    if (!preconditioner) throw new Error("there is no preconditioner: call setUp first");
    const { matrix } = framed;
    framed.gather(outer, outerWeight, residual, weight);
    framed.solveFixedRows(residual, correction);
    space.residual(matrix, correction, residual, residual);
    const methods: Record<IterativeRecipe["krylov"], KrylovMethod> = {
      cg: conjugateGradients,
      gmres: gmres(this.recipe.restart),
      bicgstab,
    };
    methods[this.krylov]({ space, matrix, preconditioner, residual, weight, proceed }, correction);
    framed.addTo(solution, correction);
  }

  dispose(): void {
    this.workspace.release();
  }
}
