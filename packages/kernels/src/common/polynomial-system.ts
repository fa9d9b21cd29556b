import { factorise, solve } from "./cholesky.js";

/** Below this pivot ratio the normal equations lose enough digits for a solution to be refined and checked. */
const doubtfulPivot = 1e-4;

/** The number of monomials of total degree at most `degree` in `dimension` variables. */
export function monomialCount(dimension: number, degree: number): number {
  let count = 1;
  for (let d = 1; d <= dimension; d++) count = (count * (degree + d)) / d;
  return count;
}

/** The monomials in rising degree: 1, x, y, z, x², xy, xz, y², … Each is an earlier one times one variable. */
export class Monomials {
  readonly count: number;
  readonly parent: Int32Array;
  readonly variable: Int32Array;
  /** The powers of x, y and z in each monomial. */
  readonly power: Int32Array;

  constructor(dimension: number, degree: number) {
    this.count = monomialCount(dimension, degree);
    this.parent = new Int32Array(this.count);
    this.variable = new Int32Array(this.count);
    this.power = new Int32Array(3 * this.count);
    for (let parent = 0, next = 1; next < this.count; parent++) {
      for (let variable = this.variable[parent]; variable < dimension; variable++, next++) {
        this.parent[next] = parent;
        this.variable[next] = variable;
        this.power.copyWithin(3 * next, 3 * parent, 3 * parent + 3);
        this.power[3 * next + variable]++;
      }
    }
  }
}

const knownMonomials: Monomials[][] = [[], [], [], []];

export function monomialsOf(dimension: number, degree: number): Monomials {
  knownMonomials[dimension][degree] ??= new Monomials(dimension, degree);
  return knownMonomials[dimension][degree];
}

/**
 * Finds the weights w nearest to a trial t that satisfy P w = e, where column i of P is a basis evaluated at point i:
 * minimise Σ (wᵢ − tᵢ)² / Cᵢ. Then w = t + C Pᵀ λ with (P C Pᵀ) λ = e − P t.
 */
export class PolynomialSystem {
  /** The number of basis functions. */
  size = 0;
  /** Basis function a at point i is at a · capacity + i. */
  basis = new Float64Array(0);
  capacity = 0;
  /** The right-hand side e. */
  readonly target: Float64Array;

  private count = 0;
  private compliance = new Float64Array(0);
  private scaled = new Float64Array(0);
  private leastPivot = 0;
  private factorised = false;
  private readonly gram: Float64Array;
  private readonly factor: Float64Array;
  private readonly multiplier: Float64Array;

  constructor(private readonly greatestSize: number) {
    this.gram = new Float64Array(greatestSize ** 2);
    this.factor = new Float64Array(greatestSize ** 2);
    this.multiplier = new Float64Array(greatestSize);
    this.target = new Float64Array(greatestSize);
  }

  /** Starts a new problem with room for `count` points, whose basis the caller then writes. */
  reset(size: number, count: number): void {
    if (count > this.capacity) {
      this.capacity = 2 * count;
      this.basis = new Float64Array(this.greatestSize * this.capacity);
      this.compliance = new Float64Array(this.capacity);
      this.scaled = new Float64Array(this.capacity);
    }
    this.size = size;
    this.count = 0;
  }

  /** Starts a new problem whose basis is the monomials at the points `x`. */
  setMonomials(monomials: Monomials, x: Float64Array, count: number): void {
    this.reset(monomials.count, count);
    const { basis, capacity } = this;
    for (let i = 0; i < count; i++) basis[i] = 1;
    for (let a = 1; a < monomials.count; a++) {
      const row = a * capacity;
      const parent = monomials.parent[a] * capacity;
      const variable = monomials.variable[a];
      for (let i = 0; i < count; i++) basis[row + i] = basis[parent + i] * x[3 * i + variable];
    }
  }

  /** Uses the first `count` points, with these compliances. If few have changed, P C Pᵀ is only updated. */
  setCompliance(compliance: Float64Array, count: number): void {
    const old = this.compliance;
    let changes = 0;
    if (count === this.count) for (let i = 0; i < count; i++) if (compliance[i] !== old[i]) changes++;
    if (count !== this.count || 3 * changes > count) {
      this.count = count;
      for (let i = 0; i < count; i++) old[i] = compliance[i];
      this.formGram();
    } else if (changes > 0) {
      for (let i = 0; i < count; i++) if (compliance[i] !== old[i]) this.changeCompliance(i, compliance[i]);
    }
  }

