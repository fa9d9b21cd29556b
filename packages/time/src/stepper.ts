import type { Compiler, Field, Formula, MeshAlgebra, SystemDefinition } from "@arbalest/compiler";
import { inputError, type Warn } from "@arbalest/diagnostics";
import type { TimeOptions } from "@arbalest/input";
import type { Mesh } from "@arbalest/mesh";
import type { LinearSolver } from "@arbalest/sparse";
import { fieldsBehind } from "./dependence.js";
import { ErrorEstimate, type LocalError } from "./error-estimate.js";
import type { History, SavedValues } from "./history.js";
import { settleRegions } from "./history-regions.js";
import { Lagging } from "./lagging.js";
import { type Scheme, type Stage, type StageRule, type StepPlan, schemeNamed, settlingStage } from "./schemes.js";
import { StepControl } from "./step-control.js";
import { courantRate, warnOfInstability } from "./step-limit.js";
import { SubstitutionSolver } from "./substitution-solver.js";
import { TimeTerms } from "./time-terms.js";
import { type Stride, Timeline } from "./timeline.js";

export interface TimeState {
  readonly fields: readonly SavedValues[];
  readonly numbers: Readonly<Record<string, readonly number[]>>;
}

export interface SavedTimeState {
  /** Overwrites the values with those saved under the name, and tells whether there were any. */
  stateField(field: SavedValues): boolean;
  numbers(key: string): readonly number[] | undefined;
}

export interface StageStart {
  readonly time: number;
  /** The factor of the time derivatives has changed, and with it the scale of the equations. */
  readonly rescaled: boolean;
}

/**
 * Takes a system through time. The caller lowers its expressions with `terms`, calls `prepare`, evaluates the initial
 * state, and calls `start`. A step is `beginStep`, a Newton loop in each of `stages`, and `accept` or `abandon`.
 */
export class Stepper {
  readonly terms: TimeTerms;
  private readonly scheme: Scheme;
  private readonly control: StepControl;
  private readonly predictable = new Map<Field, History>();
  private timeline: Timeline;
  private prerequisites: readonly Formula[] = [];
  private lagging?: Lagging;
  private courant?: Formula;
  private estimate?: ErrorEstimate;
  private isResumed = false;
  private stride: Stride = { size: 0, end: 0 };
  private scalarsBefore: readonly number[] = [];
  private plan: StepPlan = { stages: [] };

  constructor(
    private readonly options: TimeOptions,
    { mesh, algebra }: { readonly mesh: Mesh; readonly algebra: MeshAlgebra },
  ) {
    this.scheme = schemeNamed(options.scheme);
    this.terms = new TimeTerms(mesh, algebra, this.scheme.explicit);
    this.control = new StepControl(options, this.scheme);
    this.timeline = new Timeline(options);
  }

  /** The time of the last accepted step. */
  get time(): number {
    return this.timeline.now;
  }

  get stepSize(): number {
    return this.terms.stepSize.values[0];
  }

  get isOver(): boolean {
    return this.timeline.isOver;
  }

  get isOutputTime(): boolean {
    return this.timeline.isOutputTime;
  }

  /**
   * Returns the equations to solve in place of the given ones, deriveds to evaluate after the given ones, and the other
   * formulas that the stepper will evaluate.
   * @param others all other formulas that were lowered
   * @param occasional those of them, in order, that are evaluated only now and then, as outputs are
   */
  prepare(
    system: SystemDefinition,
    others: readonly Formula[],
    occasional: readonly Formula[] = [],
  ): Record<"equations" | "deriveds" | "others", readonly Formula[]> {
    const { terms, scheme, options } = this;
    settleRegions(terms.histories, [...system.deriveds, ...system.equations, ...others], terms.storedRates);
    if (scheme.explicit) this.lagging = new Lagging(terms, system);
    if (options.tolerance !== undefined) this.estimate = new ErrorEstimate(terms, system, scheme);
    if (this.control.cfl !== undefined || scheme.explicit) this.courant = courantRate(terms, system, scheme.explicit);
    this.checkControls();
    const read = new Set(terms.histories.flatMap(({ term }) => [...fieldsBehind(term, occasional)]));
    this.prerequisites = occasional.filter(({ target }) => read.has(target));
    this.allocate(system.unknowns);
    const own = [...terms.histories.flatMap(({ present, stateRate }) => [present, stateRate]), this.courant];
    return {
      equations: this.lagging?.equations ?? system.equations,
      deriveds: terms.storedRates,
      others: [...own.filter((formula) => formula !== undefined), ...(this.lagging?.lagged ?? [])],
    };
  }

