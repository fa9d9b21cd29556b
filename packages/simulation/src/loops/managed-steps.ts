import type { Problem } from "@arbalest/diagnostics";
import type { LocalError, Stepper } from "@arbalest/time";
import { isRegionUpdate, targetsOf } from "../setup/program.js";
import { type Fault, shortNumber } from "../state/checks.js";
import { Snapshot } from "../state/snapshot.js";
import type { Breakdown, Machinery, NewtonLoop, Pause } from "./newton-loop.js";

/** Unless the input says otherwise, a step that needs more Newton steps than this is better made shorter. */
const newtonStepsBeforeRetry = 50;

/** Time steps under `TIME_OPTIONS`: each is made in stages, and made again shorter if it fails or is too inaccurate. */
export class ManagedSteps {
  private readonly before: Snapshot;
  private readonly maxSteps: number;

  constructor(
    private readonly machinery: Machinery,
    private readonly loop: NewtonLoop,
    private readonly stepper: Stepper,
  ) {
    const { model, program, regions } = machinery.setup;
    const changing = [...program.firstGuesses, ...program.transients, ...program.newtients];
    const changingRegions = changing.filter(isRegionUpdate).map(({ region }) => regions.get(region.name));
    this.before = new Snapshot(targetsOf(changing), changingRegions);
    // Lagged terms converge slowly however short the step is.
    const isPatient = model.optionSpans.has("newtstepmax") || model.newtient;
    this.maxSteps = isPatient ? model.general.newtStepMax : newtonStepsBeforeRetry;
  }

  *step(): Generator<Pause, "accepted" | Problem> {
    const { stepper, loop } = this;
    const { setup } = this.machinery;
    this.before.take();
    let singularCount = 0;
    for (let isFirstAttempt = true; ; isFirstAttempt = false) {
      const breakdown = yield* this.attempt(isFirstAttempt);
      const unsolved = setup.extensions.map((extension) => extension.unsolved?.()).find(Boolean);
      const objection = setup.extensions.map((extension) => extension.objection?.()).find(Boolean);
      const failure = breakdown ? loop.describe(breakdown) : objection;
      const error = failure ? undefined : stepper.judge((unknown) => loop.magnitudeOf(unknown) ?? 1, unsolved);
      const problem = failure ?? (error && this.inaccurate(error));
      if (!problem) break;
      const attempted = `the step of ${shortNumber(stepper.stepSize)} from time ${shortNumber(stepper.time)}`;
      // A matrix that is singular for several step sizes will be so for all.
      if (breakdown?.kind === "singular") singularCount++;
      const isHopeless = breakdown?.kind === "stop file" || singularCount > 2;
      const canRetry = !isHopeless && stepper.shorten(failure ? "failure" : "error");
      this.goBack();
      if (!canRetry) {
        this.machinery.evaluator.counters.timestep--;
        return {
          ...problem,
          notes: [...(problem.notes ?? []), `this was in ${attempted}; the state before it is kept`],
        };
      }
      setup.emit({ type: "retry", reason: `${attempted} is made again, shorter: ${problem.message}` });
    }
    stepper.accept();
    return "accepted";
  }

  private *attempt(mayPredict: boolean): Generator<Pause, Breakdown | undefined> {
    const { setup, evaluator } = this.machinery;
    this.stepper.beginStep(setup.compiler);
    const fault = evaluator.pass(setup.program.transients);
    const isPredicted = mayPredict && !fault && this.stepper.predict();
    const breakdown = yield* this.solveStages(isPredicted ? evaluator.followUnknowns() : fault);
    // An extrapolation that fails a check, as by making a concentration negative, is no reason for a shorter step.
    if (!(isPredicted && breakdown?.kind === "fault")) return breakdown;
    this.goBack();
    return yield* this.attempt(false);
  }

  private *solveStages(fault: Fault | undefined): Generator<Pause, Breakdown | undefined> {
    for (const { rescaled } of this.stepper.stages(this.machinery.setup.compiler)) {
      if (rescaled) this.loop.newton.rescaleEquations();
      const breakdown = yield* this.loop.runAfter(fault, this.maxSteps);
      if (breakdown) return breakdown;
    }
    return undefined;
  }

  private goBack(): void {
    const { setup, evaluator } = this.machinery;
    this.stepper.abandon();
    this.before.restore();
    for (const extension of setup.extensions) extension.reject?.();
    this.loop.newton.lambda = 1;
    evaluator.insist(evaluator.evaluate());
  }

  private inaccurate({ size, unknown }: LocalError): Problem {
    return {
      code: "time/tolerance-not-met",
      span: this.machinery.setup.model.time?.span,
      message: `the error of ${unknown?.name} in one step, ${shortNumber(size)} of its magnitude, is too large`,
      help: "the solution may blow up or jump here; if not, raise the tolerance or give the unknown a magnitude",
    };
  }
}
