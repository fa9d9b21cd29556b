import type { Mesh } from "@arbalest/mesh";
import { dot } from "../common/axes.js";
import { Mask } from "../common/mask.js";
import { type Monomials, monomialCount, monomialsOf, PolynomialSystem } from "../common/polynomial-system.js";
import { ShapeCache } from "../common/shape-cache.js";
import { mirrorSign, type Topology } from "../common/topology.js";
import { Cloud, complianceAt } from "./cloud.js";
import { RecentVectors } from "./recent-vectors.js";

/** The first try uses this many points for each coefficient, and each later one `growth` times more. */
const surplus = 1.5;
const growth = 1.25;
/** Next to a boundary, fewer points than this let a flux condition excite growing modes. */
const lopsidedSurplus = 2.4;
const tries = 7;
/** Points are added while that shrinks the bound on the error by at least this factor. */
const worthwhile = 0.8;

/** Which values a fit reads. `normals` are the normal components of a vector at faces. */
export type Data = "cells" | "domain cells" | "faces" | "normals";

/**
 * Fits a polynomial to the values round a centre by weighted least squares, and gives any linear function of its
 * coefficients as weights on those values. Start `mask` and set `cloud.frame` first.
 */
export class TaylorFit {
  readonly mask: Mask;
  readonly cloud = new Cloud();
  /** The polynomial's basis. With `normals` there is one copy of it for each axis of the frame. */
  monomials = monomialsOf(0, 0);
  /** Functional k takes `functionals[k][a]` times the coefficient of basis function a. */
  readonly functionals: Float64Array[];
  /** The weight of point i in functional k is at (`width` + 1) i + k. The last of each point is its error bound. */
  private weights = new Float64Array(0);
  /** With `domain cells`, a boundary cell that is read all the same; or −1. */
  ownBoundaryCell = -1;
  /**
   * Whether to find one more set of weights after those of the functionals: the first point's value less what the
   * other points predict for it. It vanishes for every polynomial of the degree.
   */
  findsRoughness = false;

  private readonly mesh: Mesh;
  private readonly system: PolynomialSystem;
  private cache?: ShapeCache;
  private readonly recentFunctionals = new RecentVectors();
  private readonly bases: Monomials[];
  private readonly normal = new Float64Array(3);
  /** The number of points that the cloud was last asked to hold. */
  private gathered = 0;
  private compliance = new Float64Array(0);
  private work = new Float64Array(0);

  constructor(
    private readonly topology: Topology,
    readonly degree: number,
    readonly data: Data,
    /** The greatest number of functionals. */
    readonly width: number,
  ) {
    this.mesh = topology.mesh;
    this.mask = new Mask(topology);
    const size = monomialCount(this.mesh.dimension, degree) * (data === "normals" ? this.mesh.dimension : 1);
    this.system = new PolynomialSystem(size);
    this.bases = [0, 1, 2, 3].map((dimension) => monomialsOf(dimension, degree));
    this.functionals = Array.from({ length: width }, () => new Float64Array(size));
  }

  /** Lays the frame along a domain cell and clears the functionals. */
  alignWith(cell: number): void {
    this.cloud.frame.setAtCell(this.mesh, cell);
    this.gathered = 0;
    this.monomials = this.bases[this.cloud.dimension];
    for (const functional of this.functionals) functional.fill(0);
  }

  /**
   * Finds the weights of the first `count` functionals. A positive `kind` promises that they are the same for every
   * fit of that kind, so that congruent clouds can share weights. Returns false if the points are too few.
   */
  fit(count: number, kind: number): boolean {
    const { cloud } = this;
    let wanted = Math.ceil(surplus * this.basisSize());
    let best = Number.POSITIVE_INFINITY;
    let bestWanted = 0;
    cloud.kind = 4 * kind + cloud.dimension;
    this.gather(wanted);
    if (cloud.lopsidedness() > 0.25) wanted = Math.ceil(lopsidedSurplus * this.basisSize());
    for (let attempt = 0; attempt < tries; attempt++, wanted = Math.ceil(growth * Math.max(wanted, cloud.count))) {
      const bound = this.fitNearest(wanted, count, kind > 0);
      if (bound > best) break;
      if (bound > worthwhile * best) return true;
      if (bound < best) [best, bestWanted] = [bound, wanted];
      if (bound < Number.POSITIVE_INFINITY && (cloud.count < wanted || this.isBalanced(count))) return true;
      if (cloud.count < wanted) break;
    }
    return bestWanted > 0 && this.fitNearest(bestWanted, count, kind > 0) < Number.POSITIVE_INFINITY;
  }

  /**
   * Fits one functional whose weights should sum to 1. Monomials that the points do not determine are left
   * out, as across a mesh that is one cell thick. Returns false if the weights would magnify errors greatly.
   */
  fitTamely(): boolean {
    const exact = this.fit(1, this.recentFunctionals.numberOf(this.functionals[0]));
    if (!exact) this.fitNearest(Math.ceil(surplus * this.basisSize()), 1, false);
    let size = 0;
    for (let i = 0; i < this.cloud.count; i++) size += Math.abs(this.weights[(this.width + 1) * i]);
    return size <= (exact ? 500 : 10);
  }

  private basisSize(): number {
    return this.monomials.count * (this.data === "normals" ? this.cloud.dimension : 1);
  }