  linearSolver(general: LinearSolver): LinearSolver {
    return this.scheme.explicit ? new SubstitutionSolver(general) : general;
  }

  /** Goes to the start, or to the time of a saved state. Call it before anything is evaluated. */
  rewind(saved?: SavedTimeState): void {
    const { terms, options } = this;
    this.timeline = new Timeline(options);
    const timeline = saved?.numbers("time");
    if (timeline) this.timeline.load(timeline);
    const isSaved = (field: SavedValues): boolean => timeline !== undefined && saved?.stateField(field) === true;
    // With these, ddt and old have the values that they had when the state was saved, whatever the scheme was.
    const read = terms.histories.flatMap((history) => history.readFields);
    const scalars = timeline && read.every(isSaved) ? saved?.numbers("time scalars") : undefined;
    for (const field of read) field.touch();
    const control = scalars && saved?.numbers(`time scheme ${options.scheme}`);
    this.isResumed = control !== undefined && terms.histories.every((history) => history.pastValues().every(isSaved));
    this.control.load(this.isResumed ? control : undefined);
    this.setScalars(scalars ?? [this.control.provisionalSize()]);
    terms.time.values[0] = this.time;
  }

  /** Call once the initial state has been evaluated. */
  start(compiler: Compiler, warn?: Warn): void {
    const { histories } = this.terms;
    this.evaluateHistories(compiler);
    if (this.courant && this.control.cfl === undefined) {
      compiler.evaluate(this.courant);
      warnOfInstability(this.options, this.courant.target.values[0], warn);
    }
    if (this.isResumed && histories.every((history) => history.matchesPresent())) return;
    if (this.timeline.past.length > 0) {
      const message =
        "the restart file's time history does not fit this input, so the scheme starts afresh from its state";
      warn?.({ code: "time/history-dropped", span: this.options.span, message });
    }
    this.timeline.forgetSteps();
    this.control.load(undefined);
    for (const history of histories) history.begin();
    for (const history of histories) history.beginRate(compiler);
  }

  /** Chooses the step, and sets the time to its end. */
  beginStep(compiler: Compiler): void {
    const { terms, timeline, scheme, courant } = this;
    if (courant && this.control.cfl !== undefined) compiler.evaluate(courant);
    this.stride = timeline.fit(this.control.wanted(timeline.past[0], courant?.target.values[0] ?? 0));
    const { size, end } = this.stride;
    this.plan = this.estimate && timeline.past.length === 0 ? scheme.opening(size) : scheme.plan(size, timeline.past);
    this.scalarsBefore = this.scalars.map(({ values }) => values[0]);
    for (const history of terms.histories) history.markStep();
    for (const history of terms.histories) history.beginStep();
    terms.started.values[0] = 1;
    terms.stepSize.values[0] = size;
    terms.time.values[0] = end;
  }

  /**
   * Extrapolates the unknowns that stand alone under ddt to the end of the step, as a better first guess.
   * False if it changed nothing. The first step's change is not used, since initial values may have jumped in it.
   */
  predict(): boolean {
    const { past } = this.timeline;
    if (past.length < 2 || this.plan.stages.length > 1) return false;
    for (const [unknown, history] of this.predictable) history.extrapolate(unknown, this.stride.size / past[0]);
    return this.predictable.size > 0;
  }

  /** Sets up each stage in turn. The caller solves it before asking for the next. */
  *stages(compiler: Compiler): Generator<StageStart, void> {
    const { terms, lagging, plan } = this;
    terms.time.values[0] = this.time;
    if (lagging && this.timeline.past.length === 0) {
      lagging.settling.values[0] = 1;
      for (const history of terms.histories) history.clearLag();
      try {
        yield this.beginStage(settlingStage(this.stride.size), compiler);
      } finally {
        lagging.settling.values[0] = 0;
      }
      this.evaluateHistories(compiler);
      for (const history of terms.histories) history.begin();
      for (const history of terms.histories) history.beginStep();
    }
    for (const [index, stage] of plan.stages.entries()) {
      for (const history of terms.histories) history.lag(index === 0);
      yield this.beginStage(stage, compiler);
      this.evaluateHistories(compiler);
      for (const history of terms.histories) {
        const isNeeded = plan.stages.length > 1 || this.carriedStage(history) === index;
        if (isNeeded) history.keepRate(index, ruleFor(history, stage));
      }
    }
  }

