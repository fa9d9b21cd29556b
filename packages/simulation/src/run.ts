import type { CompiledSystem, Field } from "@arbalest/compiler";
import { type Problem, runError } from "@arbalest/diagnostics";
import type { Model } from "@arbalest/input";
import type { Mesh } from "@arbalest/mesh";
import type { RunExtension } from "./extension.js";
import { requireEqualCounts } from "./failures/counts.js";
import { warnOfTinySolution } from "./failures/magnitudes.js";
import { blameOption } from "./failures/place-error.js";
import { type Machinery, NewtonLoop, type Pause } from "./loops/newton-loop.js";
import { chooseLinearSolver } from "./loops/solver-settings.js";
import { type Ending, steadyRun, TimeLoop } from "./loops/time-loop.js";
import { TouchFiles } from "./loops/touch-files.js";
import { type FieldValues, readField, readOutputs, readValue } from "./output/readings.js";
import { Reporter } from "./output/reporter.js";
import { gatherShares, type ProcessShare } from "./output/shares.js";
import type { RunOptions } from "./run-options.js";
import { explainExhaustion, type ProblemSize } from "./setup/memory.js";
import { checkRunnable } from "./setup/runnable.js";
import { compileSystem, type Setup, setUp } from "./setup/set-up.js";
import { placeIn } from "./state/checks.js";
import { Evaluator, firstPositive } from "./state/evaluator.js";
import { clearState, evaluateConstants, initialise } from "./state/initialise.js";
import { constantsAffected, normalName, settableConstant } from "./state/settings.js";
import { restoreMagnitudes, saveState } from "./state/solver-memory.js";

export type RunStatus = "ready" | "running" | "finished" | "stopped" | "failed";

/** One simulation, from its set-up to its last output. Nothing happens between calls to `advance`. */
export class Run {
  status: RunStatus = "ready";
  private readonly machinery: Machinery;
  private readonly settings = new Map<Field, number>();
  private loop: NewtonLoop;
  private steps?: Generator<Pause, void>;
  private pause: Pause = "time step";
  private isOpen = false;
  private keepsSolution = false;

  /** Reads the meshes, compiles the model and evaluates its initial state. No file is written yet. */
  static async create(model: Model, options: RunOptions = {}): Promise<Run> {
    const size: ProblemSize = {};
    const extensions: RunExtension[] = [];
    try {
      const setup = await setUp(model, options, size, extensions);
      return new Run(setup, compileSystem(setup, size), options, size);
    } catch (error) {
      for (const extension of extensions) extension.dispose?.();
      throw explainExhaustion(blameOption(error, model), size);
    }
  }

  private constructor(
    setup: Setup,
    system: CompiledSystem,
    private readonly options: RunOptions,
    private readonly size: ProblemSize,
  ) {
    const { model, mesh } = setup;
    requireEqualCounts(setup, system);
    checkRunnable(setup, system);
    const evaluator = new Evaluator(setup);
    const touchFiles = new TouchFiles(options.folder, model.transient, setup.partition);
    const linearSolver = chooseLinearSolver(setup, () => touchFiles.stop("iteration") !== undefined);
    const reporter = new Reporter(setup, evaluator, {
      magnitudeOf: (field) => this.loop.magnitudeOf(field),
      state: () => saveState(setup, this.loop.newton, evaluator.counters),
    });
    this.machinery = { setup, system, evaluator, linearSolver, reporter, touchFiles };
    this.loop = this.begin(false);
    setup.emit({
      type: "ready",
      cells: mesh.domainCellCount,
      unknowns: system.columns.size,
      transient: model.transient,
    });
  }

  get mesh(): Mesh {
    return this.machinery.setup.mesh;
  }

  get timestep(): number {
    return this.machinery.evaluator.counters.timestep;
  }

  get time(): number | undefined {
    return this.machinery.reporter.time();
  }

  /** Of all Newton loops since the start or the last reset. */
  get newtonSteps(): number {
    return this.loop.totalSteps;
  }

