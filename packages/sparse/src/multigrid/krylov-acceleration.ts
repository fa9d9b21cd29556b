import type { Preconditioner } from "../krylov/krylov-method.js";
import type { LooseMatrix } from "../loops/rows.js";
import { VectorSpace } from "../loops/vector-space.js";
import type { Workspace } from "../loops/workspace.js";

/**
 * The coarse solve of a K-cycle: the best combination of one or two cycles. It makes up for piecewise constant
 * prolongation, whose corrections come out too small by a factor that is not known beforehand.
 */
export class KrylovAcceleration implements Preconditioner {
  private readonly space: VectorSpace;

  constructor(
    private readonly matrix: LooseMatrix,
    private readonly cycle: Preconditioner,
    private readonly steps: 1 | 2,
    private readonly isSymmetric: boolean,
    workspace: Workspace,
  ) {
    this.space = new VectorSpace(matrix.size, workspace);
  }

  apply(b: Float64Array, x: Float64Array): void {
    const { space, matrix, cycle } = this;
    const [v1, r, c2, v2] = [0, 1, 2, 3].map((index) => space.vector(index));
    const c1 = x;
    // The residual is made orthogonal to the t: that minimises the error's energy, or else the residual's norm.
    const [t1, t2] = this.isSymmetric ? [c1, c2] : [v1, v2];

    cycle.apply(b, c1);
    space.multiply(matrix, c1, v1);
    const g11 = space.dot(t1, v1);
    const y1 = space.dot(t1, b) / g11;
    if (!Number.isFinite(y1)) return;
    space.combine(r, 1, b, -y1, v1);
    if (this.steps === 1 || space.norm(r) <= 0.2 * space.norm(b)) {
      space.combine(x, y1, c1, 0, c1);
      return;
    }

    cycle.apply(r, c2);
    space.multiply(matrix, c2, v2);
    const overlap = space.dot(t1, v2) / g11;
    const y2 = space.dot(t2, r) / (space.dot(t2, v2) - overlap * space.dot(t2, v1));
    if (Number.isFinite(y2)) space.combine(x, y1 - overlap * y2, c1, y2, c2);
  }
}
