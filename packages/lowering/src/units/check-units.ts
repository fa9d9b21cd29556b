import type { Problem, SourceText, Span } from "@arbalest/diagnostics";
import { Dimension, parseUnits } from "@arbalest/expression";
import type { Compound, VariableDefinition } from "@arbalest/input";
import { type Environment, parseOnce } from "../environment.js";
import type { Units } from "../extension.js";
import { problemKey } from "../faults.js";
import { UnitInference } from "./unit-inference.js";

/** A variable or probe. */
interface Quantity {
  readonly name: string;
  readonly units?: string;
  readonly span: Span;
  readonly sources: readonly SourceText[];
}

function sourcesOf({ value, initial }: VariableDefinition): SourceText[] {
  return [value, initial].flatMap((each) => (each?.kind === "expression" ? [each.source] : []));
}

function unreadable({ name, units, span }: Quantity): Problem {
  return {
    code: "units/unknown",
    span,
    message: `the units [${units}] of ${name} cannot be read`,
    help: "write SI symbols joined by . * / and ^, as in [W/(m.K)], or remove checkunits",
  };
}

/** Where dimensions disagree. A model that declares no units at all is checked only if it asks to be. */
export function checkUnits(environment: Environment): Problem[] {
  const { model, variables } = environment;
  const strict = model.general.checkUnits;
  if (!strict && model.compounds.every(({ units }) => units === undefined)) return [];

  const lowered = new Set(variables.definitions);
  const inferred = new Map<Compound, Units>();
  const inference: UnitInference = new UnitInference(environment, (compound) => {
    if (compound.units !== undefined) return parseUnits(compound.units);
    if (compound.components.some((each) => each?.hasOpenUnits)) return undefined;
    if (!inferred.has(compound)) {
      // An update that reads its own variable learns nothing from it.
      inferred.set(compound, undefined);
      const all = compound.components
        .flatMap((each) => (each && lowered.has(each) ? sourcesOf(each) : []))
        .map((source) => inference.of(parseOnce(source)));
      inferred.set(
        compound,
        all.find((units) => units instanceof Dimension) ?? (all.includes(undefined) ? undefined : "number"),
      );
    }
    return inferred.get(compound);
  });

  const quantities: Quantity[] = [
    ...variables.definitions.map((each) => ({ ...each, name: each.compoundName, sources: sourcesOf(each) })),
    ...model.probes.map((probe) => ({ ...probe, sources: [probe.expression] })),
  ];
  for (const quantity of quantities) {
    const declared = quantity.units === undefined ? undefined : parseUnits(quantity.units);
    if (strict && quantity.units !== undefined && !declared) inference.findings.push(unreadable(quantity));
    for (const source of quantity.sources) {
      const actual = inference.of(parseOnce(source));
      if (!declared || !(actual instanceof Dimension) || actual.equals(declared)) continue;
      inference.findings.push({
        code: "units/definition",
        span: source.span,
        message: `${quantity.name} is declared as [${quantity.units}] (${declared}), but comes to ${actual}`,
        help: "look for a missing factor, or correct the units that are declared",
      });
    }
  }
  return [...new Map(inference.findings.map((finding) => [problemKey(finding), finding])).values()];
}
