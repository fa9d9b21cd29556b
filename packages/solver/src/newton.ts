import { type LinearSolver, SingularMatrixError, type SolveReport } from "@arbalest/sparse";
import { sharedFloat64 } from "@arbalest/threads";
import { ForcingTerm } from "./forcing-term.js";
import { Magnitudes, negligible, RowSensitivity, runawayFactor } from "./magnitudes.js";
import { defaultNewtonOptions, type NewtonOptions } from "./newton-options.js";
import type { Linearisation, NewtonFailure, NonlinearProblem } from "./nonlinear-problem.js";
import { firstBeyond, stepBack, sumOfLargerSquares, sumOfSquares, sumOfWeightedSquares } from "./vector-loops.js";

const roundOff = 100 * Number.EPSILON;
const sufficientDecrease = 2e-5;

export interface NewtonStep {
  readonly step: number;
  readonly residual: number;
  /** The fraction of the full step that was taken, and how many were tried; both 0 if there was no solve. */
  readonly lambda: number;
  readonly trials: number;
  readonly linear?: SolveReport;
}

/** Back-stepped Newton iteration. Magnitudes and the last λ carry over from one loop to the next. */
export class Newton<Fault = string> {
  /** The number of the present step. */
  step = 0;
  /** R = rms(F / M) as last measured; the largest double at the start of a loop. */
  residual = Number.MAX_VALUE;
  converged = false;
  /** Why the last loop broke off. One that merely ran out of steps has no failure. */
  failure: NewtonFailure<Fault> | undefined;
  /** The last λ tried. */
  lambda = 1;

  private readonly options: NewtonOptions;
  private readonly ofUnknowns: Magnitudes;
  private readonly ofEquations: Magnitudes;
  private readonly forcing: ForcingTerm;
  private readonly sensitivity: RowSensitivity;
  private readonly start: Float64Array;
  /** Solves J · direction = F, so a step subtracts it. */
  private readonly direction: Float64Array;
  /** F; but while a trial is being set up, its x. */
  private readonly work: Float64Array;
  private readonly rowWeight: Float64Array;

  constructor(
    private readonly problem: NonlinearProblem<Fault>,
    private readonly linearSolver: LinearSolver,
    options: Partial<NewtonOptions> = {},
  ) {
    const size = problem.unknowns.start[problem.unknowns.start.length - 1];
    this.options = { ...defaultNewtonOptions, ...options };
    this.ofUnknowns = new Magnitudes(() => problem.unknowns, { dynamic: false, multiplier: 2 });
    this.ofEquations = new Magnitudes(() => problem.equations, { dynamic: true, multiplier: 1.1 });
    this.forcing = new ForcingTerm(this.options);
    this.sensitivity = new RowSensitivity(size);
    this.start = new Float64Array(size);
    this.direction = sharedFloat64(size);
    this.work = sharedFloat64(size);
    this.rowWeight = sharedFloat64(size);
  }

  /** One for each block, −1 until the first step. They may be overwritten between loops, to resume an earlier run. */
  get unknownMagnitudes(): Float64Array {
    return this.ofUnknowns.values;
  }

  get equationMagnitudes(): Float64Array {
    return this.ofEquations.values;
  }

  /** Has the equations' magnitudes measured afresh at the next step: for when their scale has changed abruptly. */
  rescaleEquations(): void {
    this.ofEquations.release();
  }

  /** Call if the problem was changed and evaluated again while a loop was paused: the loop then goes on. */
  disturb(): void {
    this.problem.readResidual(this.work);
    this.converged = false;
  }

  /** The row with the greatest |F| / M in the problem's present state. */
  worstRow(): { readonly row: number; readonly scaled: number } {
    this.problem.readResidual(this.work);
    const { index, scaled } = this.ofEquations.largest(this.work);
    return { row: index, scaled };
  }

  /** Runs a whole loop, and tells whether it converged. */
  solve(): boolean {
    for (const _ of this.iterate());
    return this.converged;
  }

