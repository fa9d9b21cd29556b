import type { LoweredVariable } from "@arbalest/lowering";
import type { ExtraState } from "@arbalest/results";
import type { SavedState } from "../extension.js";
import type { Setup } from "../setup/set-up.js";
import type { Evaluator } from "./evaluator.js";
import { Snapshot } from "./snapshot.js";

interface StoredStep {
  readonly timestep: number;
  readonly snapshot: Snapshot;
  /** One for each extension. */
  readonly extras: readonly SavedState[];
}

/** Keeps the last `timesteprewind` states, and goes back to the oldest when a condition asks. */
export class Rewinder {
  private stored: StoredStep[] = [];
  private readonly variables: readonly LoweredVariable[];

  constructor(
    private readonly setup: Setup,
    private readonly evaluator: Evaluator,
  ) {
    this.variables = setup.lowered.variables.filter(
      ({ definition }) => definition.type !== "local" && definition.options.timestepRewind,
    );
  }

  get mayRewind(): boolean {
    const { timestepRewind, timestepRewindMax } = this.setup.model.general;
    return timestepRewind > 0 && this.evaluator.counters.timesteprewindsdone < timestepRewindMax;
  }

  /** After the set-up, and after each accepted step. */
  save(): void {
    const { model, extensions } = this.setup;
    const { counters } = this.evaluator;
    if (model.general.timestepRewind === 0) return;
    const isFull = this.stored.length === model.general.timestepRewind;
    if (isFull) counters.timesteprewindsdone = 0;
    const snapshot = (isFull ? this.stored.shift()?.snapshot : undefined) ?? this.createSnapshot();
    const extras = extensions.map((extension) => copyOf(extension.save?.() ?? {}));
    this.stored.push({ timestep: counters.timestep, snapshot: snapshot.take(), extras });
    counters.timesteprewindstored = this.stored.length;
  }

  /** Tests the conditions after a Newton loop. Returns the name of the one that caused a rewind, if any did. */
  rewindIfDue(): string | undefined {
    if (this.setup.model.general.timestepRewind === 0) return undefined;
    const condition = this.evaluator.test("timesteprewind");
    if (!condition || !this.mayRewind) return undefined;
    const { counters } = this.evaluator;
    const [oldest] = this.stored;
    this.stored = [oldest];
    oldest.snapshot.restore();
    for (const [k, extension] of this.setup.extensions.entries()) extension.restore?.(oldest.extras[k]);
    counters.timestep = oldest.timestep;
    counters.timesteprewindsdone++;
    counters.timesteprewindstored = 1;
    this.applyMultipliers();
    oldest.snapshot.take();
    return condition.formula.target.name;
  }

  private applyMultipliers(): void {
    const factors = this.variables.map(({ definition: { options } }) => {
      const multiplier = options.timestepRewindMultiplier;
      return typeof multiplier === "number" ? multiplier : this.valueOf(multiplier.name);
    });
    for (const [k, { field }] of this.variables.entries()) {
      if (factors[k] === 1) continue;
      for (let element = 0; element < field.values.length; element++) field.values[element] *= factors[k];
      field.touch();
    }
  }

  private valueOf(name: string): number {
    const field = this.setup.lowered.find(name)?.field;
    this.evaluator.refresh(this.setup.program.locals.filter(({ formula }) => formula.target === field));
    // A component that is not defined reads as 0.
    return field?.values[0] ?? 0;
  }

  private createSnapshot(): Snapshot {
    const { model, regions } = this.setup;
    const kept = model.regions.filter(({ options }) => options.timestepRewind).map(({ name }) => regions.get(name));
    return new Snapshot(
      this.variables.map(({ field }) => field),
      kept,
    );
  }
}

function copyOf({ fields = [], numbers = {} }: ExtraState): SavedState {
  const copies = new Map(fields.map(({ name, values }) => [name, values.slice()]));
  const numberCopies = structuredClone(numbers);
  return {
    stateField({ name, values }) {
      values.set(copies.get(name) ?? []);
      return copies.has(name);
    },
    numbers: (key) => numberCopies[key],
  };
}
