import type { CompiledSystem, Jacobian } from "@arbalest/compiler";
import type { Blocks, Linearisation, MagnitudeOptions, NonlinearProblem } from "@arbalest/solver";
import { assignmentsOf } from "../setup/program.js";
import type { Setup } from "../setup/set-up.js";
import type { Fault } from "../state/checks.js";
import type { Evaluator } from "../state/evaluator.js";
import { magnitudeOptions } from "./solver-settings.js";

export interface ProblemHooks {
  /** Lets expressions see how the Newton loop stands. */
  publish(): void;
  isInterrupted(): boolean;
}

/** A run's equations, as Newton's method sees them. */
export class EquationProblem implements NonlinearProblem<Fault> {
  readonly unknowns: Blocks;
  /** The last one assembled. */
  lastJacobian?: Jacobian;
  readonly isInterrupted: () => boolean;
  readonly updateLagged?: () => Fault | undefined;
  private readonly equationMagnitudes: readonly MagnitudeOptions[];

  constructor(
    private readonly setup: Setup,
    private readonly system: CompiledSystem,
    private readonly evaluator: Evaluator,
    private readonly hooks: ProblemHooks,
  ) {
    const { program, model, extensions } = setup;
    const magnitudes = assignmentsOf(program.firstGuesses).map((unknown) => magnitudeOptions(setup, unknown));
    this.unknowns = { start: system.columns.start, magnitudes };
    this.equationMagnitudes = assignmentsOf(program.equations).map((equation) => magnitudeOptions(setup, equation));
    this.isInterrupted = hooks.isInterrupted;
    if (model.newtient || extensions.some(({ afterNewtonStep }) => afterNewtonStep))
      this.updateLagged = this.updateNewtients;
  }

  get equations(): Blocks {
    return { start: this.system.rows.start, magnitudes: this.equationMagnitudes };
  }

  get linear(): boolean {
    return this.system.linear && !this.updateLagged;
  }

  readUnknowns(x: Float64Array): void {
    this.system.columns.gather(x);
  }

  moveTo(x: Float64Array): Fault | undefined {
    this.system.columns.scatter(x);
    this.hooks.publish();
    return this.evaluator.followUnknowns() ?? this.evaluator.evaluate();
  }

  readResidual(residual: Float64Array): void {
    this.system.rows.gather(residual);
  }

  jacobian(): Linearisation {
    this.evaluator.recallCounters();
    this.lastJacobian = this.system.assemble(this.evaluator.held);
    const { partition } = this.setup;
    return { ...this.lastJacobian, maximumOverProcesses: partition && ((values) => partition.maximum(values)) };
  }

  /** Keeps the full step of each unknown of which `newtonupdate` is taken. */
  noteDirection(direction: Float64Array): void {
    const { fields, start } = this.system.columns;
    for (const [unknown, update] of this.setup.lowered.newtonUpdates) {
      const first = start[fields.indexOf(unknown)];
      if (unknown.region)
        for (const [k, element] of unknown.region.members.entries()) update.values[element] = -direction[first + k];
      else update.values[0] = -direction[first];
      update.touch();
    }
  }

  isConverged(): boolean {
    this.hooks.publish();
    return this.evaluator.test("convergence") !== undefined;
  }

  isSettled(): boolean {
    return this.setup.extensions.every((extension) => extension.isSettled?.() ?? true);
  }

  private updateNewtients(): Fault | undefined {
    const { setup, evaluator } = this;
    this.hooks.publish();
    const changes = setup.extensions.filter((extension) => extension.afterNewtonStep?.());
    if (!setup.model.newtient && changes.length === 0) return undefined;
    return evaluator.pass(setup.program.newtients) ?? evaluator.evaluate();
  }
}