  /** Runs a loop, pausing after each step that ends without failure. `step` counts on from `from`. */
  *iterate({ from = 0, maxSteps = this.options.maxSteps } = {}): Generator<NewtonStep, void> {
    this.step = from;
    this.residual = Number.MAX_VALUE;
    this.converged = false;
    this.failure = undefined;
    this.forcing.beginLoop();
    this.problem.readResidual(this.work);
    while (this.step < this.options.minSteps || (!this.converged && this.step < maxSteps)) {
      const outcome = this.takeStep();
      if ("kind" in outcome) {
        this.failure = outcome;
        this.converged = false;
        return;
      }
      yield outcome;
    }
  }

  private takeStep(): NewtonStep | NewtonFailure<Fault> {
    // The derivatives belong to the last evaluation, which the problem made before the counter moved.
    const jacobian = this.work.length > 0 ? this.problem.jacobian() : undefined;
    this.step++;
    const unusable = this.updateMagnitudes(jacobian);
    if (unusable) return unusable;
    this.measure();
    let taken: Omit<NewtonStep, "step" | "residual"> = { lambda: 0, trials: 0 };
    if (jacobian && !(this.converged && this.step > this.options.minSteps)) {
      const outcome = this.correct(jacobian);
      if ("kind" in outcome) return outcome;
      taken = outcome;
    }
    if (this.problem.updateLagged) {
      const fault = this.problem.updateLagged();
      const failure = fault === undefined ? this.readResidual() : ({ kind: "fault", fault } as const);
      if (failure) return failure;
      this.measure();
    }
    return { step: this.step, residual: this.residual, ...taken };
  }

  private updateMagnitudes(jacobian: Linearisation | undefined): NewtonFailure<Fault> | undefined {
    const { start, work, sensitivity } = this;
    this.problem.readUnknowns(start);
    const squares = (from: number, to: number): number => sumOfSquares(start, from, to);
    // An unknown far above its magnitude leaves more round-off in R than the tolerance allows. Only then is M raised:
    // to follow an iterate that has merely overshot would loosen the test.
    if (!this.converged && this.ofUnknowns.catchUp(squares, this.residual / roundOff)) this.ofEquations.release();
    this.ofUnknowns.update(squares);
    if (jacobian) {
      sensitivity.update(jacobian, this.problem.unknowns.start, this.ofUnknowns);
      const row = firstBeyond(sensitivity.values, 0, work.length, Number.MAX_VALUE);
      if (row >= 0) return { kind: "derivative", row };
      const idle = firstIdleRow(work, sensitivity.values);
      if (idle >= 0) return { kind: "singular", reason: "empty row", row: idle, column: -1 };
    }
    this.ofEquations.update((from, to) => sumOfLargerSquares(work, sensitivity.values, from, to));
    const row = firstBeyond(work, 0, work.length, Number.MAX_VALUE);
    return row >= 0 ? { kind: "runaway", row, column: -1 } : undefined;
  }

  /** Finds R from the residual in `work`, and judges convergence. */
  private measure(): void {
    const { work, ofEquations } = this;
    const weight = this.options.largeErrorWeight;
    if (weight === undefined || work.length === 0) {
      this.residual = ofEquations.scaledRms(work);
    } else {
      const { start } = this.problem.equations;
      const squares = (sum: number, magnitude: number, block: number): number =>
        sum + sumOfWeightedSquares(work, start[block], start[block + 1], magnitude, weight);
      this.residual = Math.sqrt(ofEquations.values.reduce(squares, 0) / work.length);
    }
    this.converged = this.residual <= this.options.tolerance && (this.problem.isSettled?.() ?? true);
    if (!this.converged) this.converged = this.problem.isConverged?.() ?? false;
  }