  /** Judges the step whose stages have all been solved. A result is an error too large to accept. */
  judge(magnitudeOf: (unknown: Field) => number, ignoredCells?: Uint8Array): LocalError | undefined {
    const error = this.estimate?.measure(this.stride.size, this.timeline.past, magnitudeOf, ignoredCells);
    return this.control.judge(this.stride.size, error) ? undefined : error;
  }

  accept(): void {
    for (const history of this.terms.histories) history.advance(this.carriedStage(history));
    this.timeline.advance(this.stride);
  }

  /** Makes the next attempt at this step shorter. False if it can be made no shorter. */
  shorten(cause: "failure" | "error"): boolean {
    return this.control.shorten(this.stride.size, this.time, cause);
  }

  /** Returns to the start of the step. */
  abandon(): void {
    const { terms } = this;
    terms.time.values[0] = this.time;
    for (const history of terms.histories) history.undoStep();
    this.setScalars(this.scalarsBefore);
  }

  save(): TimeState {
    return {
      fields: this.terms.histories.flatMap((history) => [...history.readFields, ...history.pastValues()]),
      numbers: {
        time: this.timeline.save(),
        "time scalars": this.scalars.map(({ values }) => values[0]),
        [`time scheme ${this.options.scheme}`]: this.control.save(),
      },
    };
  }

  private get scalars(): Field[] {
    const { stepSize, started, coefficient, innerCoefficient } = this.terms;
    return [stepSize, started, coefficient, innerCoefficient];
  }

  private allocate(unknowns: readonly Field[]): void {
    const { terms, scheme, options } = this;
    const carriesRate = options.scheme === "cranknicolson" || options.scheme === "pc2";
    for (const history of this.estimate?.watched.values() ?? []) history.allocate(scheme.order + 1, carriesRate);
    for (const unknown of scheme.explicit ? [] : unknowns) {
      const history = terms.histories.find(({ term, rate }) => rate && term === terms.algebra.read(unknown));
      history?.allocate(2, carriesRate);
      if (history) this.predictable.set(unknown, history);
    }
    for (const history of terms.histories) {
      if (history.base) history.allocate(scheme.levels, carriesRate);
      else history.allocate(1, false);
    }
  }

  private evaluateHistories(compiler: Compiler): void {
    for (const formula of this.prerequisites) compiler.evaluate(formula);
    for (const { present } of this.terms.histories) compiler.evaluate(present);
  }

  private setScalars(values: readonly number[]): void {
    for (const [k, field] of this.scalars.entries()) field.values[0] = values[k] ?? 0;
  }

  private beginStage(stage: Stage, compiler: Compiler): StageStart {
    const { terms, stride } = this;
    for (const formula of this.lagging?.lagged ?? []) compiler.evaluate(formula);
    for (const history of terms.histories) history.beginStage(ruleFor(history, stage));
    const rescaled = terms.coefficient.values[0] !== stage.coefficient;
    terms.coefficient.values[0] = stage.coefficient;
    terms.innerCoefficient.values[0] = (stage.inner ?? stage).coefficient;
    terms.time.values[0] = stage.fraction === 1 ? stride.end : this.time + stage.fraction * stride.size;
    return { time: terms.time.values[0], rescaled };
  }

  private carriedStage({ stateRate }: History): number | undefined {
    return stateRate ? this.plan.stages.length - 1 : this.plan.carry;
  }

  private checkControls(): void {
    const { cfl, tolerance, span } = this.options;
    if (cfl !== undefined && !this.courant) {
      throw inputError({
        code: "time/no-courant-number",
        span,
        message: "cfl is given, but no cell equation has a div(F,φ) term, or under an explicit scheme a laplacian",
        help: "give dt or tolerance instead",
      });
    }
    if (tolerance !== undefined && this.estimate?.watched.size === 0) {
      throw inputError({
        code: "time/no-error-estimate",
        span,
        message: "tolerance is given, but no unknown is under ddt or d2dt2, so there is no error to estimate",
        help: "give dt instead",
      });
    }
  }
}

function ruleFor({ stateRate }: History, stage: Stage): StageRule {
  return (stateRate && stage.inner) ?? stage;
}
