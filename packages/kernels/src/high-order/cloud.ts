import type { Mesh } from "@arbalest/mesh";
import { Axes, dot } from "../common/axes.js";
import { factorise } from "../common/cholesky.js";
import type { Mask } from "../common/mask.js";
import type { RowWriter } from "../common/row-builder.js";
import type { Shape } from "../common/shape-cache.js";
import { mirrorSign } from "../common/topology.js";

/** Coordinates y = T r in which the cells round a centre are about as wide as they are long, and of unit volume. */
export class EvenFrame {
  readonly axes = new Axes();
  /** T, by rows. Those beyond the dimension are 0. */
  readonly transform = new Float64Array(9);

  private readonly moments = new Float64Array(9);
  private readonly factor = new Float64Array(9);
  private readonly reach = new Float64Array(3);
  private readonly local = new Float64Array(3);

  /** From the shapes of a domain cell and of its neighbours. */
  setAtCell(mesh: Mesh, cell: number): void {
    const { axes, moments, factor, transform } = this;
    axes.setAlongCell(mesh, cell);
    moments.fill(0);
    this.addMoments(mesh, cell);
    for (let k = mesh.cellFaces.rowStart[cell]; k < mesh.cellFaces.rowStart[cell + 1]; k++) {
      const face = mesh.cellFaces.index[k];
      const other = mesh.faceDown[face] + mesh.faceUp[face] - cell;
      if (other < mesh.domainCellCount) this.addMoments(mesh, other);
    }
    factorise(moments, 3, 0, factor);
    let volume = mesh.cellVolume[cell];
    for (let a = 0; a < axes.dimension; a++) volume *= factor[4 * a];
    const scale = volume ** (-1 / axes.dimension);
    for (let a = 0; a < 3; a++) {
      for (let d = 0; d < 3; d++) {
        let sum = scale * axes.direction[3 * a + d];
        for (let b = 0; b < a; b++) sum -= factor[3 * a + b] * transform[3 * b + d];
        transform[3 * a + d] = sum * factor[4 * a];
      }
    }
  }

  private addMoments(mesh: Mesh, cell: number): void {
    const { reach, local, moments } = this;
    for (let k = mesh.cellFaces.rowStart[cell]; k < mesh.cellFaces.rowStart[cell + 1]; k++) {
      for (let d = 0; d < 3; d++) reach[d] = mesh.faceX[3 * mesh.cellFaces.index[k] + d] - mesh.cellX[3 * cell + d];
      this.axes.project(reach, 1, 1, local);
      for (let a = 0; a < 3; a++) for (let b = 0; b <= a; b++) moments[3 * a + b] += local[a] * local[b];
    }
  }
}

/** How much of the weight point i should take. It falls steeply with distance, as a polynomial's error rises. */
export function complianceAt(x: Float64Array, i: number): number {
  const spread = dot(x, 3 * i, x, 3 * i) + 0.5;
  return 1 / (spread * spread * spread);
}

/** The points through which a polynomial is fitted. */
export class Cloud implements Shape {
  readonly frame = new EvenFrame();
  count = 0;
  kind = 0;
  element = new Int32Array(0);
  mirror = new Uint8Array(0);
  offset = new Float64Array(0);
  /** The positions in the frame. */
  x = new Float64Array(0);
  /** All points count alike. */
  tag = new Int32Array(0);

  private radii = new Float64Array(0);

  get dimension(): number {
    return this.frame.axes.dimension;
  }

  clear(capacity: number): void {
    this.count = 0;
    if (capacity <= this.element.length) return;
    this.element = new Int32Array(2 * capacity);
    this.mirror = new Uint8Array(2 * capacity);
    this.tag = new Int32Array(2 * capacity);
    this.radii = new Float64Array(2 * capacity);
    this.offset = new Float64Array(6 * capacity);
    this.x = new Float64Array(6 * capacity);
  }

  add(element: number, mirror: number, x: number, y: number, z: number): void {
    const i = this.count++;
    this.element[i] = element;
    this.mirror[i] = mirror;
    this.offset[3 * i] = x;
    this.offset[3 * i + 1] = y;
    this.offset[3 * i + 2] = z;
    for (let a = 0; a < 3; a++) this.x[3 * i + a] = dot(this.frame.transform, 3 * a, this.offset, 3 * i);
  }

