import type { CsrMatrix } from "../csr-matrix.js";
import { defineLoop, splitRows } from "../loops/row-loop.js";
import { entryAt, type LooseMatrix, matrixWithRowLengths, splitMatrix } from "../loops/rows.js";
import type { Workspace } from "../loops/workspace.js";
import type { PointMatrix } from "../multigrid/coarsening.js";
import type { Fields } from "../sparsify.js";
import { findConservativeWeights } from "./conservative-weights.js";
import { balanceFields } from "./field-balance.js";
import type { Frame } from "./frame.js";
import { findSymmetrisingWeights, solveFixedRows } from "./symmetry.js";

type Vector = Float64Array;

const copyPattern = defineLoop(
  import.meta.url,
  "frame pattern",
  (start, end, a: CsrMatrix, rowAt: Int32Array, placeOfColumn: Int32Array, out: LooseMatrix) => {
    const { rowStart, column } = a;
    for (let place = start, next = out.rowStart[start]; place < end; place++) {
      for (let k = rowStart[rowAt[place]], last = rowStart[rowAt[place] + 1]; k < last; k++) {
        out.column[next++] = placeOfColumn[column[k]];
      }
    }
    return 0;
  },
);

const copyValues = defineLoop(
  import.meta.url,
  "frame values",
  (start, end, a: CsrMatrix, rowAt: Int32Array, rowScale: Vector, out: LooseMatrix) => {
    const { rowStart, value } = a;
    const outValue = out.value;
    for (let place = start, next = out.rowStart[start]; place < end; place++) {
      const scale = rowScale[place];
      for (let k = rowStart[rowAt[place]], last = rowStart[rowAt[place] + 1]; k < last; k++) {
        outValue[next++] = scale * value[k];
      }
    }
    return 0;
  },
);

const scaleColumns = defineLoop(import.meta.url, "scale columns", (start, end, a: LooseMatrix, scale: Vector) => {
  const { rowStart, column, value } = a;
  for (let k = rowStart[start], last = rowStart[end]; k < last; k++) value[k] *= scale[column[k]];
  return 0;
});

/** Multiplies each row, and its recorded scale, by `factor`. */
const scaleRows = defineLoop(
  import.meta.url,
  "scale rows",
  (start, end, a: LooseMatrix, factor: Vector, scale: Vector) => {
    const { rowStart, value } = a;
    for (let row = start; row < end; row++) {
      const rowFactor = factor[row];
      scale[row] *= rowFactor;
      for (let k = rowStart[row], last = rowStart[row + 1]; k < last; k++) value[k] *= rowFactor;
    }
    return 0;
  },
);

/** A row with no diagonal is divided by the sum of its magnitudes. */
const scaleToUnitDiagonal = defineLoop(
  import.meta.url,
  "unit diagonal",
  (start, end, a: LooseMatrix, scale: Vector) => {
    const { rowStart, value } = a;
    for (let row = start; row < end; row++) {
      const last = rowStart[row + 1];
      let divisor = entryAt(a, row, row);
      if (divisor === 0) for (let k = rowStart[row]; k < last; k++) divisor += Math.abs(value[k]);
      const factor = divisor === 0 ? 1 : 1 / divisor;
      scale[row] *= factor;
      for (let k = rowStart[row]; k < last; k++) value[k] *= factor;
    }
    return 0;
  },
);

const gatherResidual = defineLoop(
  import.meta.url,
  "gather residual",
  (start, end, rowAt: Int32Array, scale: Vector, r: Vector, w: Vector, framedR: Vector, framedW: Vector) => {
    for (let place = start; place < end; place++) {
      framedR[place] = scale[place] * r[rowAt[place]];
      framedW[place] = w[rowAt[place]] / scale[place];
    }
    return 0;
  },
);

const addCorrection = defineLoop(
  import.meta.url,
  "add correction",
  (start, end, columnAt: Int32Array, framed: Vector, x: Vector) => {
    for (let place = start; place < end; place++) x[columnAt[place]] += framed[place];
    return 0;
  },
);

interface PatternCopy {
  readonly sourcePattern: Int32Array;
  readonly matrix: LooseMatrix;
  readonly workspace: Workspace;
}

/** Leaves the values to be filled in. */
function copyInFrameOrder(source: CsrMatrix, { rowAt, placeOfColumn }: Frame, workspace: Workspace): PatternCopy {
  const { size, rowStart } = source;
  const lengths = workspace.int32(size + 1);
  for (let place = 0; place < size; place++) lengths[place + 1] = rowStart[rowAt[place] + 1] - rowStart[rowAt[place]];
  const matrix = matrixWithRowLengths(lengths, workspace);
  workspace.run(copyPattern, splitMatrix(source), source, rowAt, placeOfColumn, matrix);
  return { sourcePattern: source.column, matrix, workspace };
}

