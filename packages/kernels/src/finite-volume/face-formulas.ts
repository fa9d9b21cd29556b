import { faceTangentsAt, type Mesh } from "@arbalest/mesh";
import { Axes, dot } from "../common/axes.js";
import { Mask } from "../common/mask.js";
import { monomialCount, monomialsOf, PolynomialSystem } from "../common/polynomial-system.js";
import type { RowWriter } from "../common/row-builder.js";
import { downOffset, faceMirror, type Topology, upOffset } from "../common/topology.js";
import { Combination } from "./combination.js";
import { KnownGradients } from "./known-gradients.js";

/** Non-orthogonality and skewness below this, relative to the distance between the cells, are noise in the mesh. */
const straight = 1e-9;
/** Up to this non-orthogonality a normal gradient blends into the two-point one, so that it follows the mesh smoothly. */
const nearlyStraight = 0.01;
/** The less slack, the harder a gradient tries to be exact for quadratics. */
const slack = 0.3;
/** Doing so may change its weights by this share of the largest, in all. Much more makes diffusion unstable. */
const greatestChange = 0.6;

/**
 * Values and gradients at a face that are exact for linear fields. Each is a formula in the face's two cells, plus,
 * only where the geometry needs it, a correction from the neighbours of those two.
 */
export class FaceFormulas {
  /** The positions of the down cell and of the up cell, relative to the face. */
  readonly ends = new Float64Array(6);

  private readonly mesh: Mesh;
  private readonly mask: Mask;
  private readonly combination = new Combination();
  private readonly known = new KnownGradients();
  /** The normal and the tangents. */
  private readonly axes = new Axes();
  private readonly tangents = new Float64Array(6);
  /** d, from the down cell to the up cell. */
  private readonly step = new Float64Array(3);
  private readonly mean = new Float64Array(3);
  private readonly system = new PolynomialSystem(monomialCount(3, 2));
  private readonly quadratics = [0, 1, 2, 3].map((dimension) => monomialsOf(dimension, 2));
  private improved = new Float64Array(0);
  private local = new Float64Array(0);
  private face = 0;
  private distance = 0;
  private normalDistance = 0;
  private hasMask = false;
  /** The layers of the mask that `local` holds. */
  private depth = 0;

  constructor(topology: Topology) {
    this.mesh = topology.mesh;
    this.mask = new Mask(topology);
  }

  moveTo(face: number): void {
    const { mesh, ends, step } = this;
    for (let d = 0; d < 3; d++) {
      ends[d] = downOffset(mesh, face, d);
      ends[3 + d] = upOffset(mesh, face, d);
      step[d] = ends[3 + d] - ends[d];
    }
    this.face = face;
    this.distance = Math.sqrt(dot(step, 0, step, 0));
    this.normalDistance = dot(step, 0, mesh.faceNormal, 3 * face);
    this.hasMask = false;
  }

  /** (φ_U − φ_D) / |d|. */
  uncorrectedGradient(writer: RowWriter): void {
    this.writePair(writer, -1 / this.distance, 1 / this.distance);
  }

  /**
   * n·∇φ = (φ_U − φ_D) / n·d + k·∇φ, where k = n − d / n·d lies in the face. With
   * `alone`, less the uncorrected part.
   */
  normalGradient(writer: RowWriter, alone: boolean): boolean {
    const obliqueness = this.obliqueness();
    if (obliqueness <= straight) {
      if (!alone) this.uncorrectedGradient(writer);
      return true;
    }
    this.findMask();
    const { target } = this.combination;
    target[0] = 1;
    target[1] = target[2] = 0;
    return this.writeGradient(writer, alone ? 1 / this.distance : 0, Math.min(1, obliqueness / nearlyStraight));
  }

  /** One Cartesian component of the gradient whose normal part is `normalGradient`. */
  gradient(writer: RowWriter, axis: number): boolean {
    this.findMask();
    const { direction, dimension } = this.axes;
    const { target } = this.combination;
    for (let a = 0; a < 3; a++) target[a] = a < dimension ? direction[3 * a + axis] : 0;
    return dot(target, 0, target, 0) < 1e-24 || this.writeGradient(writer, 0, 1);
  }

  /** The value where the line between the cells passes the face's centre, carried to the centre by the gradient. */
  interpolate(writer: RowWriter): boolean {
    const { ends, step } = this;
    const share = -dot(ends, 0, step, 0) / this.distance ** 2;
    let skew = 0;
    for (let d = 0; d < 3; d++) skew += (ends[d] + share * step[d]) ** 2;
    if (skew <= (straight * this.distance) ** 2 || this.mesh.cellDimension[this.mesh.faceDown[this.face]] === 1) {
      const onBoundary = this.mesh.faceUp[this.face] >= this.mesh.domainCellCount;
      this.writePair(writer, onBoundary ? 0 : 1 - share, onBoundary ? 1 : share);
      return true;
    }
    this.findMask();
    const { local, combination } = this;
    for (let a = 0; a < 3; a++) combination.target[a] = -(1 - share) * local[a] - share * local[3 + a];
    if (!this.fitGradient()) return false;
    combination.coefficient[0] += 1 - share;
    combination.coefficient[1] += share;
    this.writeCoefficients(writer, 1);
    return true;
  }

  /** The sine of the angle between d and the normal. */
  private obliqueness(): number {
    const { step, mesh, face } = this;
    let aside = 0;
    for (let d = 0; d < 3; d++) aside += (step[d] - this.normalDistance * mesh.faceNormal[3 * face + d]) ** 2;
    return Math.sqrt(aside) / this.distance;
  }

