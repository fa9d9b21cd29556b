import type { Mesh } from "@arbalest/mesh";
import { dot } from "../common/axes.js";
import type { RowWriter } from "../common/row-builder.js";
import { downOffset, faceMirror, mirrorSign, type Topology, upOffset } from "../common/topology.js";

/** Departures from straightness or symmetry below this are noise in the mesh. */
const tolerance = 1e-9;
/** Room on each side of the centre. */
const reach = 10;

/** Elements along a line, in order. Those from `first` up to `last` are known, and the centre is at `reach`. */
class Stations {
  readonly element = new Int32Array(2 * reach + 1);
  readonly position = new Float64Array(2 * reach + 1);
  readonly mirror = new Uint8Array(2 * reach + 1);
  first = 0;
  last = 0;

  clear(): void {
    this.first = this.last = reach;
  }

  add(side: number, element: number, distance: number, mirror: number): void {
    const at = side > 0 ? this.last++ : --this.first;
    this.element[at] = element;
    this.position[at] = side * distance;
    this.mirror[at] = mirror;
  }
}

/**
 * A straight row of cells through faces that are square to it. Along it, one-dimensional differences give the
 * smallest stencils and the smallest errors that an order allows.
 */
export class GridLine {
  readonly direction = new Float64Array(3);
  /** Whether the line can be used: near the centre it ends only at a boundary or a hole. */
  isStraight = false;

  private readonly mesh: Mesh;
  private readonly holes?: Uint8Array;
  private readonly cells = new Stations();
  private readonly faces = new Stations();
  /** For each station of `faces`, 1 if the face's normal runs with the line and −1 if against it. */
  private readonly faceSense = new Float64Array(2 * reach + 1);
  private readonly heading = new Float64Array(3);
  private readonly step = new Float64Array(3);
  private readonly weight = new Float64Array(2 * reach + 1);
  private chosen = this.cells;
  private from = 0;
  private to = 0;

  constructor(topology: Topology) {
    this.mesh = topology.mesh;
    this.holes = topology.holes;
  }

  /** Follows the normal of `face` both ways, measuring from the face, or from `cell` if one of its cells is given. */
  trace(face: number, cell: number, length: number): void {
    const { mesh } = this;
    const start = cell < 0 ? mesh.faceDown[face] : cell;
    for (let d = 0; d < 3; d++) {
      this.direction[d] = mesh.faceNormal[3 * face + d];
      this.step[d] = downOffset(mesh, face, d);
    }
    const position = cell < 0 ? dot(this.step, 0, this.direction, 0) : 0;
    this.cells.clear();
    this.faces.clear();
    this.cells.add(1, start, position, 0);
    this.isStraight = this.follow(start, 1, position, length) && this.follow(start, -1, -position, length);
  }

  /** Chooses cells for a derivative of this order (0 for the value). Returns false if the line is too short. */
  differenceCells(derivative: number, accuracy: number): boolean {
    return this.difference(this.cells, derivative, accuracy);
  }

  /** The same for a vector's component along the line, from its normal components at faces. */
  differenceFaces(derivative: number, accuracy: number): boolean {
    if (!this.difference(this.faces, derivative, accuracy)) return false;
    for (let i = this.from; i < this.to; i++) this.weight[i] *= this.faceSense[i];
    return true;
  }

  /** Writes `scale` times the difference. With `holdCentre` the centre's weight is returned instead of written. */
  write(writer: RowWriter, scale: number, holdCentre: boolean): number {
    const { chosen, step } = this;
    if (Math.abs(scale) < 1e-13) return 0;
    let total = 0;
    for (let i = this.from; i < this.to; i++) total += Math.abs(this.weight[i]);
    for (let i = this.from; i < this.to; i++) {
      if ((holdCentre && i === reach) || Math.abs(this.weight[i]) < 1e-15 * total) continue;
      for (let d = 0; d < 3; d++) step[d] = chosen.position[i] * this.direction[d];
      writer.add(chosen.element[i], scale * this.weight[i], chosen.mirror[i], step, 0);
    }
    return holdCentre ? scale * this.weight[reach] : 0;
  }