/** A copy of a matrix in the order of a frame, scaled to a positive diagonal and, if it can be, to symmetry. */
export class FramedMatrix implements PointMatrix {
  readonly interiorSize: number;
  readonly coupling: Frame["coupling"];
  readonly fields: Fields;
  isSymmetric = false;
  private copy: PatternCopy;
  /** The copy at the last `rescale`, which a preconditioner may go on reading after the pattern has changed. */
  private pinned: PatternCopy | undefined;
  private volume: Vector | undefined;
  private readonly rowScale: Vector;
  private readonly columnScale: Vector | undefined;

  constructor(
    source: CsrMatrix,
    private readonly frame: Frame,
    private readonly workspace: Workspace,
  ) {
    const { size } = source;
    this.copy = copyInFrameOrder(source, frame, workspace.child());
    this.interiorSize = frame.interiorSize;
    this.coupling = frame.coupling;
    this.fields = frame.coupling?.fields ?? { count: 1, of: workspace.int32(size) };
    this.rowScale = workspace.float64(size);
    this.columnScale = frame.coupling && workspace.float64(size);
  }

  get matrix(): LooseMatrix {
    return this.copy.matrix;
  }

  /** Takes a new matrix and finds its scaling. `scratch` is a shared vector. */
  rescale(source: CsrMatrix, scratch: Vector): void {
    this.followPattern(source);
    if (this.pinned !== this.copy) this.pinned?.workspace.release();
    this.pinned = this.copy;
    this.workspace.temporarily((workspace) => this.findScaling(source, scratch, workspace));
  }

  private followPattern(source: CsrMatrix): void {
    if (source.column === this.copy.sourcePattern) return;
    if (this.copy !== this.pinned) this.copy.workspace.release();
    this.copy = copyInFrameOrder(source, this.frame, this.workspace.child());
  }

  private findScaling(source: CsrMatrix, scratch: Vector, workspace: Workspace): void {
    const { matrix, rowScale, columnScale, coupling, interiorSize } = this;
    const split = splitMatrix(matrix);
    workspace.run(copyValues, split, source, this.frame.rowAt, rowScale.fill(1), matrix);
    workspace.run(scaleToUnitDiagonal, split, matrix, rowScale);
    if (coupling && columnScale) {
      const fieldScale = balanceFields(matrix, interiorSize, coupling.fields);
      for (let place = 0; place < matrix.size; place++) columnScale[place] = fieldScale[coupling.fields.of[place]];
      workspace.run(scaleColumns, split, matrix, columnScale);
      workspace.run(scaleToUnitDiagonal, split, matrix, rowScale);
    }
    this.isSymmetric = !coupling && interiorSize === matrix.size && findSymmetrisingWeights(matrix, scratch, workspace);
    const volume = this.isSymmetric ? undefined : this.rowVolumes();
    if (volume) findConservativeWeights(matrix, { fields: this.fields, volume, rowScale }, scratch, workspace);
    if (this.isSymmetric || volume) workspace.run(scaleRows, split, matrix, scratch, rowScale);
  }

  private rowVolumes(): Vector | undefined {
    const { layout, rowAt, interiorSize } = this.frame;
    if (!layout?.elementVolume) return undefined;
    this.volume ??= this.workspace.float64(rowAt.length);
    const { elementVolume, rowElement } = layout;
    for (let place = 0; place < interiorSize; place++) this.volume[place] = elementVolume[rowElement[rowAt[place]]];
    return this.volume;
  }

  /** Takes a new matrix under the old scaling, so that an old preconditioner still fits. */
  follow(source: CsrMatrix): void {
    this.followPattern(source);
    const split = splitMatrix(source);
    this.workspace.temporarily((workspace) => {
      workspace.run(copyValues, split, source, this.frame.rowAt, this.rowScale, this.matrix);
      if (this.columnScale) workspace.run(scaleColumns, split, this.matrix, this.columnScale);
    });
    this.isSymmetric = false;
  }

  /** Starts a correction with the unknowns that their rows fix outright, and zeros elsewhere. */
  solveFixedRows(residual: Vector, correction: Vector): void {
    this.copy.workspace.run(solveFixedRows, splitRows(residual.length), this.matrix, residual, correction);
  }

  /** Brings a residual into the frame, with weights that keep its norm. */
  gather(residual: Vector, weight: Vector, framedResidual: Vector, framedWeight: Vector): void {
    const { rowAt } = this.frame;
    this.workspace.run(
      gatherResidual,
      splitRows(rowAt.length),
      rowAt,
      this.rowScale,
      residual,
      weight,
      framedResidual,
      framedWeight,
    );
  }

  /** Adds a correction found in the frame to `solution`, and spoils it in doing so. */
  addTo(solution: Vector, correction: Vector): void {
    const { columnScale } = this;
    if (columnScale) for (let place = 0; place < correction.length; place++) correction[place] *= columnScale[place];
    this.workspace.run(addCorrection, splitRows(correction.length), this.frame.columnAt, correction, solution);
  }
}
