import type { KernelOptions } from "../options.js";
import { Centre, type Neighbourhood } from "./neighbourhood.js";

/** a in θ(ρ) = π a ρ / (1 + a ρ). */
const decay = 0.3725159907783194;

/** sin u for |u| ≤ π/2 by its Taylor series: good to rounding, and several times faster than `Math.sin`. */
function sine(u: number): number {
  const s = u * u;
  const tail = 1 / 6227020800 - s * (1 / 1307674368000 - s * (1 / 355687428096000 - s / 121645100408832000));
  return u * (1 - s * (1 / 6 - s * (1 / 120 - s * (1 / 5040 - s * (1 / 362880 - s * (1 / 39916800 - s * tail))))));
}

/** φ(ρ) = (1 + cos θ) / 2, written as sin²((π − θ) / 2). */
function bump(radius: number): number {
  const root = sine((0.5 * Math.PI) / (1 + decay * radius));
  return root * root;
}

/** ψ(ρ) = −φ′(ρ) = π a sin θ / (2 (1 + a ρ)²). */
function bumpSlope(radius: number): number {
  const fraction = 1 / (1 + decay * radius);
  return 0.5 * Math.PI * decay * fraction * fraction * sine(Math.PI * (0.5 - Math.abs(fraction - 0.5)));
}

/** The trial weights t and compliances C from which each method finds a kernel. */
export class TrialKernel {
  trial = new Float64Array(0);
  compliance = new Float64Array(0);

  /** The positions divided by H^0.1 along each axis, and their lengths. Dividing by U^0.9 gives q and ρ. */
  private stretched = new Float64Array(0);
  private radius = new Float64Array(0);
  /** The factor by which an entry's rank scales its trial weight. */
  private share = new Float64Array(0);
  private readonly spread = new Float64Array(3);
  private readonly squeeze = new Float64Array(3);
  private readonly complianceOfRank: Float64Array;

  constructor(
    private readonly options: KernelOptions,
    private readonly points: Neighbourhood,
  ) {
    this.complianceOfRank = Float64Array.from({ length: 256 }, (_, rank) => options.weightSeparationMultiplier ** rank);
  }

  /** Measures the spread H of the first `active` entries along each axis. */
  measure(active: number): void {
    const { points, spread, squeeze } = this;
    const { x, count, dimension } = points;
    if (count > this.radius.length) this.enlarge(2 * count);
    const { stretched, radius } = this;
    const shift = this.isShifted() ? 0.5 : 0;
    let least = 1;
    for (let axis = 0; axis < 3; axis++) {
      const origin = shift * x[3 * points.owner + axis];
      let sum = 0;
      for (let i = 0; i < count; i++) stretched[3 * i + axis] = x[3 * i + axis] - origin;
      for (let i = 0; i < active; i++) sum += Math.abs(stretched[3 * i + axis]);
      spread[axis] = sum / active;
      if (axis < dimension && spread[axis] < least) least = spread[axis];
    }
    if (least < 1e-10) spread.fill(1);
    if (points.isotropic) spread.fill(this.meanSpread());
    for (let axis = 0; axis < dimension; axis++) squeeze[axis] = Math.exp(-0.1 * Math.log(spread[axis]));
    for (let i = 0; i < count; i++) {
      stretched[3 * i] *= squeeze[0];
      stretched[3 * i + 1] *= squeeze[1];
      stretched[3 * i + 2] *= squeeze[2];
      radius[i] = Math.sqrt(stretched[3 * i] ** 2 + stretched[3 * i + 1] ** 2 + stretched[3 * i + 2] ** 2);
    }
  }

  /** Sets up the average (c = 0) or the derivative along local axis c. */
  prepare(c: number): void {
    const { options, trial, compliance } = this;
    const { count } = this.points;
    const scale =
      c === 0 ? Math.exp(-0.9 * Math.log(this.meanSpread())) : 1 / (this.spread[c - 1] * this.squeeze[c - 1]);
    const leastSquares = options.kernelMethod === "mls";
    this.setRanks(c);
    if (this.isHyperbolic(c)) this.setHyperbolic(leastSquares ? 0 : c, scale);
    else if (c === 0 || leastSquares) this.setBump(scale);
    else this.setBumpSlope(c, scale);
    if (leastSquares || options.hyperbolicKernel) {
      for (let i = 0; i < count; i++) compliance[i] = leastSquares ? trial[i] : trial[i] ** 2;
      trial.fill(0);
    } else {
      this.normalise(c);
    }
  }

