import type { Field, Formula, SystemDefinition } from "@arbalest/compiler";
import type { Model, RegionDefinition, VariableDefinition, VariableType } from "@arbalest/input";
import type { LoweredModel, LoweredVariable } from "@arbalest/lowering";
import type { Stepper } from "@arbalest/time";
import type { RunExtension } from "../extension.js";
import type { Probes } from "./probes.js";

/** One formula of a pass. One that an extension added has no definition. */
export interface Assignment {
  readonly formula: Formula;
  /** To be evaluated first. */
  readonly helpers: readonly Formula[];
  readonly definition?: VariableDefinition;
}

export interface RegionUpdate {
  readonly region: RegionDefinition;
  readonly initial: boolean;
}

export type Pass = readonly (Assignment | RegionUpdate)[];

/** The formulas of a run, in the order in which they are evaluated. */
export interface Program {
  readonly constants: Pass;
  readonly firstGuesses: Pass;
  readonly initialTransients: Pass;
  readonly transients: Pass;
  readonly initialNewtients: Pass;
  readonly newtients: Pass;
  readonly deriveds: Pass;
  readonly equations: Pass;
  /** Outputs, output regions and probes. */
  readonly outputs: Pass;
  readonly conditions: readonly Assignment[];
  readonly locals: readonly Assignment[];
  readonly system: SystemDefinition;
  /** Those that the run will certainly evaluate. */
  readonly formulas: readonly Formula[];
}

export const isAssignment = (entry: Pass[number]): entry is Assignment => "formula" in entry;
export const isRegionUpdate = (entry: Pass[number]): entry is RegionUpdate => "region" in entry;
export const assignmentsOf = (pass: Pass): Assignment[] => pass.filter(isAssignment);
export const targetsOf = (pass: Pass): Field[] => assignmentsOf(pass).map(({ formula }) => formula.target);

/** The formulas of the passes, each once and after its helpers. */
export function formulasOf(...passes: Pass[]): Formula[] {
  return [...new Set(assignmentsOf(passes.flat()).flatMap(({ helpers, formula }) => [...helpers, formula]))];
}

const plain = (formula: Formula): Assignment => ({ formula, helpers: [] });

export async function writeProgram(
  model: Model,
  lowered: LoweredModel,
  probes: Probes | undefined,
  extensions: readonly RunExtension[],
  stepper: Stepper | undefined,
): Promise<Program> {
  const probeOutputs = (await probes?.lower(lowered)) ?? [];
  const added = [];
  for (const extension of extensions) added.push((await extension.addToSystem?.(lowered)) ?? {});
  const pass = (type: VariableType, initial = false): Pass =>
    passOver(model, lowered.variables, type, initial).map((entry) =>
      probes && isAssignment(entry) ? probes.expandIn(entry, initial) : entry,
    );
  const others = {
    constants: pass("constant"),
    firstGuesses: [...pass("unknown"), ...added.flatMap(({ unknowns = [] }) => unknowns.map(plain))],
    initialTransients: pass("transient", true),
    transients: pass("transient"),
    initialNewtients: pass("newtient", true),
    newtients: pass("newtient"),
    outputs: [...pass("output"), ...probeOutputs],
    conditions: assignmentsOf(pass("condition")),
  };
  const locals = assignmentsOf(pass("local"));
  let deriveds = [...pass("derived"), ...added.flatMap(({ deriveds = [] }) => deriveds.map(plain))];
  let equations = [...pass("equation"), ...added.flatMap(({ equations = [] }) => equations.map(plain))];
  const unknowns = targetsOf(others.firstGuesses);
  const otherFormulas = [...formulasOf(...Object.values(others)), ...added.flatMap(({ others = [] }) => others)];

  if (stepper) {
    const system = systemOf(unknowns, deriveds, equations);
    const storedLocals = locals.filter(isStored(model));
    const occasional = [
      ...formulasOf(others.outputs),
      ...helpersOf([...others.transients, ...others.newtients, ...others.conditions, ...storedLocals]),
    ];
    const timed = stepper.prepare(system, [...otherFormulas, ...formulasOf(storedLocals)], occasional);
    const replacement = (formula: Formula): Formula => timed.equations[system.equations.indexOf(formula)];
    // The stored rates may read any helper.
    deriveds = [...deriveds, ...timed.deriveds.map((formula) => ({ formula, helpers: helpersOf(equations) }))];
    equations = equations.map((entry) =>
      isAssignment(entry) ? { ...entry, formula: replacement(entry.formula) } : entry,
    );
    otherFormulas.push(...timed.others);
  }
  const formulas = [...formulasOf(deriveds, equations), ...otherFormulas];
  return { ...others, locals, deriveds, equations, system: systemOf(unknowns, deriveds, equations), formulas };
}

/** Whether a local is ever evaluated on its own region, rather than only where it is used. */
function isStored({ compounds }: Model): (local: Assignment) => boolean {
  return ({ definition }) => {
    const compound = compounds.find(({ name }) => name === definition?.compoundName);
    const isWritten = [compound?.options, definition?.options.component].some(
      (file) => file?.output || file?.stepOutput !== "off",
    );
    return isWritten || definition?.options.check !== "none";
  };
}

function helpersOf(pass: Pass): Formula[] {
  return assignmentsOf(pass).flatMap(({ helpers }) => helpers);
}

function systemOf(unknowns: readonly Field[], deriveds: Pass, equations: Pass): SystemDefinition {
  return {
    unknowns,
    deriveds: [...new Set([...formulasOf(deriveds), ...helpersOf(equations)])],
    equations: assignmentsOf(equations).map(({ formula }) => formula),
  };
}

/** Variables and regions in file order; but transients and newtients go by r first, upward in an initial pass. */
function passOver(model: Model, variables: readonly LoweredVariable[], type: VariableType, initial: boolean): Pass {
  const assignments = variables
    .filter(({ definition }) => definition.type === type)
    .map((variable) => {
      const formula = (initial ? variable.initial : undefined) ?? variable.update;
      return {
        place: variable.definition,
        entry: { formula, helpers: formula.helpers, definition: variable.definition },
      };
    });
  const regions = model.regions
    .filter((region) => region.type === type)
    .map((region) => ({ place: region, entry: { region, initial } }));
  const levelOrder = type !== "transient" && type !== "newtient" ? 0 : initial ? 1 : -1;
  return [...assignments, ...regions]
    .sort((a, b) => levelOrder * (a.place.r - b.place.r) || a.place.position - b.place.position)
    .map(({ entry }) => entry);
}
