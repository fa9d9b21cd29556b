import { analyseLu, type SparseLu } from "../direct/index.js";
import { IncompleteLu } from "../incomplete-lu.js";
import type { Preconditioner } from "../krylov/krylov-method.js";
import { splitRows } from "../loops/row-loop.js";
import type { LooseMatrix } from "../loops/rows.js";
import { VectorSpace } from "../loops/vector-space.js";
import type { Workspace } from "../loops/workspace.js";
import { aggregateUnknowns, type PointMatrix } from "./coarsening.js";
import {
  addFromPatches,
  type LinearPatches,
  linearPatches,
  type PositionOf,
  patchProduct,
  restrictToPatches,
} from "./linear-patches.js";

/** Patches hold about 2^6 points, or more if there would be too many of them for a quick LU. */
const leastPasses = 6;
const mostPatches = 1800;

/**
 * Solves exactly for a correction that is linear on each patch of the mesh, and then smooths by ILU. Multigrid's
 * constants cannot follow an error that turns as a rigid body, which is the slowest kind in a solid that bends.
 */
export class PatchCycle implements Preconditioner {
  private readonly space: VectorSpace;
  private readonly smoother: IncompleteLu;
  private readonly patches: LinearPatches;
  private readonly lu: SparseLu;
  private readonly coarse: Float64Array;

  /** `sparsified` serves the smoother alone: with any entry dropped, a rotation would no longer be free of stress. */
  constructor(
    private readonly matrix: LooseMatrix,
    sparsified: PointMatrix,
    { positionOf, damping }: { readonly positionOf: PositionOf; readonly damping: number },
    workspace: Workspace,
  ) {
    const passes = Math.max(leastPasses, Math.ceil(Math.log2(matrix.size / mostPatches)));
    this.space = new VectorSpace(matrix.size, workspace);
    this.smoother = new IncompleteLu(sparsified, damping, workspace);
    this.patches = linearPatches(aggregateUnknowns(sparsified, passes, workspace), positionOf, workspace);
    const product = patchProduct(matrix, this.patches, workspace);
    this.coarse = workspace.float64(product.size);
    this.lu = workspace.adopt(analyseLu(product, { pool: workspace.heap.pool, precision: "double" }));
    this.lu.factorise(product);
  }

  apply(b: Float64Array, x: Float64Array): void {
    const { space, matrix, smoother, patches, coarse } = this;
    const residual = space.vector(0);
    space.workspace.run(restrictToPatches, splitRows(patches.count, 4 * matrix.size), patches, b, coarse);
    this.lu.solve(coarse, coarse);
    space.workspace.run(addFromPatches, space.split, patches, coarse, x.fill(0));
    space.residual(matrix, x, b, residual);
    smoother.apply(residual, residual);
    space.combine(x, 1, x, 1, residual);
  }
}
