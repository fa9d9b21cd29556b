import type { Field } from "@arbalest/compiler";
import { type ExtraState, openResults, type Step } from "@arbalest/results";
import type { NewtonStep } from "@arbalest/solver";
import type { RunOptions } from "../run-options.js";
import { type Assignment, assignmentsOf } from "../setup/program.js";
import type { Setup } from "../setup/set-up.js";
import { shortNumber } from "../state/checks.js";
import type { Evaluator } from "../state/evaluator.js";
import { Scribe } from "./scribe.js";
import { outputsBehind, outputsOfRow } from "./step-columns.js";

/** What the files hold that the reporter cannot find for itself. */
export interface SolverRecord {
  magnitudeOf(field: Field): number | undefined;
  state(): ExtraState;
}

/** Decides what each kind of output evaluates and writes. Outputs are evaluated alike with and without a folder. */
export class Reporter {
  /** Of several processes, only rank 0 has these. */
  private results?: ReturnType<typeof openResults>;
  private hasFolder = false;
  private readonly scribe: Scribe;
  private readonly rowOutputs: readonly Assignment[];
  private readonly probes: readonly Assignment[];
  /** The state, by the evaluator's count, that the last full output was of. */
  private outputVersion = -1;
  /** Nothing has happened since the last full output. */
  private followsOutput = false;
  private isLastOutputIntermediate = false;

  constructor(
    private readonly setup: Setup,
    private readonly evaluator: Evaluator,
    private readonly record: SolverRecord,
  ) {
    this.scribe = new Scribe(setup.partition, (local) => evaluator.refresh([setup.program.locals[local]]));
    this.rowOutputs = outputsOfRow(setup);
    this.probes = assignmentsOf(setup.program.outputs).filter(({ definition }) => !definition);
  }

  /** Whether the stored outputs are those of the present state. */
  get isCurrent(): boolean {
    return this.outputVersion === this.evaluator.version;
  }

  /** Moves an earlier run's results aside, and starts the files. */
  open({ folder, vtu, version }: RunOptions): void {
    const { setup } = this;
    if (!folder) return;
    const variable = (name: string): Field | undefined => this.fieldNamed(name);
    const magnitude = (name: string): number | undefined => {
      const field = setup.lowered.find(name)?.field;
      return field && this.record.magnitudeOf(field);
    };
    this.hasFolder = true;
    // No process may still be reading the earlier results when they are moved.
    setup.partition?.sum(new Float64Array(1));
    this.results = this.write(() => openResults(folder, { ...setup, variable, magnitude }, { vtu, version }));
  }

  /** The field of a scalar variable or probe. A local is evaluated first. */
  fieldNamed(name: string): Field | undefined {
    const { lowered, program } = this.setup;
    const field =
      lowered.find(name)?.field ?? this.probes.find(({ formula }) => formula.target.name === name)?.formula.target;
    const local = program.locals.findIndex(({ formula }) => formula.target === field);
    if (local >= 0) this.scribe.together(local);
    return field;
  }

  /** `<time>`, or else the value of a none-centred `<t>`. */
  time(): number | undefined {
    const { stepper, lowered, model } = this.setup;
    const own = model.transient ? lowered.find("<t>") : undefined;
    return (
      stepper?.time ??
      (own?.field.centring === "none" && own.definition.type !== "local" ? own.field.values[0] : undefined)
    );
  }

  /** Writes a row, if the step file has one on this occasion. */
  row(occasion: "newtstep" | "timestep" | "final"): void {
    if (this.setup.model.general.outputStepFile === occasion) this.writeRow();
    if (occasion === "timestep" && this.setup.model.probeOptions && this.hasFolder) {
      this.evaluator.refresh(
        this.isCurrent ? [] : outputsBehind(this.setup, this.probes, ({ formula }) => !!formula.target.region),
      );
      this.write(() => this.results?.writeProbes(this.step()));
    }
  }

  fullOutput(): void {
    this.output({});
  }

  /** A full output, unless the present state has had one. */
  ensureOutput(): void {
    if (!this.isCurrent || this.isLastOutputIntermediate) this.fullOutput();
  }

  intermediateOutput(): void {
    this.output({ intermediate: true });
    if (["newtstep", "timestep"].includes(this.setup.model.general.outputStepFile)) this.writeRow();
  }

  /** The state as it stands, whatever its values. */
  failedOutput(): void {
    this.output({ failed: true });
    if (this.setup.model.general.outputStepFile === "timestep") this.writeRow();
  }

  newtonStep(step: NewtonStep): void {
    const { model, emit } = this.setup;
    const { timestep } = this.evaluator.counters;
    const { residual, lambda, trials, linear } = step;
    this.followsOutput = false;
    this.results?.logNewtonStep({ timestep, newtstep: step.step, residual, lambda, trials });
    emit({ type: "newton", timestep, ...step });
    if (model.solver.checkSolutionAccuracy && linear) {
      emit({
        type: "message",
        text: `the linear solve (${linear.method}) left a residual of ${shortNumber(linear.residual)}`,
      });
    }
  }

  private output(kind: { readonly intermediate?: boolean; readonly failed?: boolean }): void {
    const { setup, evaluator, results } = this;
    if (kind.failed) for (const entry of setup.program.outputs) evaluator.pass([entry]);
    else evaluator.insist(evaluator.pass(setup.program.outputs));
    this.outputVersion = evaluator.version;
    this.followsOutput = true;
    this.isLastOutputIntermediate = kind.intermediate ?? false;
    if (this.hasFolder) {
      const files = this.write(() => results?.writeOutput(this.step(), { ...kind, state: this.record.state() }));
      if (files) setup.emit({ type: "output", files });
    }
    if (setup.model.general.outputStepFile === "output") this.writeRow();
  }

  private writeRow(): void {
    if (!(this.followsOutput && this.isCurrent)) this.evaluator.refresh(this.rowOutputs);
    this.write(() => this.results?.writeRow(this.step()));
  }

  private step(): Step {
    const { timestep, newtstep } = this.evaluator.counters;
    return { timestep, newtstep, time: this.setup.stepper?.time };
  }

  private write<T>(work: () => T): T | undefined {
    return this.setup.clock.time("output", () => this.scribe.write(work));
  }
}