  /** Whether the outer points carry so little of the weight that more of them could not help. */
  private isBalanced(count: number): boolean {
    const { cloud, weights } = this;
    const stride = this.width + 1;
    let outer = 0;
    let total = 0;
    for (let i = 0; i < cloud.count; i++) {
      let size = 0;
      for (let k = 0; k < count; k++) size += Math.abs(weights[stride * i + k]);
      total += size;
      if (dot(cloud.x, 3 * i, cloud.x, 3 * i) > 4.5) outer += size;
    }
    return outer < 0.2 * total;
  }

  /**
   * Returns Σ |w| r^(degree + 1), which bounds the error; or infinity if the points do
   * not determine the functionals.
   */
  private fitNearest(wanted: number, count: number, reuse: boolean): number {
    const { cloud } = this;
    this.gather(wanted);
    if (cloud.count > this.work.length) this.enlarge(2 * cloud.count);
    if (reuse) this.cache ??= new ShapeCache(this.width + 1);
    const cache = reuse ? this.cache : undefined;
    if (!cache?.recall(cloud, this.weights)) {
      this.solve(count);
      cache?.remember(cloud, this.weights);
    }
    let bound = 0;
    for (let i = 0; i < cloud.count; i++) bound += this.weights[(this.width + 1) * i + this.width];
    return cloud.count > 0 ? bound : Number.POSITIVE_INFINITY;
  }

  private gather(wanted: number): void {
    const { mask, cloud, mesh } = this;
    if (wanted === this.gathered) return;
    this.gathered = wanted;
    // Layers of neighbours make a diamond, which must be larger than the ball that is cut from it.
    const enough = wanted * (cloud.dimension === 3 ? 1.8 : 1.4);
    const onFaces = this.data === "faces" || this.data === "normals";
    for (let layers = 1; ; layers++) {
      mask.grow(layers, false);
      const complete = layers > mask.layers;
      const entries = complete ? mask.count : mask.layerEnd[layers];
      if (!complete && (onFaces ? 3 : 1) * entries < enough) continue;
      if (onFaces) cloud.takeFaces(mesh, mask, entries, this.topology.holes);
      else
        cloud.takeCells(
          mask,
          entries,
          this.data === "cells" ? mesh.cellCount : mesh.domainCellCount,
          this.ownBoundaryCell,
        );
      if (complete || cloud.count >= enough) break;
    }
    cloud.keepNearest(wanted);
  }

  private solve(count: number): void {
    const { cloud, system, compliance, work, weights, width } = this;
    system.setMonomials(this.monomials, cloud.x, cloud.count);
    if (this.data === "normals") this.multiplyByNormals();
    for (let i = 0; i < cloud.count; i++) {
      compliance[i] = complianceAt(cloud.x, i);
      weights[(width + 1) * i + width] = 0;
    }
    system.setCompliance(compliance, cloud.count);
    for (let k = 0; k < count; k++) {
      system.target.set(this.functionals[k]);
      work.fill(0);
      if (!system.constrain(work)) weights[width] = Number.POSITIVE_INFINITY;
      for (let i = 0; i < cloud.count; i++) {
        weights[(width + 1) * i + k] = work[i];
        weights[(width + 1) * i + width] += Math.abs(work[i]);
      }
    }
    if (this.findsRoughness) this.findRoughness(count);
    for (let i = 0; i < cloud.count; i++) {
      weights[(width + 1) * i + width] *= (dot(cloud.x, 3 * i, cloud.x, 3 * i) + 1e-3) ** ((this.degree + 1) / 2);
    }
  }

  private findRoughness(k: number): void {
    const { cloud, system, work } = this;
    system.target.fill(0);
    work.fill(0);
    work[0] = 1;
    const scale = system.constrain(work) && work[0] > 1e-9 ? 1 / work[0] : 0;
    for (let i = 0; i < cloud.count; i++) this.weights[(this.width + 1) * i + k] = scale * work[i];
  }

  /** The normal component of a vector of polynomials: copy a of the basis is multiplied by the normal's component a. */
  private multiplyByNormals(): void {
    const { cloud, system, normal } = this;
    const { basis, capacity } = system;
    const size = this.monomials.count;
    system.size = size * cloud.dimension;
    for (let i = 0; i < cloud.count; i++) {
      for (let d = 0; d < 3; d++)
        normal[d] = mirrorSign(cloud.mirror[i], d) * this.mesh.faceNormal[3 * cloud.element[i] + d];
      for (let a = cloud.dimension - 1; a >= 0; a--) {
        const component = dot(normal, 0, cloud.frame.axes.direction, 3 * a);
        for (let m = 0; m < size; m++) basis[(a * size + m) * capacity + i] = component * basis[m * capacity + i];
      }
    }
  }

  /** Writes into `row` the weights of the sum of `factors[k]` times functional k. */
  combine(factors: Float64Array, count: number): Float64Array {
    const { work, weights } = this;
    for (let i = 0; i < this.cloud.count; i++) {
      let sum = 0;
      for (let k = 0; k < count; k++) sum += factors[k] * weights[(this.width + 1) * i + k];
      work[i] = sum;
    }
    return work;
  }

  private enlarge(capacity: number): void {
    this.compliance = new Float64Array(capacity);
    this.work = new Float64Array(capacity);
    this.weights = new Float64Array((this.width + 1) * capacity);
  }
}
