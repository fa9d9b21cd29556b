import { dot } from "../common/axes.js";
import { factorise, solve } from "../common/cholesky.js";

/** Room after the last vector, for the caller's use. */
const spare = 6;

/**
 * Writes a target vector as a combination Σ cᵢ pᵢ of given vectors, with the least Σ cᵢ² / Cᵢ. Then cᵢ = Cᵢ λ·pᵢ for
 * some vector λ; or, if no coefficient may be negative, cᵢ = Cᵢ max(0, λ·pᵢ). The vectors need not span space.
 */
export class Combination {
  count = 0;
  vector = new Float64Array(0);
  compliance = new Float64Array(0);
  coefficient = new Float64Array(0);
  readonly target = new Float64Array(3);

  private readonly moments = new Float64Array(9);
  private readonly factor = new Float64Array(9);
  private readonly multiplier = new Float64Array(3);
  private readonly residual = new Float64Array(3);

  reset(count: number): void {
    this.count = count;
    if (count + spare <= this.compliance.length) return;
    this.vector = new Float64Array(6 * count + 3 * spare);
    this.compliance = new Float64Array(2 * count + spare);
    this.coefficient = new Float64Array(2 * count + spare);
  }

  /** Returns false if the vectors do not span the target. */
  solve(): boolean {
    return this.iterate(false, 3);
  }

  /** Returns false if the target is outside the cone of the vectors. */
  solveNonNegative(): boolean {
    return this.iterate(true, 20);
  }

  /** Newton's method on λ. The first step ignores the signs, and finishes the job if they do not matter. */
  private iterate(nonNegative: boolean, steps: number): boolean {
    const { multiplier, residual, target } = this;
    const tolerance = 1e-24 * dot(target, 0, target, 0);
    for (let d = 0; d < 3; d++) {
      multiplier[d] = 0;
      residual[d] = target[d];
    }
    for (let step = 0; step < steps; step++) {
      if (step === 0 || nonNegative) this.factoriseMoments(step > 0);
      solve(this.factor, 3, residual);
      for (let d = 0; d < 3; d++) multiplier[d] += residual[d];
      this.update(nonNegative);
      if (dot(residual, 0, residual, 0) <= tolerance) return true;
    }
    return dot(residual, 0, residual, 0) <= 1e6 * tolerance;
  }

  private factoriseMoments(activeOnly: boolean): void {
    const { moments, vector, compliance, coefficient } = this;
    for (let k = 0; k < 9; k++) moments[k] = 0;
    for (let i = 0; i < this.count; i++) {
      // A trace of the idle vectors keeps the matrix regular.
      const weight = activeOnly && coefficient[i] === 0 ? 1e-7 * compliance[i] : compliance[i];
      for (let a = 0; a < 3; a++) {
        for (let b = 0; b <= a; b++) moments[3 * a + b] += weight * vector[3 * i + a] * vector[3 * i + b];
      }
    }
    factorise(moments, 3, 0, this.factor);
  }

  private update(nonNegative: boolean): void {
    const { vector, residual, coefficient } = this;
    for (let d = 0; d < 3; d++) residual[d] = this.target[d];
    for (let i = 0; i < this.count; i++) {
      const value = this.compliance[i] * dot(vector, 3 * i, this.multiplier, 0);
      coefficient[i] = nonNegative && value < 0 ? 0 : value;
      for (let d = 0; d < 3; d++) residual[d] -= coefficient[i] * vector[3 * i + d];
    }
  }
}