  /** Whether no eigenvalue of P C Pᵀ lies below `bound`. */
  eigenvaluesReach(bound: number): boolean {
    this.factorised = false;
    return factorise(this.gram, this.size, bound, this.factor) > 0;
  }

  /** The least ratio of a Cholesky pivot to its diagonal entry: near 0 if the points hardly determine the basis. */
  conditioning(): number {
    if (!this.factorised) this.leastPivot = factorise(this.gram, this.size, 0, this.factor);
    this.factorised = true;
    return this.leastPivot;
  }

  /** Turns the trial in `weights` into the solution. Returns false if the constraints cannot be met. */
  constrain(weights: Float64Array): boolean {
    const doubtful = this.conditioning() < doubtfulPivot;
    for (let pass = doubtful ? (this.leastPivot < 1e-8 ? 3 : 2) : 1; pass > 0; pass--) {
      this.findResidual(weights);
      solve(this.factor, this.size, this.multiplier);
      this.correct(weights);
    }
    return !doubtful || this.satisfied(weights);
  }

  private formGram(): void {
    const { basis, capacity, compliance, scaled, gram, size, count } = this;
    for (let a = 0; a < size; a++) {
      for (let i = 0, row = a * capacity; i < count; i++) scaled[i] = compliance[i] * basis[row + i];
      let b = 0;
      for (; b + 3 <= a; b += 4) this.applyFourRows(b, a * size + b);
      for (; b <= a; b++) gram[a * size + b] = this.applyRow(b, scaled);
    }
    this.factorised = false;
  }

  /** Four sums at a time, so that each addition need not wait for the one before. */
  private applyFourRows(firstRow: number, at: number): void {
    const { basis, capacity, scaled, gram, count } = this;
    let first = 0;
    let second = 0;
    let third = 0;
    let fourth = 0;
    for (let i = 0, k = firstRow * capacity; i < count; i++, k++) {
      const value = scaled[i];
      first += value * basis[k];
      second += value * basis[k + capacity];
      third += value * basis[k + 2 * capacity];
      fourth += value * basis[k + 3 * capacity];
    }
    gram[at] = first;
    gram[at + 1] = second;
    gram[at + 2] = third;
    gram[at + 3] = fourth;
  }

  private changeCompliance(i: number, value: number): void {
    const { basis, capacity, gram, size } = this;
    const change = value - this.compliance[i];
    for (let a = 0; a < size; a++) {
      const scaled = change * basis[a * capacity + i];
      for (let b = 0; b <= a; b++) gram[a * size + b] += scaled * basis[b * capacity + i];
    }
    this.compliance[i] = value;
    this.factorised = false;
  }

  private applyRow(a: number, weights: Float64Array): number {
    const { basis, count } = this;
    let sum = 0;
    for (let i = 0, row = a * this.capacity; i < count; i++) sum += basis[row + i] * weights[i];
    return sum;
  }

  private findResidual(weights: Float64Array): void {
    for (let a = 0; a < this.size; a++) this.multiplier[a] = this.target[a] - this.applyRow(a, weights);
  }

  private correct(weights: Float64Array): void {
    const { basis, capacity, multiplier, compliance, size, count } = this;
    for (let i = 0; i < count; i++) {
      let sum = 0;
      for (let a = 0, at = i; a < size; a++, at += capacity) sum += multiplier[a] * basis[at];
      weights[i] += compliance[i] * sum;
    }
  }

  private satisfied(weights: Float64Array): boolean {
    const { basis, capacity, size, count } = this;
    this.findResidual(weights);
    for (let a = 0; a < size; a++) {
      let scale = 1;
      for (let i = 0; i < count; i++) scale += Math.abs(basis[a * capacity + i] * weights[i]);
      if (!(Math.abs(this.multiplier[a]) <= 1e-10 * scale)) return false;
    }
    return true;
  }
}
