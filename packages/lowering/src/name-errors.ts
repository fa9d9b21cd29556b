import { type ArbalestError, closestName, inputError } from "@arbalest/diagnostics";
import { type Expression, indexedName, type NameExpression, spanOf, textOf } from "@arbalest/expression";
import type { Centring } from "@arbalest/mesh";
import type { Environment } from "./environment.js";
import { isRelativeRegion } from "./operators/relative-regions.js";

/** A name or operator as the user wrote it, without any arguments. */
export function quoted(expression: Expression): string {
  if (expression.kind !== "call") return textOf(expression);
  const options = expression.options.map(textOf).join(",");
  return options ? `${expression.name}[${options}]` : expression.name;
}

function helpForUnknown(name: NameExpression, { regions, variables, vocabulary }: Environment): string {
  if (isRelativeRegion(name) || regions.find(name.name)) {
    return `${name.name} is a region: celldelta or facedelta tests for it, and a sum or max can visit it`;
  }
  if (name.r > 0 && variables.compound(name.baseName)) {
    return `each time level is a variable of its own: define ${name.compoundName} as a TRANSIENT`;
  }
  if (name.name === "<time>" || name.name === "<timestepsize>") return "it exists only in a run with TIME_OPTIONS";
  const known = [...Array.from(variables.compoundList(), ({ baseName }) => baseName), ...vocabulary.builtInNames()];
  const guess = closestName(name.baseName, known);
  if (guess === name.baseName) return "it is defined only with another r";
  return guess ? `did you mean ${indexedName(guess, name.l, name.r).name}?` : "define it, or check its spelling";
}

export function unknownName(name: NameExpression, environment: Environment): ArbalestError {
  return inputError({
    code: "expression/unknown-name",
    span: spanOf(name),
    message: `no variable is named ${textOf(name)}`,
    help: helpForUnknown(name, environment),
  });
}

export function needsElement(expression: Expression, centring: Centring): ArbalestError {
  return inputError({
    code: "expression/needs-element",
    span: spanOf(expression),
    message: `${quoted(expression)} has a value at each ${centring}, but a single number is needed here`,
    help: `start the statement with ${centring.toUpperCase()}_, or reduce it over a region with ${centring}sum`,
  });
}