  /** Those of the mask's first `entries` cells that are numbered below `limit`, and the cell `also`. */
  takeCells(mask: Mask, entries: number, limit: number, also: number): void {
    const { cell, offset } = mask;
    this.clear(entries);
    for (let i = 0; i < entries; i++) {
      if (cell[i] < limit || cell[i] === also) {
        this.add(cell[i], mask.mirror[i], offset[3 * i], offset[3 * i + 1], offset[3 * i + 2]);
      }
    }
  }

  /** The faces whose down cell is among the mask's first `entries`, and whose up cell is not a hole. */
  takeFaces(mesh: Mesh, mask: Mask, entries: number, holes?: Uint8Array): void {
    const { rowStart, index } = mesh.cellFaces;
    let capacity = 0;
    for (let i = 0; i < entries; i++) capacity += rowStart[mask.cell[i] + 1] - rowStart[mask.cell[i]];
    this.clear(capacity);
    for (let i = 0; i < entries; i++) {
      const cell = mask.cell[i];
      for (let k = rowStart[cell]; k < rowStart[cell + 1]; k++) {
        const face = index[k];
        if (mesh.faceDown[face] !== cell || holes?.[mesh.faceUp[face]]) continue;
        this.add(
          face,
          mask.mirror[i],
          faceOf(mesh, mask, i, face, 0),
          faceOf(mesh, mask, i, face, 1),
          faceOf(mesh, mask, i, face, 2),
        );
      }
    }
  }

  /** Keeps the nearest `count` points, and any that tie with the last, so that symmetry is kept. */
  keepNearest(count: number): void {
    if (count >= this.count) return;
    const { x, offset } = this;
    for (let i = 0; i < this.count; i++) this.radii[i] = dot(x, 3 * i, x, 3 * i);
    const limit = (1 + 1e-6) * this.radii.subarray(0, this.count).sort()[count - 1];
    let kept = 0;
    for (let i = 0; i < this.count; i++) {
      if (dot(x, 3 * i, x, 3 * i) > limit) continue;
      this.element[kept] = this.element[i];
      this.mirror[kept] = this.mirror[i];
      for (let d = 0; d < 3; d++) {
        x[3 * kept + d] = x[3 * i + d];
        offset[3 * kept + d] = offset[3 * i + d];
      }
      kept++;
    }
    this.count = kept;
  }

  /** How far the mean of the points lies from the centre, as a share of their root-mean-square distance. */
  lopsidedness(): number {
    const { x, count } = this;
    let squares = 0;
    let shift = 0;
    for (let a = 0; a < 3; a++) {
      let sum = 0;
      for (let i = 0; i < count; i++) {
        sum += x[3 * i + a];
        squares += x[3 * i + a] ** 2;
      }
      shift += sum * sum;
    }
    return Math.sqrt(shift / (count * squares));
  }

  /**
   * Whether the points lie in the space of the frame's axes, as they do unless the mesh
   * is a curved line or surface.
   */
  isFlat(): boolean {
    const { offset } = this;
    const { direction, dimension } = this.frame.axes;
    for (let i = 0; i < this.count && dimension < 3; i++) {
      const square = dot(offset, 3 * i, offset, 3 * i);
      let within = 0;
      for (let a = 0; a < dimension; a++) within += dot(direction, 3 * a, offset, 3 * i) ** 2;
      if (square - within > 1e-12 * square) return false;
    }
    return true;
  }

  write(writer: RowWriter, weights: Float64Array): void {
    let total = 0;
    for (let i = 0; i < this.count; i++) total += Math.abs(weights[i]);
    for (let i = 0; i < this.count; i++) {
      if (Math.abs(weights[i]) > 1e-16 * total)
        writer.add(this.element[i], weights[i], this.mirror[i], this.offset, 3 * i);
    }
  }
}

/** One component of the position of a face of a mask's entry. */
function faceOf(mesh: Mesh, mask: Mask, entry: number, face: number, axis: number): number {
  const within = mesh.faceX[3 * face + axis] - mesh.cellX[3 * mask.cell[entry] + axis];
  return mask.offset[3 * entry + axis] + mirrorSign(mask.mirror[entry], axis) * within;
}
