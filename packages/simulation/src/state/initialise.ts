import type { Field } from "@arbalest/compiler";
import type { SavedState } from "../extension.js";
import {
  type Assignment,
  assignmentsOf,
  isAssignment,
  isRegionUpdate,
  type Pass,
  targetsOf,
} from "../setup/program.js";
import type { Setup } from "../setup/set-up.js";
import { membersOf } from "./checks.js";
import { type Evaluator, startingCounters } from "./evaluator.js";

export interface Start {
  /** Values that replace those of constants. */
  readonly settings: ReadonlyMap<Field, number>;
  /** The unknowns keep the values that they have, in place of their first guesses. */
  readonly keepSolution: boolean;
}

/** What a restart file holds besides variables. `timestepstart=0` asks for its fields alone, with time begun afresh. */
export function savedState({ model, restart }: Pick<Setup, "model" | "restart">): SavedState | undefined {
  return model.transient && model.general.timestepStart === 0 ? undefined : restart;
}

/** Gives every variable its initial value. Each takes what a restart file holds for it as soon as it is computed. */
export function initialise(setup: Setup, evaluator: Evaluator, { settings, keepSolution }: Start): void {
  const { model, program, restart, stepper, extensions, compiler } = setup;
  const { timestepStart, newtStepStart } = model.general;
  Object.assign(evaluator.counters, startingCounters(), {
    timestep: model.transient ? (timestepStart ?? restart.step ?? 0) : 0,
    newtstep: newtStepStart ?? (model.transient ? 0 : (restart.step ?? 0)),
  });
  const saved = savedState(setup);
  const lastLoop = model.transient && newtStepStart === undefined ? saved?.numbers("last loop") : undefined;
  if (lastLoop) [evaluator.counters.newtstep, evaluator.counters.newtstepconverged] = lastLoop;
  stepper?.rewind(saved);
  // Constants belong to the mesh as it first lay, so a moving one takes up its saved position only after them.
  const meshMoves = model.motions.length > 0;
  for (const extension of extensions) extension.restore?.(meshMoves ? undefined : saved);

  const fromFile = ({ definition, formula: { target } }: Assignment): void => {
    if (definition && restart.overwrite(definition, target)) target.touch();
  };
  evaluateConstants(setup, evaluator, program.constants, settings);
  if (meshMoves) for (const extension of extensions) extension.restore?.(saved);
  evaluator.pass(program.outputs.filter(isRegionUpdate));
  for (const output of assignmentsOf(program.outputs)) fromFile(output);
  const isUnsettled = (): boolean => {
    if (!extensions.some(({ settle }) => settle)) return false;
    evaluator.insist(evaluator.evaluate(fromFile));
    return extensions.filter((extension) => extension.settle?.(compiler)).length > 0;
  };
  do {
    evaluator.insist(keepSolution ? evaluator.followUnknowns() : evaluator.pass(program.firstGuesses, fromFile));
    evaluator.insist(evaluator.pass(program.initialTransients, fromFile));
    evaluator.insist(evaluator.pass(program.initialNewtients));
  } while (isUnsettled());
  for (const extension of extensions) extension.start?.(compiler);
  evaluator.insist(evaluator.evaluate(fromFile));
  stepper?.start(compiler, setup.warn);
}

/** Those given as bare numbers come first, unless they must wait for a dynamic region. */
export function evaluateConstants(
  setup: Setup,
  evaluator: Evaluator,
  constants: Pass,
  settings: Start["settings"],
): void {
  const dynamic = new Set(constants.filter(isRegionUpdate).map(({ region }) => region.name));
  const isEarly = (entry: Pass[number]): boolean =>
    isAssignment(entry) &&
    entry.definition?.value.kind !== "expression" &&
    !dynamic.has(entry.definition?.region?.name ?? "");
  const ordered = [...constants.filter(isEarly), ...constants.filter((entry) => !isEarly(entry))];
  const override = ({ definition, formula: { target } }: Assignment): void => {
    const setting = settings.get(target);
    if (setting !== undefined) for (const element of membersOf(target)) target.values[element] = setting;
    else if (definition) setup.restart.overwrite(definition, target);
    target.touch();
  };
  evaluator.insist(evaluator.pass(ordered, override));
}

/** Makes everything as it was before anything was evaluated: variables 0 and dynamic regions empty. */
export function clearState({ model, program, regions, lowered }: Setup, keepSolution: boolean): void {
  const { constants, firstGuesses, transients, newtients, deriveds, equations, outputs, conditions } = program;
  const passes = [
    constants,
    keepSolution ? [] : firstGuesses,
    transients,
    newtients,
    deriveds,
    equations,
    outputs,
    conditions,
  ];
  for (const field of [
    ...targetsOf(passes.flat()),
    ...lowered.newtonUpdates.values(),
    ...lowered.magnitudes.values(),
  ]) {
    field.values.fill(0);
    field.touch();
  }
  for (const { name, type } of model.regions) if (type !== "static" && type !== "gmsh") regions.get(name).assign([]);
}
