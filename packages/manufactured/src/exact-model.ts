import { inputError } from "@arbalest/diagnostics";
import { childrenOf, type Expression, parseExpression } from "@arbalest/expression";
import type { Model, VariableDefinition, VariableValue } from "@arbalest/input";
import type { LoweredModel } from "@arbalest/lowering";

/**
 * The model in which the unknowns are their exact solutions. Whatever the equations use becomes a local, at cells
 * unless it is none centred; only the none-centred constants are still read.
 */
export function exactModel(model: Model, lowered: LoweredModel): Model {
  const exact = new Map(model.exact.map(({ unknown, source, pick }) => [unknown.name, { source, pick }]));
  const formulaOf = (variable: VariableDefinition): VariableValue => {
    const { name, type, centring, span, value } = variable;
    const solution = exact.get(name);
    if (solution) return { kind: "expression", ...solution };
    // A multiplier, such as the one that fixes a pressure level, has no reason to differ from 0.
    if (centring === "none" && (type === "unknown" || type === "constant")) return { kind: "number", value: 0, span };
    if (type === "unknown") throw refusal(variable, "it has no EXACT statement", `add EXACT ${name} "…"`);
    if (type === "transient" || type === "newtient") {
      throw refusal(variable, `it is a ${type}`, "write time derivatives with ddt, under TIME_OPTIONS");
    }
    if (value.kind === "perRegion" && centring !== "cell") {
      throw refusal(variable, "it is given region by region", "write it with faceif and facedelta");
    }
    return value;
  };

  const present = model.variables.filter(({ name }) => lowered.find(name));
  const used = new Set(present.filter(({ type }) => type === "equation").map(({ compoundName }) => compoundName));
  const converted = new Map<string, VariableDefinition>();
  for (const compoundName of used) {
    for (const variable of present.filter((candidate) => candidate.compoundName === compoundName)) {
      const value = formulaOf(variable);
      if (value.kind === "expression") for (const name of namesIn(parseExpression(value.source))) used.add(name);
      converted.set(variable.name, asFormula(variable, value));
    }
  }
  const compounds = model.compounds.flatMap((compound) => {
    const components = compound.components.map((component) => component && converted.get(component.name));
    const first = components.find(Boolean);
    if (!first) return [];
    return [
      { ...compound, components, type: first.type, centring: first.centring, region: first.region, options: unwritten },
    ];
  });
  const variables = present.flatMap(({ name }) => converted.get(name) ?? []);
  return { ...model, variables, compounds, probes: [], general: { ...model.general, checkUnits: false } };
}

const unwritten = { output: false, stepOutput: "off", input: false, elementData: "elementdata" } as const;

function asFormula(variable: VariableDefinition, value: VariableValue): VariableDefinition {
  const isGlobal = variable.centring === "none";
  return {
    ...variable,
    value,
    type: isGlobal && variable.type === "constant" ? "constant" : "local",
    centring: isGlobal ? "none" : "cell",
    region: isGlobal ? undefined : { name: "<allcells>", span: variable.span },
    options: { ...variable.options, component: unwritten, check: "none", derivative: true },
  };
}

function namesIn(expression: Expression): string[] {
  return expression.kind === "name" ? [expression.compoundName] : childrenOf(expression).flatMap(namesIn);
}

function refusal({ name, span }: VariableDefinition, reason: string, help: string): Error {
  const message = `the forcing for an exact solution cannot be derived through ${name}: ${reason}`;
  return inputError({ code: "exact/no-formula", span, message, help });
}
