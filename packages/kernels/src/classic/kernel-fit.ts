import { monomialCount, monomialsOf, PolynomialSystem } from "../common/polynomial-system.js";
import { ShapeCache } from "../common/shape-cache.js";
import type { KernelOptions } from "../options.js";
import { Centre, Neighbourhood } from "./neighbourhood.js";
import { TrialKernel } from "./trial-kernel.js";

/** Finds the average and the derivatives along the local axes, for one neighbourhood after another. */
export class KernelFit {
  readonly points = new Neighbourhood();
  /** Entry i has the average's weight at 4i, and then those of the derivatives, in local units. */
  weights = new Float64Array(0);

  private readonly trial: TrialKernel;
  private readonly system = new PolynomialSystem(monomialCount(3, 3));
  private readonly cache = new ShapeCache(4);
  /** The basis of dimension d and order p is at 4d + p. */
  private readonly bases = Array.from({ length: 16 }, (_, k) => monomialsOf(k >> 2, k & 3));
  private ones = new Float64Array(0);
  private work = new Float64Array(0);
  private activeLayers = 0;

  constructor(private readonly options: KernelOptions) {
    this.trial = new TrialKernel(options, this.points);
  }

  /** Fits the kernels that `points` asks for. Returns false if there are too few entries for these orders. */
  fit(averageOrder: number, derivativeOrder: number): boolean {
    const { points } = this;
    if (points.count > this.ones.length) this.enlarge(2 * points.count);
    if (this.cache.recall(points, this.weights)) return true;
    let order = 0;
    for (let c = 0; c <= points.dimension; c++) {
      if ((points.wanted & (1 << c)) === 0) continue;
      const needed = c === 0 ? averageOrder : derivativeOrder;
      if (needed !== order && !this.chooseActiveSet(needed)) return false;
      order = needed;
      if (!this.fitKernel(c)) return false;
    }
    this.cache.remember(points, this.weights);
    return true;
  }

  /** The active set is the fewest layers that determine the basis well. */
  private chooseActiveSet(order: number): boolean {
    const { points, system, options } = this;
    const { layerEnd, layers } = points;
    const basis = this.bases[4 * points.dimension + order];
    let layer = points.centre === Centre.ownElements ? 1 : options.minimumSeparation;
    if (layer > layers || points.count < basis.count) return false;
    system.setMonomials(basis, points.x, points.count);
    for (; layer < layers; layer++) {
      if (layerEnd[layer] < basis.count) continue;
      if (!options.checkMinw || options.minimumMinw === 0) break;
      // The least singular value of P reaches minw just when no eigenvalue of P Pᵀ is below minw². A tie passes.
      system.setCompliance(this.ones, layerEnd[layer]);
      if (system.eigenvaluesReach((1 - 1e-9) * options.minimumMinw ** 2)) break;
    }
    this.activeLayers = layer;
    this.trial.measure(layerEnd[layer]);
    return true;
  }

  private fitKernel(c: number): boolean {
    const { points, system, trial, work, weights } = this;
    trial.prepare(c);
    for (let a = 0; a < system.size; a++) system.target[a] = a === c ? 1 : 0;
    // Further layers are used only if the active set turns out to be singular.
    for (let layer = this.activeLayers; layer <= points.layers; layer++) {
      const active = points.layerEnd[layer];
      for (let i = 0; i < active; i++) work[i] = trial.trial[i];
      system.setCompliance(trial.compliance, active);
      if (!system.constrain(work)) continue;
      for (let i = 0; i < points.count; i++) weights[4 * i + c] = i < active ? work[i] : 0;
      return true;
    }
    return false;
  }

  private enlarge(capacity: number): void {
    this.ones = new Float64Array(capacity).fill(1);
    this.work = new Float64Array(capacity);
    this.weights = new Float64Array(4 * capacity);
  }
}
