import { type Field, fieldsRead } from "@arbalest/compiler";
import type { Model, StepOutput, VariableDefinition } from "@arbalest/input";
import type { Region } from "@arbalest/regions";
import { type Assignment, assignmentsOf, formulasOf, isRegionUpdate } from "../setup/program.js";
import type { Setup } from "../setup/set-up.js";

/** Whether a variable has a column in the step file, and whether a row refreshes it. A probe has no definition. */
export function stepOutputOf({ compounds }: Model, definition: VariableDefinition | undefined): StepOutput {
  if (!definition) return "update";
  const whole = compounds.find(({ name }) => name === definition.compoundName)?.options.stepOutput;
  const settings = [whole, definition.options.component.stepOutput];
  return settings.includes("update") ? "update" : settings.includes("noupdate") ? "noupdate" : "off";
}

/** The outputs to evaluate, in order, so that `roots` are up to date: those among them, and those that they read. */
export function outputsBehind(
  setup: Setup,
  roots: readonly Assignment[],
  mayRefresh: (output: Assignment) => boolean,
): Assignment[] {
  const outputs = assignmentsOf(setup.program.outputs);
  const byField = new Map<Field, Assignment>(outputs.map((output) => [output.formula.target, output]));
  const reached = new Set(roots);
  for (const assignment of reached) {
    for (const field of formulasOf([assignment]).flatMap(({ term }) => fieldsRead(term))) {
      const output = byField.get(field);
      if (output && mayRefresh(output)) reached.add(output);
    }
  }
  return outputs.filter((output) => reached.has(output));
}

/** What a row of the step file evaluates first. */
export function outputsOfRow(setup: Setup): Assignment[] {
  const { model, program } = setup;
  const columns = [...assignmentsOf(program.outputs), ...program.locals].filter(
    ({ definition }) => stepOutputOf(model, definition) === "update",
  );
  // In a transient run a none-centred output may be meant to hold its value from the last full output.
  const mayRefresh = ({ definition, formula }: Assignment): boolean =>
    stepOutputOf(model, definition) !== "noupdate" && !(model.transient && formula.target.centring === "none");
  const refreshed = outputsBehind(setup, columns, mayRefresh);
  if (model.general.outputStepFile === "newtstep" && !model.transient) warnOfOutputRegions(setup, refreshed);
  return refreshed;
}

function warnOfOutputRegions({ program, regions, algebra, warn }: Setup, refreshed: readonly Assignment[]): void {
  const stale = new Set(program.outputs.filter(isRegionUpdate).map(({ region }) => regions.get(region.name)));
  if (stale.size === 0) return;
  for (const { formula, definition } of refreshed) {
    const used: (Region | undefined)[] = [formula.target.region];
    algebra.rewrite(formula.term, (term) => {
      if (term.kind !== "atom") return term;
      if (term.atom.kind === "member") used.push(term.atom.region);
      if (term.atom.kind === "loop" && term.atom.range.kind === "region") used.push(term.atom.range.region);
      return term;
    });
    const region = used.find((candidate) => candidate && stale.has(candidate));
    if (!region) continue;
    warn({
      code: "run/stale-output-region",
      span: definition?.span,
      message: `in the step file, ${formula.target.name} sees the output region ${region.name} as it was at the start`,
      help: "make the region a DERIVED_REGION, or use GENERAL_OPTIONS outputstepfile=final",
    });
  }
}
