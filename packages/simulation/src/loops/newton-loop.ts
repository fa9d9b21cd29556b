import type { CompiledSystem, Field } from "@arbalest/compiler";
import type { Problem } from "@arbalest/diagnostics";
import { Newton, type NewtonFailure } from "@arbalest/solver";
import type { LinearSolver } from "@arbalest/sparse";
import { describeBreakdown } from "../failures/breakdown.js";
import { requireEqualCounts } from "../failures/counts.js";
import type { Reporter } from "../output/reporter.js";
import type { Setup } from "../setup/set-up.js";
import type { Fault } from "../state/checks.js";
import type { Evaluator } from "../state/evaluator.js";
import { EquationProblem } from "./equation-problem.js";
import { newtonOptions } from "./solver-settings.js";
import type { TouchFiles } from "./touch-files.js";

/** The parts of a run that its loops work with. */
export interface Machinery {
  readonly setup: Setup;
  readonly system: CompiledSystem;
  readonly evaluator: Evaluator;
  readonly linearSolver: LinearSolver;
  readonly reporter: Reporter;
  readonly touchFiles: TouchFiles;
}

/** Why a Newton loop did not converge. */
export type Breakdown =
  NewtonFailure<Fault> | { readonly kind: "out of steps" } | { readonly kind: "stop file"; readonly name: string };

/** A point at which a run can pause. */
export type Pause = "newton step" | "time step";

/** Newton's method, with the rows, intermediate outputs and touch files that go with it. */
export class NewtonLoop {
  /** The steps of all loops so far. */
  totalSteps = 0;
  readonly newton: Newton<Fault>;
  private readonly problem: EquationProblem;

  constructor(private readonly machinery: Machinery) {
    const { setup, system, evaluator, linearSolver, touchFiles } = machinery;
    const hooks = { publish: () => this.publish(), isInterrupted: () => touchFiles.stop("trial") !== undefined };
    this.problem = new EquationProblem(setup, system, evaluator, hooks);
    this.newton = new Newton(this.problem, linearSolver, newtonOptions(setup.model));
  }

  /** Of an unknown or equation; undefined before it is set. */
  magnitudeOf(field: Field): number | undefined {
    const { columns, rows } = this.machinery.system;
    const { unknownMagnitudes, equationMagnitudes } = this.newton;
    const magnitude =
      unknownMagnitudes[columns.fields.indexOf(field)] ?? equationMagnitudes[rows.fields.indexOf(field)];
    return magnitude > 0 ? magnitude : undefined;
  }

  /**
   * The loop of a time step or stage: the newtients start again, and the unknowns are the first guess.
   * A fault that was found in preparing the step fails it at once.
   */
  *runAfter(earlierFault: Fault | undefined, maxSteps: number): Generator<Pause, Breakdown | undefined> {
    const { setup, system, evaluator } = this.machinery;
    if (earlierFault) return this.conclude({ kind: "fault", fault: earlierFault });
    Object.assign(evaluator.counters, { newtstep: 0, newtres: Number.MAX_VALUE });
    for (const extension of setup.extensions) extension.beforeStage?.();
    requireEqualCounts(setup, system);
    const fault = evaluator.pass(setup.program.initialNewtients) ?? evaluator.evaluate();
    return fault ? this.conclude({ kind: "fault", fault }) : yield* this.run(maxSteps);
  }

  /** The equations must have been evaluated. */
  *run(maxSteps: number): Generator<Pause, Breakdown | undefined> {
    const { setup, evaluator, reporter, touchFiles } = this.machinery;
    const { newtStepOut, newtStepDebugOut } = setup.model.general;
    const { counters } = evaluator;
    counters.newtres = Number.MAX_VALUE;
    reporter.row("newtstep");
    if (touchFiles.takeDump("newton") || newtStepOut !== 0) reporter.intermediateOutput();
    for (const step of this.newton.iterate({ from: counters.newtstep, maxSteps })) {
      this.totalSteps++;
      this.publish();
      reporter.newtonStep(step);
      reporter.row("newtstep");
      const isDue = (newtStepOut > 0 && step.step % newtStepOut === 0) || step.step >= newtStepDebugOut;
      if (touchFiles.takeDump("newton") || isDue) reporter.intermediateOutput();
      const name = this.newton.converged ? undefined : touchFiles.stop("newton");
      if (name) return this.conclude({ kind: "stop file", name });
      yield "newton step";
    }
    this.publish();
    const { converged, failure } = this.newton;
    const name = failure && touchFiles.stop("iteration");
    if (name) return this.conclude({ kind: "stop file", name });
    return this.conclude(converged ? undefined : (failure ?? { kind: "out of steps" }));
  }

  /** Call before the state changes. */
  describe(breakdown: Breakdown): Problem {
    const { setup, system, evaluator } = this.machinery;
    const { newton, problem } = this;
    return describeBreakdown(breakdown, {
      setup,
      system,
      newton,
      jacobian: problem.lastJacobian,
      counters: evaluator.counters,
    });
  }

  private conclude(breakdown: Breakdown | undefined): Breakdown | undefined {
    const { counters } = this.machinery.evaluator;
    counters.newtstepconverged = breakdown ? 0 : 1;
    counters.newtstepfailed = breakdown && breakdown.kind !== "out of steps" ? 1 : 0;
    return breakdown;
  }

  private publish(): void {
    const { setup, evaluator } = this.machinery;
    const { counters } = evaluator;
    counters.newtstep = this.newton.step;
    counters.newtres = this.newton.residual;
    counters.newtstepconverged = this.newton.converged ? 1 : 0;
    for (const [field, magnitude] of setup.lowered.magnitudes) magnitude.values[0] = this.magnitudeOf(field) ?? 0;
  }
}