  private findMask(): void {
    if (this.hasMask) return;
    const { mesh, face, axes, tangents } = this;
    this.mask.startAtFace(face);
    faceTangentsAt(mesh, face, tangents);
    axes.dimension = mesh.cellDimension[mesh.faceDown[face]];
    for (let d = 0; d < 3; d++) axes.direction[d] = mesh.faceNormal[3 * face + d];
    for (let k = 0; k < 6; k++) axes.direction[3 + k] = tangents[k];
    this.hasMask = true;
    this.depth = 0;
    this.useLayers(2);
  }

  private useLayers(depth: number): number {
    const { mask } = this;
    if (depth === this.depth) return this.combination.count;
    this.depth = depth;
    mask.grow(depth, false);
    const count = mask.layerEnd[Math.min(depth, mask.layers)];
    if (3 * count > this.local.length) {
      this.local = new Float64Array(6 * count);
      this.improved = new Float64Array(2 * count + 6);
    }
    this.axes.project(mask.offset, count, this.distance, this.local);
    this.combination.reset(count);
    return count;
  }

  /** The derivative along `combination.target`, in local axes, less `omitted` times the two-point difference. */
  private writeGradient(writer: RowWriter, omitted: number, effort: number): boolean {
    const { combination, known } = this;
    const count = this.useLayers(2);
    known.describe(this.local, count, combination.target, effort, this.axes.dimension);
    if (!known.recall(combination.coefficient)) {
      if (!this.findGradient(effort)) return false;
      if (combination.count === count) known.remember(combination.coefficient);
    }
    const { coefficient } = combination;
    coefficient[0] += omitted * this.distance;
    coefficient[1] -= omitted * this.distance;
    this.writeCoefficients(writer, 1 / this.distance);
    return true;
  }

  private findGradient(effort: number): boolean {
    const { combination } = this;
    const { target } = combination;
    const twoPoint = target[0] / (this.local[3] - this.local[0]);
    for (let a = 1; a < 3; a++) target[a] -= twoPoint * (this.local[3 + a] - this.local[a]);
    target[0] = 0;
    if (!this.fitGradient()) return false;
    combination.coefficient[0] -= twoPoint;
    combination.coefficient[1] += twoPoint;
    this.reduceCurvatureError(effort);
    return true;
  }

  /** The least-squares gradient along `combination.target`, from the fewest layers that determine it. */
  private fitGradient(): boolean {
    for (let depth = 2; depth <= 3; depth++) {
      this.loadAboutMean(depth);
      if (this.combination.solve()) return true;
    }
    return false;
  }

  /**
   * Spends the freedom that linear exactness leaves on the error for quadratics. Each quadratic monomial gets a slack
   * variable, so that the weights move only as far as is worth while, times the `effort`.
   */
  private reduceCurvatureError(effort: number): void {
    const { system, combination } = this;
    const { count, coefficient, compliance } = combination;
    const { dimension } = this.axes;
    const monomials = this.quadratics[dimension];
    const slacks = monomials.count - dimension - 1;
    system.reset(monomials.count, count + slacks);
    system.setMonomials(monomials, this.local, count);
    const { basis, capacity, target } = system;
    for (let a = 0; a < monomials.count; a++) {
      target[a] = 0;
      if (a <= dimension) for (let i = 0; i < count; i++) target[a] += basis[a * capacity + i] * coefficient[i];
      for (let k = 0; k < slacks; k++) basis[a * capacity + count + k] = a === dimension + 1 + k ? 1 : 0;
    }
    for (let k = 0; k < slacks; k++) {
      const a = dimension + 1 + k;
      coefficient[count + k] = 0;
      compliance[count + k] = monomials.variable[a] === monomials.variable[monomials.parent[a]] ? slack : slack / 2;
    }
    system.setCompliance(compliance, count + slacks);
    const { improved } = this;
    for (let i = 0; i < count + slacks; i++) improved[i] = coefficient[i];
    if (!system.constrain(improved)) return;
    let size = 0;
    let change = 0;
    for (let i = 0; i < count; i++) {
      size = Math.max(size, Math.abs(coefficient[i]));
      change += Math.abs(improved[i] - coefficient[i]);
    }
    const share = effort * Math.min(1, (greatestChange * size) / change);
    for (let i = 0; i < count; i++) coefficient[i] += share * (improved[i] - coefficient[i]);
  }

  /** Sets up a least-squares gradient: positions about their weighted mean make the coefficients sum to 0. */
  private loadAboutMean(depth: number): void {
    const count = this.useLayers(depth);
    const { local, mean } = this;
    const { vector, compliance } = this.combination;
    let total = 0;
    for (let a = 0; a < 3; a++) mean[a] = 0;
    for (let i = 0; i < count; i++) {
      compliance[i] = 1 / (dot(local, 3 * i, local, 3 * i) + 0.25);
      total += compliance[i];
      for (let a = 0; a < 3; a++) mean[a] += compliance[i] * local[3 * i + a];
    }
    for (let i = 0; i < count; i++) for (let a = 0; a < 3; a++) vector[3 * i + a] = local[3 * i + a] - mean[a] / total;
  }

  private writeCoefficients(writer: RowWriter, scale: number): void {
    const { mask } = this;
    const { coefficient, count } = this.combination;
    for (let i = 0; i < count; i++) {
      if (Math.abs(coefficient[i]) < 1e-15) continue;
      writer.add(mask.cell[i], scale * coefficient[i], mask.mirror[i], mask.offset, 3 * i);
    }
  }

  private writePair(writer: RowWriter, down: number, up: number): void {
    const { mesh, face, ends } = this;
    if (down !== 0) writer.add(mesh.faceDown[face], down, 0, ends, 0);
    writer.add(mesh.faceUp[face], up, faceMirror(mesh, face), ends, 3);
  }
}