  private correct(jacobian: Linearisation): Omit<NewtonStep, "step" | "residual"> | NewtonFailure<Fault> {
    // The linear solver measures its residual without the extra weight on large errors.
    const isWeighted = this.options.largeErrorWeight !== undefined;
    const plainResidual = (): number => (isWeighted ? this.ofEquations.scaledRms(this.work) : this.residual);
    const before = plainResidual();
    const linear = this.findDirection(jacobian, before);
    if ("kind" in linear) return linear;
    this.problem.noteDirection?.(this.direction);
    const length = this.ofUnknowns.scaledRms(this.direction);
    const trials = this.backstep(length);
    if (typeof trials !== "number") return trials;
    const { lambda } = this;
    this.forcing.observe({ before, promised: linear.residual, after: plainResidual(), lambda, length });
    return { lambda, trials, linear };
  }

  private findDirection(jacobian: Linearisation, residual: number): SolveReport | NewtonFailure<Fault> {
    const { matrix, version, layout } = jacobian;
    const { work, rowWeight, direction } = this;
    this.ofEquations.writeReciprocals(rowWeight);
    const scale = this.ofUnknowns.scaledRms(this.start);
    const tolerance = this.forcing.tolerance(residual, work.length, scale, this.problem.linear ?? false);
    let report: SolveReport;
    try {
      const system = { matrix, version, layout, rightHandSide: work, rowWeight, tolerance };
      report = this.linearSolver.solve(system, direction);
    } catch (error) {
      if (!(error instanceof SingularMatrixError)) throw error;
      return { kind: "singular", reason: error.reason, row: error.row, column: error.column };
    }
    const column = this.ofUnknowns.firstBeyond(direction, runawayFactor / this.options.lambdaMin);
    if (column >= 0) return { kind: "step", column };
    // A solve that fell short is still a direction of descent if it reduced the residual.
    const isUseful = report.converged || report.residual < 0.9 * residual || report.residual <= this.options.tolerance;
    return isUseful ? report : { kind: "linear solve", ...report };
  }

  /** Tries ever shorter steps along the direction, and returns how many it took. */
  private backstep(length: number): number | NewtonFailure<Fault> {
    const { options } = this;
    const before = this.residual;
    let lambda = options.backstepping ? Math.min(1, 2 ** options.lambdaDoublings * this.lambda) : 1;
    let last: NewtonFailure<Fault> | undefined;
    for (let trials = 1; ; trials++, lambda /= 2) {
      this.lambda = lambda;
      const failure = this.tryStep(lambda);
      if (!options.backstepping) return failure ?? trials;
      last = failure ?? last;
      const { residual } = this;
      const hasFallen = residual < (1 - sufficientDecrease * lambda) * before || residual < options.tolerance;
      if (!failure && hasFallen && lambda * length * residual < options.cautionFactor) return trials;
      if (lambda / 2 < options.lambdaMin) return { kind: "stalled", last };
      // Accepting a rise escapes from a local minimum, and lets an inexact Jacobian go on near a solution.
      if (!failure && lambda / 2 < options.falseRootFactor / Math.sqrt(residual * length)) return trials;
      if (this.problem.isInterrupted?.()) return { kind: "interrupted" };
    }
  }

  private tryStep(lambda: number): NewtonFailure<Fault> | undefined {
    const { work } = this;
    stepBack(this.start, this.direction, lambda, work);
    const column = this.ofUnknowns.firstBeyond(work, runawayFactor);
    if (column >= 0) return { kind: "runaway", row: -1, column };
    const fault = this.problem.moveTo(work);
    const failure = fault === undefined ? this.readResidual() : ({ kind: "fault", fault } as const);
    if (!failure) this.measure();
    return failure;
  }

  private readResidual(): NewtonFailure<Fault> | undefined {
    this.problem.readResidual(this.work);
    const row = this.ofEquations.firstBeyond(this.work, runawayFactor);
    return row >= 0 ? { kind: "runaway", row, column: -1 } : undefined;
  }
}

/** The first equation that is zero and depends on no unknown, or −1. */
function firstIdleRow(residual: Float64Array, sensitivity: Float64Array): number {
  for (let row = 0; row < residual.length; row++) {
    if (sensitivity[row] < negligible && Math.abs(residual[row]) < negligible) return row;
  }
  return -1;
}
