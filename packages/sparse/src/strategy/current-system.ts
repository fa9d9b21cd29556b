import type { CsrMatrix } from "../csr-matrix.js";
import type { LinearSystem } from "../linear-solver.js";
import { defineLoop } from "../loops/row-loop.js";
import { splitMatrix } from "../loops/rows.js";
import type { Workspace } from "../loops/workspace.js";
import { MatrixCopy } from "./matrix-copy.js";

type Vector = Float64Array;

/** r = b − A x. Returns Σ (w (|A||x| + |b|))², the scale of the round-off in r. */
const residualAndScale = defineLoop(
  import.meta.url,
  "residual and scale",
  (start, end, { rowStart, column, value }: CsrMatrix, x: Vector, b: Vector, weight: Vector, r: Vector) => {
    let total = 0;
    for (let row = start, k = rowStart[start]; row < end; row++) {
      let sum = b[row];
      let scale = Math.abs(sum);
      for (const last = rowStart[row + 1]; k < last; k++) {
        const term = value[k] * x[column[k]];
        sum -= term;
        scale += Math.abs(term);
      }
      r[row] = sum;
      total += weight[row] * scale * (weight[row] * scale);
    }
    return total;
  },
);

function weightedNorm(r: Vector, weight: Vector): number {
  let sum = 0;
  for (let i = 0; i < r.length; i++) sum += weight[i] * r[i] * (weight[i] * r[i]);
  return Math.sqrt(sum);
}

/** Weighted 2-norms. */
export interface Measurement {
  readonly residual: number;
  /** The residual that rounding the solution's entries would leave. */
  readonly roundOff: number;
}

/** The system being solved and its present solution, on shared memory.  */
export class CurrentSystem {
  matrix: CsrMatrix;
  readonly rightHandSide: Vector;
  readonly weight: Vector;
  readonly solution: Vector;
  readonly residual: Vector;
  rightHandSideNorm = 0;
  private readonly copy: MatrixCopy;

  constructor(
    matrix: CsrMatrix,
    private readonly workspace: Workspace,
  ) {
    const { size } = matrix;
    this.matrix = matrix;
    this.copy = new MatrixCopy(workspace);
    this.rightHandSide = workspace.float64(size, "any");
    this.weight = workspace.float64(size, "any");
    this.solution = workspace.float64(size, "any");
    this.residual = workspace.float64(size, "any");
  }

  /** Refers to the matrix if threads can see it, and otherwise copies it. */
  loadMatrix(matrix: CsrMatrix): void {
    const { size, rowStart, column, value } = matrix;
    const isShared = [rowStart, column, value].every((array) => array.buffer instanceof SharedArrayBuffer);
    this.matrix = isShared ? { size, rowStart, column, value } : this.copy.update(matrix);
  }

  loadVectors({ rightHandSide, rowWeight }: Pick<LinearSystem, "rightHandSide" | "rowWeight">): void {
    const { size } = this.matrix;
    this.rightHandSide.set(rightHandSide.subarray(0, size));
    if (rowWeight) this.weight.set(rowWeight.subarray(0, size));
    else this.weight.fill(1);
    this.rightHandSideNorm = weightedNorm(this.rightHandSide, this.weight);
    if (!Number.isFinite(this.rightHandSideNorm)) throw new RangeError("the weighted right-hand side is not finite");
  }

  /** Sets the solution to zero. */
  restart(): Measurement {
    this.solution.fill(0);
    this.residual.set(this.rightHandSide);
    return { residual: this.rightHandSideNorm, roundOff: 0 };
  }

  /** Brings `residual` up to date with `solution`. */
  measure(): Measurement {
    const { matrix, solution, rightHandSide, weight, residual } = this;
    const squares = this.workspace.temporarily((scratch) =>
      scratch.run(residualAndScale, splitMatrix(matrix), matrix, solution, rightHandSide, weight, residual),
    );
    return { residual: weightedNorm(residual, weight), roundOff: Number.EPSILON * Math.sqrt(squares) };
  }
}
