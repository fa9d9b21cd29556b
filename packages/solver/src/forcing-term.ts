import type { NewtonOptions } from "./newton-options.js";

/** The relative tolerance of a run's first solve, when nothing is known of the problem. */
const firstForcing = 1e-3;
/** Bounds on it for a step that is not the last. C is often too low at first, when the boundaries dominate R. */
const leastForcing = 1e-4;
const greatestForcing = 1e-2;
/** The error, relative to the solution, that the last solve of a loop may leave. */
const wantedAccuracy = 5e-8;

/**
 * Chooses how far each linear system is solved. After a Newton step from residual R, the nonlinear terms leave about
 * C R² however well the system was solved, so a quarter of that is enough. C is measured much as Eisenstat and Walker
 * (1996) do, from the gap between the residual that the linear model promised and the one found.
 */
export class ForcingTerm {
  private curvature: number | undefined;
  /** C at the first step of the last loop: the best guess for the first step of the next. */
  private openingCurvature: number | undefined;
  private isOpening = true;
  /** rms(δ / M) / R at the last step: how much larger the error is than the residual. */
  private amplification: number | undefined;

  constructor(private readonly options: NewtonOptions) {}

  beginLoop(): void {
    this.isOpening = true;
    this.curvature = this.openingCurvature;
  }

  /** `scale` is rms(x / M): far below 1 where the unknowns are much smaller than their magnitudes say. */
  tolerance(residual: number, size: number, scale: number, isLinear: boolean): number {
    const { options } = this;
    const allowed = options.linearRelativeTolerance * residual;
    if (size <= options.exactUpTo) return allowed;
    // Until it is measured, suppose that the unknowns are wrong by their whole magnitude.
    const amplification = Math.min(this.amplification ?? 1 / residual, size);
    // The residual that an error as large as the solution would leave.
    const whole = Math.max(Math.min(scale, 1) / amplification, residual);
    const final = Math.min(options.linearTolerance, 0.1 * options.tolerance, wantedAccuracy * whole);
    const expected = this.curvature === undefined ? 4 * firstForcing * residual : this.curvature * residual ** 2;
    // A step that may well be the last is solved as the last.
    if (isLinear || expected < 2 * options.tolerance) return Math.max(allowed, final);
    const loose = Math.min(Math.max(expected / 4, leastForcing * residual), greatestForcing * residual);
    return Math.max(allowed, loose > options.tolerance ? loose : final);
  }

  /** `promised` is the residual of the linear solve, and `length` is rms(δ / M). */
  observe(step: { before: number; promised: number; after: number; lambda: number; length: number }): void {
    const { before, promised, after, lambda, length } = step;
    if (!(before > 0)) return;
    const modelled = (1 - lambda) * before + lambda * promised;
    // The two parts of the residual are unrelated, so their squares add.
    this.curvature = Math.sqrt(Math.abs(after ** 2 - modelled ** 2)) / (lambda * before) ** 2;
    if (this.isOpening) this.openingCurvature = this.curvature;
    this.isOpening = false;
    if (length > 0) this.amplification = length / before;
  }
}