  get residual(): number {
    return this.loop.newton.residual;
  }

  /** False in the middle of a time step, when the state is not one that a run could restart from. */
  get isBetweenSteps(): boolean {
    return !this.machinery.setup.model.transient || this.pause === "time step";
  }

  /** Goes on to the end of the next Newton step or time step. False once the run is over. Throws if it fails. */
  advance(): boolean {
    this.steps ??= this.execute();
    try {
      const next = this.steps.next();
      this.pause = next.done ? "time step" : next.value;
      return !next.done;
    } catch (error) {
      this.status = "failed";
      this.pause = "time step";
      throw explainExhaustion(blameOption(error, this.machinery.setup.model), this.size);
    }
  }

  /** Writes the present state, so that a later run can restart from it. */
  checkpoint(): void {
    const { setup, reporter } = this.machinery;
    if (this.status !== "running" || !this.isBetweenSteps) return;
    if (setup.model.transient) reporter.ensureOutput();
    else reporter.intermediateOutput();
  }

  /** Gives a constant a new value from now on. Constants that depend on it follow. */
  set(name: string, value: number): void {
    const { setup, evaluator } = this.machinery;
    const field = settableConstant(setup, normalName(name), value);
    this.settings.set(field, value);
    if (this.status === "ready") {
      this.reset({ keepSolution: this.keepsSolution });
      return;
    }
    evaluateConstants(setup, evaluator, constantsAffected(setup, field), this.settings);
    if (this.status !== "running") return;
    evaluator.insist(evaluator.evaluate());
    this.loop.newton.disturb();
  }

  /** Goes back to the start, with the constants as they are now set. */
  reset({ keepSolution = false } = {}): void {
    clearState(this.machinery.setup, keepSolution);
    this.steps = undefined;
    this.pause = "time step";
    this.status = "ready";
    this.loop = this.begin(keepSolution);
  }

  field(name: string): FieldValues {
    return readField(this.machinery, name);
  }

  value(name: string): number {
    return readValue(this.machinery, name);
  }

  outputs(): Record<string, number> {
    return readOutputs(this.machinery);
  }

  /** What each process holds. All of them must ask together. */
  shares(): ProcessShare[] {
    return gatherShares(this.machinery);
  }

  dispose(): void {
    this.machinery.linearSolver.dispose();
    for (const extension of this.machinery.setup.extensions) extension.dispose?.();
  }

  private begin(keepSolution: boolean): NewtonLoop {
    const { setup, evaluator } = this.machinery;
    this.keepsSolution = keepSolution;
    initialise(setup, evaluator, { settings: this.settings, keepSolution });
    const loop = new NewtonLoop(this.machinery);
    restoreMagnitudes(setup, loop.newton);
    return loop;
  }

  private *execute(): Generator<Pause, void> {
    const { machinery, loop } = this;
    const { setup, reporter } = machinery;
    if (!this.isOpen) reporter.open(this.options);
    this.isOpen = true;
    this.status = "running";
    const ending: Ending = yield* setup.model.transient
      ? new TimeLoop(machinery, loop).run()
      : steadyRun(machinery, loop);
    const failure = typeof ending === "string" ? this.trueErrorCondition() : ending;
    if (failure) reporter.failedOutput();
    reporter.row("final");
    if (failure) throw runError(failure);
    warnOfTinySolution(machinery, loop);
    this.status = ending === "stopped" ? "stopped" : "finished";
  }

  private trueErrorCondition(): Problem | undefined {
    const { setup, evaluator } = this.machinery;
    const condition = evaluator.test("error");
    if (!condition) return undefined;
    const { target } = condition.formula;
    const when = setup.model.transient ? ` after time step ${this.timestep}` : "";
    return {
      code: "run/error-condition",
      span: condition.definition?.span,
      message: `the error condition ${target.name} is true${placeIn(setup.mesh, target, firstPositive(target))}${when}`,
    };
  }
}
