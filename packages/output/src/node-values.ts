import type { Mesh, Stencil } from "@arbalest/mesh";
import type { MshDataRows } from "@arbalest/msh";
import type { OutputField } from "./field.js";
import type { FieldRows } from "./field-rows.js";

/** How a cell's value is extended to its nodes: φ_P + α g · (x − x_P). */
export interface Reconstruction {
  /** The weights of ∂/∂x, ∂/∂y and ∂/∂z at each cell, which give g. */
  readonly gradient: readonly Stencil[];
  /** Whether α is lowered from 1 so that no value leaves the range of the cells that share a node with P. */
  readonly limited: boolean;
}

/** The rows of a cell field, with its components at each node of the cell in turn. */
export function nodeValueRows(mesh: Mesh, field: OutputField, rows: FieldRows, how: Reconstruction): MshDataRows {
  const { rowStart } = mesh.cellNodes;
  const cells = rows.element;
  const width = field.components.length;
  const valueStart = new Int32Array(cells.length + 1);
  for (let row = 0; row < cells.length; row++) {
    valueStart[row + 1] = valueStart[row] + width * (rowStart[cells[row] + 1] - rowStart[cells[row]]);
  }
  const values = new Float64Array(valueStart[cells.length]);
  const mask = field.mask ?? new Uint8Array(mesh.cellCount).fill(1);
  for (const [c, phi] of field.components.entries()) {
    if (!phi) continue;
    const extender = new Extender(mesh, phi, mask, how);
    for (let row = 0; row < cells.length; row++) extender.put(cells[row], values, valueStart[row] + c, width);
  }
  return { tag: rows.tag, valueStart, values };
}

class Extender {
  /** The extremes of φ over the cells at each node. Empty without a limiter. */
  private readonly least: Float64Array;
  private readonly greatest: Float64Array;

  constructor(
    private readonly mesh: Mesh,
    private readonly phi: Float64Array,
    private readonly mask: Uint8Array,
    private readonly how: Reconstruction,
  ) {
    this.least = new Float64Array(how.limited ? mesh.nodeCount : 0).fill(Infinity);
    this.greatest = new Float64Array(this.least.length).fill(-Infinity);
    if (how.limited) for (let cell = 0; cell < mesh.cellCount; cell++) if (mask[cell] === 1) this.widenRanges(cell);
  }

  put(cell: number, out: Float64Array, first: number, stride: number): void {
    const { nodeX, cellX } = this.mesh;
    const { rowStart, index } = this.mesh.cellNodes;
    const gx = this.derivative(0, cell);
    const gy = this.derivative(1, cell);
    const gz = this.derivative(2, cell);
    const centre = 3 * cell;
    let end = first;
    for (let k = rowStart[cell]; k < rowStart[cell + 1]; k++, end += stride) {
      const node = 3 * index[k];
      out[end] =
        gx * (nodeX[node] - cellX[centre]) +
        gy * (nodeX[node + 1] - cellX[centre + 1]) +
        gz * (nodeX[node + 2] - cellX[centre + 2]);
    }
    const alpha = this.how.limited ? this.limiter(cell, out, first, stride) : 1;
    for (let at = first; at < end; at += stride) out[at] = this.phi[cell] + alpha * out[at];
  }

  private widenRanges(cell: number): void {
    const { rowStart, index } = this.mesh.cellNodes;
    const value = this.phi[cell];
    for (let k = rowStart[cell]; k < rowStart[cell + 1]; k++) {
      if (value < this.least[index[k]]) this.least[index[k]] = value;
      if (value > this.greatest[index[k]]) this.greatest[index[k]] = value;
    }
  }

  /** The weights sum to zero, so a cell outside the field's region, which counts as φ_P, adds nothing. */
  private derivative(axis: number, cell: number): number {
    const { rowStart, index, weight } = this.how.gradient[axis];
    const { phi, mask } = this;
    if (weight === undefined) return 0;
    let sum = 0;
    for (let k = rowStart[cell]; k < rowStart[cell + 1]; k++) {
      if (mask[index[k]] === 1) sum += weight[k] * (phi[index[k]] - phi[cell]);
    }
    return sum;
  }

  /** The greatest α ≤ 1 that keeps each of the cell's `changes` between its neighbours' extremes. */
  private limiter(cell: number, changes: Float64Array, first: number, stride: number): number {
    const { rowStart, index } = this.mesh.cellNodes;
    let fall = 0;
    let rise = 0;
    for (let k = rowStart[cell]; k < rowStart[cell + 1]; k++) {
      fall = Math.min(fall, this.least[index[k]] - this.phi[cell]);
      rise = Math.max(rise, this.greatest[index[k]] - this.phi[cell]);
    }
    let alpha = 1;
    for (let k = rowStart[cell], at = first; k < rowStart[cell + 1]; k++, at += stride) {
      if (changes[at] > rise) alpha = Math.min(alpha, rise / changes[at]);
      else if (changes[at] < fall) alpha = Math.min(alpha, fall / changes[at]);
    }
    return alpha;
  }
}
