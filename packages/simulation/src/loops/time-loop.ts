import type { Problem } from "@arbalest/diagnostics";
import type { Compound, VariableDefinition } from "@arbalest/input";
import { Rewinder } from "../state/rewinder.js";
import { ManagedSteps } from "./managed-steps.js";
import type { Machinery, NewtonLoop, Pause } from "./newton-loop.js";
import { warningOfStall } from "./stall-warning.js";

/** How a run's loops ended: by themselves, by a stop file, or with the problem that fails the run. */
export type Ending = "finished" | "stopped" | Problem;

export function* steadyRun({ setup, evaluator, reporter }: Machinery, loop: NewtonLoop): Generator<Pause, Ending> {
  // Deriveds and equations may hold what a restart file gave them, which need not be what the unknowns give.
  const isRead = ({ type, options }: Compound | VariableDefinition): boolean =>
    (type === "derived" || type === "equation") && ("component" in options ? options.component : options).input;
  if ([...setup.model.compounds, ...setup.model.variables].some(isRead)) evaluator.insist(evaluator.evaluate());
  const breakdown = yield* warningOfStall(loop, setup);
  if (breakdown) return loop.describe(breakdown);
  if (evaluator.test("bell")) setup.emit({ type: "bell" });
  reporter.fullOutput();
  reporter.row("timestep");
  return "finished";
}

export class TimeLoop {
  private readonly rewinder: Rewinder;
  private readonly managed?: ManagedSteps;
  private readonly firstStep: number;
  private readonly leastStep: number;

  constructor(
    private readonly machinery: Machinery,
    private readonly loop: NewtonLoop,
  ) {
    const { setup, evaluator } = machinery;
    const { timestepMin, timestepAdditional } = setup.model.general;
    this.rewinder = new Rewinder(setup, evaluator);
    this.managed = setup.stepper && new ManagedSteps(machinery, loop, setup.stepper);
    this.firstStep = evaluator.counters.timestep;
    this.leastStep = Math.max(timestepMin, timestepAdditional > 0 ? this.firstStep + timestepAdditional : 0);
  }

  *run(): Generator<Pause, Ending> {
    const { setup, evaluator, reporter, touchFiles } = this.machinery;
    if (this.firstStep === 0) {
      reporter.fullOutput();
      reporter.row("timestep");
    }
    this.rewinder.save();
    let hasStepped = false;
    for (;;) {
      const ending = touchFiles.stop("timestep") ? "stopped" : this.isOver() ? "finished" : undefined;
      if (ending) {
        // A stop condition may have become true only through the outputs that the last row refreshed.
        if (hasStepped) reporter.ensureOutput();
        return ending;
      }
      if (hasStepped) yield "time step";
      const stepsBefore = this.loop.totalSteps;
      evaluator.counters.timestep++;
      evaluator.counters.newtres = Number.MAX_VALUE;
      const outcome = yield* this.managed?.step() ?? this.step();
      hasStepped = outcome === "accepted";
      if (typeof outcome !== "string") return outcome;
      if (!hasStepped) continue;
      for (const extension of setup.extensions) extension.accept?.();
      this.finishStep(this.loop.totalSteps - stepsBefore);
    }
  }

  /** A step whose time and size are the input's own variables. */
  private *step(): Generator<Pause, "accepted" | "rewound" | Problem> {
    const { setup, evaluator } = this.machinery;
    const { newtStepMax, newtStepMaxIfTimestepRewind } = setup.model.general;
    const maxSteps = this.rewinder.mayRewind ? Math.min(newtStepMax, newtStepMaxIfTimestepRewind) : newtStepMax;
    const breakdown = yield* this.loop.runAfter(evaluator.pass(setup.program.transients), maxSteps);
    const cause = this.rewinder.rewindIfDue();
    if (cause) {
      setup.emit({
        type: "retry",
        reason: `${cause} is true, so the run goes back to step ${evaluator.counters.timestep}`,
      });
      return "rewound";
    }
    return breakdown ? this.loop.describe(breakdown) : "accepted";
  }

  private finishStep(newtonSteps: number): void {
    const { setup, evaluator, reporter, touchFiles } = this.machinery;
    const { stepper, model } = setup;
    const { timestepOut, timestepMax } = model.general;
    const { timestep } = evaluator.counters;
    if (evaluator.test("bell")) setup.emit({ type: "bell" });
    const reasons = [
      evaluator.test("output"),
      evaluator.test("stop"),
      timestepOut > 0 && timestep % timestepOut === 0,
      timestep >= timestepMax,
      stepper?.isOutputTime || stepper?.isOver,
      touchFiles.stop("timestep"),
      touchFiles.takeDump("timestep"),
    ];
    if (reasons.some(Boolean)) reporter.fullOutput();
    reporter.row("timestep");
    this.rewinder.save();
    const timing = { time: reporter.time(), dt: stepper?.stepSize, progress: this.progress() };
    setup.emit({ type: "timestep", timestep, newtonSteps, ...timing });
  }

  private isOver(): boolean {
    const { setup, evaluator } = this.machinery;
    const { timestep } = evaluator.counters;
    const isStopped = evaluator.test("stop") !== undefined || setup.stepper?.isOver === true;
    return timestep >= this.leastStep && (isStopped || timestep >= setup.model.general.timestepMax);
  }

  private progress(): number | undefined {
    const { setup, evaluator } = this.machinery;
    const { time, general, optionSpans } = setup.model;
    const lastStep = Math.max(general.timestepMax, this.leastStep);
    const fractions = [
      ...(optionSpans.has("timestepmax")
        ? [(evaluator.counters.timestep - this.firstStep) / (lastStep - this.firstStep)]
        : []),
      ...(setup.stepper && time?.end !== undefined
        ? [(setup.stepper.time - time.start) / (time.end - time.start)]
        : []),
    ];
    return fractions.length > 0 ? Math.min(1, Math.max(...fractions)) : undefined;
  }
}