  private meanSpread(): number {
    let sum = 0;
    for (let axis = 0; axis < this.points.dimension; axis++) sum += this.spread[axis] ** 2;
    return Math.sqrt(sum / this.points.dimension);
  }

  private atBoundary(): boolean {
    return this.points.centre === Centre.boundaryFace || this.points.centre === Centre.boundaryCell;
  }

  private isShifted(): boolean {
    return this.options.shiftBoundaryWeightCentre && this.atBoundary() && !this.isHyperbolic(1);
  }

  private isHyperbolic(c: number): boolean {
    if (this.options.hyperbolicKernel) return true;
    return this.options.partialHyperbolicKernel && this.points.centre !== Centre.node && (c === 0 || this.atBoundary());
  }

  private setRanks(c: number): void {
    const { points, options, compliance, share, complianceOfRank } = this;
    const orientedOnly = options.zeroNonOrientedWeights && points.centre <= Centre.boundaryFace;
    for (let i = 0; i < points.count; i++) {
      const rank = points.rank(i, c);
      compliance[i] = complianceOfRank[Math.min(rank, 255)];
      share[i] = orientedOnly && rank > 0 ? 0 : options.separationMultipliedTrialKernels ? compliance[i] : 1;
    }
  }

  private setBump(scale: number): void {
    const { trial, share, radius } = this;
    for (let i = 0; i < this.points.count; i++) trial[i] = share[i] * bump(scale * radius[i]);
  }

  private setBumpSlope(c: number, scale: number): void {
    const { trial, share, radius, stretched, points } = this;
    let sum = 0;
    for (let i = 0; i < points.count; i++) {
      trial[i] = radius[i] > 0 ? (share[i] * bumpSlope(scale * radius[i]) * stretched[3 * i + c - 1]) / radius[i] : 0;
      sum += trial[i];
    }
    // The face's own boundary cell lies at the centre, where ψ is 0, and takes the opposite of all the others.
    if (c === 1 && points.centre === Centre.boundaryFace && !this.isShifted()) trial[1] -= sum;
  }

  private setHyperbolic(c: number, scale: number): void {
    const { trial, share, radius, options } = this;
    const nearest = c === 0 ? 0 : Math.min(this.meanReach(c, scale, 1), this.meanReach(c, scale, -1));
    const floor = Math.max(options.shiftHyperbolicDistance, 0) * nearest;
    for (let i = 0; i < this.points.count; i++) {
      const distance = Math.max(scale * radius[i], floor) + options.hyperbolicB;
      trial[i] = Math.sqrt(share[i]) / (c === 0 ? distance : distance * distance);
    }
  }

  /** Σ q²/(ρ + b) ÷ Σ |q|/(ρ + b), over the entries on one side of the centre along axis c. */
  private meanReach(c: number, scale: number, side: number): number {
    let squares = 0;
    let lengths = 0;
    for (let i = 0; i < this.points.count; i++) {
      const q = side * scale * this.stretched[3 * i + c - 1];
      if (q <= 1e-10) continue;
      const weight = q / (scale * this.radius[i] + this.options.hyperbolicB);
      squares += weight * q;
      lengths += weight;
    }
    return lengths > 0 ? squares / lengths : 0;
  }

  /** Divides by Z, which sums over the whole mask and not only over the active entries. */
  private normalise(c: number): void {
    const { trial } = this;
    const { x, count } = this.points;
    let total = 0;
    for (let i = 0; i < count; i++) total += c === 0 ? trial[i] : Math.abs(trial[i] * x[3 * i + c - 1]);
    const factor = total > 0 ? 1 / total : 0;
    for (let i = 0; i < count; i++) trial[i] *= factor;
  }

  private enlarge(capacity: number): void {
    this.trial = new Float64Array(capacity);
    this.compliance = new Float64Array(capacity);
    this.share = new Float64Array(capacity);
    this.radius = new Float64Array(capacity);
    this.stretched = new Float64Array(3 * capacity);
  }
}
