import type { Field, Formula } from "@arbalest/compiler";
import { runError } from "@arbalest/diagnostics";
import type { ConditionAction } from "@arbalest/input";
import type { VariableView } from "@arbalest/regions";
import {
  type Assignment,
  assignmentsOf,
  isAssignment,
  isRegionUpdate,
  type Pass,
  type RegionUpdate,
} from "../setup/program.js";
import type { Setup } from "../setup/set-up.js";
import { checkValues, describeFault, type Fault, membersOf } from "./checks.js";

/** The system variables that follow the loops. */
export interface Counters {
  timestep: number;
  newtstep: number;
  newtres: number;
  newtstepconverged: number;
  newtstepfailed: number;
  timesteprewindsdone: number;
  timesteprewindstored: number;
}

export function startingCounters(): Counters {
  return {
    timestep: 0,
    newtstep: 0,
    newtres: Number.MAX_VALUE,
    newtstepconverged: 0,
    newtstepfailed: 0,
    timesteprewindsdone: 0,
    timesteprewindstored: 0,
  };
}

const counterNames = Object.keys(startingCounters()) as (keyof Counters)[];

/** Runs passes over variables and regions, and checks what they give. */
export class Evaluator {
  /** Expressions see these as they stand when a pass begins. */
  readonly counters = startingCounters();
  /** The formulas that their Newton-step windows left out of the last `evaluate`. */
  readonly held = new Set<Formula>();
  /** Rises with every `evaluate`. */
  version = 0;
  private readonly countersEvaluated = startingCounters();
  private readonly unknowns: readonly Assignment[];
  private readonly unknownRegions: Pass;
  private readonly checkedLocals: readonly Assignment[];
  private readonly helpersDone = new Set<Formula>();

  constructor(private readonly setup: Setup) {
    const { firstGuesses, locals } = setup.program;
    this.unknowns = assignmentsOf(firstGuesses);
    this.unknownRegions = firstGuesses.filter(isRegionUpdate);
    this.checkedLocals = locals.filter(({ definition }) => definition?.options.check !== "none");
  }

  /** `override` may change a variable as soon as it is computed, so that later ones see the change. */
  pass(pass: Pass, override?: (assignment: Assignment) => void): Fault | undefined {
    this.publish(this.counters);
    for (const entry of pass) {
      if (isAssignment(entry)) {
        // A helper of an update may read what this pass has just changed.
        this.helpersDone.clear();
        this.compute(entry);
        override?.(entry);
        const fault = checkValues(entry);
        if (fault) return fault;
      } else {
        this.updateRegion(entry);
      }
    }
    return undefined;
  }

  /** The deriveds, then the equations. */
  evaluate(override?: (assignment: Assignment) => void): Fault | undefined {
    const { deriveds, equations } = this.setup.program;
    this.version++;
    this.publish(Object.assign(this.countersEvaluated, this.counters));
    this.held.clear();
    this.helpersDone.clear();
    return (
      this.windowedPass(deriveds, override) ?? this.windowedPass(equations, override) ?? this.pass(this.checkedLocals)
    );
  }

  /** Call after the unknowns have been changed. */
  followUnknowns(): Fault | undefined {
    this.pass(this.unknownRegions);
    for (const unknown of this.unknowns) {
      const fault = checkValues(unknown);
      if (fault) return fault;
    }
    return undefined;
  }

  /** Lets expressions see the counters of the last `evaluate` again, so that derivatives match the stored values. */
  recallCounters(): void {
    this.publish(this.countersEvaluated);
  }

  /** Evaluates without checking. */
  refresh(assignments: readonly Assignment[]): void {
    this.publish(this.counters);
    for (const assignment of assignments) {
      this.helpersDone.clear();
      this.compute(assignment);
    }
  }

  /** The first true condition of a kind. Those after it keep their stored values. An error condition also stops. */
  test(action: ConditionAction): Assignment | undefined {
    return this.setup.program.conditions.find((condition) => {
      const actions = condition.definition?.options.conditions ?? [];
      if (!actions.includes(action) && !(action === "stop" && actions.includes("error"))) return false;
      this.refresh([condition]);
      return firstPositive(condition.formula.target) >= 0;
    });
  }

  /** Ends the run if there is a fault. */
  insist(fault: Fault | undefined): void {
    if (fault) throw runError(describeFault(this.setup, fault));
  }

  private windowedPass(pass: Pass, override?: (assignment: Assignment) => void): Fault | undefined {
    const { newtstep } = this.counters;
    for (const entry of pass) {
      const options = isAssignment(entry) ? entry.definition?.options : entry.region.options;
      const isDue = newtstep >= (options?.newtStepMin ?? newtstep) && newtstep <= (options?.newtStepMax ?? newtstep);
      if (!isAssignment(entry)) {
        if (isDue) this.updateRegion(entry);
        continue;
      }
      if (isDue) this.compute(entry);
      else this.held.add(entry.formula);
      override?.(entry);
      const fault = checkValues(entry);
      if (fault) return fault;
    }
    return undefined;
  }

  private compute({ formula, helpers }: Assignment): void {
    const { compiler } = this.setup;
    for (const helper of helpers) {
      if (!this.helpersDone.has(helper)) compiler.evaluate(helper);
      this.helpersDone.add(helper);
    }
    compiler.evaluate(formula);
  }

  private updateRegion({ region, initial }: RegionUpdate): void {
    const { clock, regions } = this.setup;
    clock.time("regions", () => regions.update(region.name, { readVariable: (name) => this.view(name), initial }));
  }

  private view(name: string): VariableView | undefined {
    const { lowered, program } = this.setup;
    const field = lowered.find(name)?.field;
    if (!field?.region) return undefined;
    for (const local of program.locals) if (local.formula.target === field) this.compute(local);
    const { values, region } = field;
    const { centring, mask } = region.storage ?? region;
    return { centring, valueAt: (element) => (mask[element] ? values[element] : Number.NaN) };
  }

  private publish(counters: Counters): void {
    for (const name of counterNames) this.setup.lowered.runFields[name].values[0] = counters[name];
  }
}

export function firstPositive(field: Field): number {
  const members = membersOf(field);
  for (let k = 0; k < members.length; k++) if (field.values[members[k]] > 0) return members[k];
  return -1;
}