  /** Returns false if the line bends too near the centre for a central difference. */
  private follow(start: number, side: number, startDistance: number, length: number): boolean {
    const { mesh, heading, step } = this;
    for (let d = 0; d < 3; d++) heading[d] = side * this.direction[d];
    let distance = startDistance;
    let mirror = 0;
    for (let cell = start, taken = 0; cell < mesh.domainCellCount && taken < Math.min(length, reach); taken++) {
      const face = this.faceAhead(cell);
      if (face < 0) return 2 * taken > length;
      const leavesDown = mesh.faceDown[face] === cell;
      const next = leavesDown ? mesh.faceUp[face] : mesh.faceDown[face];
      if (this.holes?.[next]) break;
      for (let d = 0; d < 3; d++) step[d] = leavesDown ? downOffset(mesh, face, d) : upOffset(mesh, face, d);
      const before = -this.lengthAlongHeading();
      for (let d = 0; d < 3; d++) step[d] = leavesDown ? upOffset(mesh, face, d) : downOffset(mesh, face, d);
      const after = next < mesh.domainCellCount ? this.lengthAlongHeading() : 0;
      if (Number.isNaN(before + after)) return 2 * taken > length;
      this.faceSense[side > 0 ? this.faces.last : this.faces.first - 1] = leavesDown ? side : -side;
      this.faces.add(side, face, distance + before, mirror);
      const flip = faceMirror(mesh, face);
      for (let d = 0; d < 3; d++) heading[d] *= mirrorSign(flip, d);
      mirror ^= flip;
      distance += before + after;
      this.cells.add(side, next, distance, mirror);
      cell = next;
    }
    return true;
  }

  /** The face of a cell whose outward normal is the heading, or −1. */
  private faceAhead(cell: number): number {
    const { cellFaces, faceDown, faceNormal } = this.mesh;
    for (let k = cellFaces.rowStart[cell]; k < cellFaces.rowStart[cell + 1]; k++) {
      const face = cellFaces.index[k];
      const outward = faceDown[face] === cell ? 1 : -1;
      if (outward * dot(faceNormal, 3 * face, this.heading, 0) < 0.5) continue;
      for (let d = 0; d < 3; d++) this.step[d] = faceNormal[3 * face + d];
      if (!Number.isNaN(this.lengthAlongHeading())) return face;
    }
    return -1;
  }

  /** The signed length of `step`, or NaN if it leaves the line. */
  private lengthAlongHeading(): number {
    const { step, heading } = this;
    const length = dot(step, 0, heading, 0);
    let aside = 0;
    for (let d = 0; d < 3; d++) aside += (step[d] - length * heading[d]) ** 2;
    return aside <= (tolerance * length) ** 2 ? length : Number.NaN;
  }

  private difference(stations: Stations, derivative: number, accuracy: number): boolean {
    this.chosen = stations;
    const count = accuracy + Math.max(derivative, 1);
    // One point fewer will do if they lie symmetrically, for then the leading error cancels.
    const fewer = this.takeNearest(count - 1) && this.isSymmetric();
    if (!fewer && !this.takeNearest(count)) return false;
    for (let i = this.from; i < this.to; i++) this.weight[i] = this.lagrangeDerivative(i, derivative);
    return true;
  }

  private takeNearest(count: number): boolean {
    const { position, first, last } = this.chosen;
    if (last - first < count) return false;
    this.from = first;
    this.to = last;
    while (this.to - this.from > count) {
      if (-position[this.from] > position[this.to - 1]) this.from++;
      else this.to--;
    }
    return true;
  }

  private isSymmetric(): boolean {
    const { position } = this.chosen;
    const span = position[this.to - 1] - position[this.from];
    for (let i = this.from, j = this.to - 1; i <= j; i++, j--) {
      if (Math.abs(position[i] + position[j]) > tolerance * span) return false;
    }
    return true;
  }

  /** The derivative at 0 of the polynomial that is 1 at station i and 0 at the others. */
  private lagrangeDerivative(i: number, derivative: number): number {
    const { position } = this.chosen;
    let constant = 1;
    let linear = 0;
    let quadratic = 0;
    for (let j = this.from; j < this.to; j++) {
      if (j === i) continue;
      const scale = 1 / (position[i] - position[j]);
      quadratic = scale * (linear - position[j] * quadratic);
      linear = scale * (constant - position[j] * linear);
      constant *= -scale * position[j];
    }
    return derivative === 0 ? constant : derivative === 1 ? linear : 2 * quadratic;
  }
}
