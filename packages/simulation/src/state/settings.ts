import { type Field, fieldsRead } from "@arbalest/compiler";
import { closestName, inputError } from "@arbalest/diagnostics";
import { type Model, parseName, type VariableDefinition } from "@arbalest/input";
import { formulasOf, isAssignment, isRegionUpdate, type Pass } from "../setup/program.js";
import type { Setup } from "../setup/set-up.js";

/** `<name>` in normal form, whether or not it was given with its brackets. */
export function normalName(name: string): string {
  return parseName(name.startsWith("<") ? name : `<${name}>`).name;
}

export function unknownName(name: string, kind: string, known: readonly string[]): Error {
  const guess = closestName(name, known);
  return inputError({
    code: "run/unknown-name",
    message: `no ${kind} is named ${name}`,
    help: guess ? `did you mean ${guess}?` : `the names are ${known.slice(0, 20).join(", ") || "none"}`,
  });
}

/** The field of a constant whose value may be replaced while the run exists. */
export function settableConstant({ model, lowered }: Setup, name: string, value: number): Field {
  const constants = lowered.variables.filter(({ definition }) => definition.type === "constant");
  const constant = constants.find(({ definition }) => definition.name === name);
  if (!constant)
    throw unknownName(
      name,
      "constant",
      constants.map(({ definition }) => definition.name),
    );
  const { span } = constant.definition;
  if (!Number.isFinite(value))
    throw inputError({ code: "run/bad-setting", span, message: `${name} cannot be set to ${value}` });
  if (mayBeExpanded(model, constant.definition)) {
    throw inputError({
      code: "run/constant-expanded",
      span,
      message: `${name} cannot be changed now, because its expression is part of an earlier constant's`,
      help: "define it before the constants that use it, or as a bare number",
    });
  }
  return constant.field;
}

/** A constant that refers to a later one takes its expression rather than its stored value. */
function mayBeExpanded({ variables }: Model, constant: VariableDefinition): boolean {
  if (constant.value.kind !== "expression") return false;
  const reached = new Set(
    variables.filter(({ type, position }) => type === "constant" && position < constant.position),
  );
  for (const { value, initial } of reached) {
    const text = [value, initial].map((part) => (part?.kind === "expression" ? part.source.text : "")).join();
    const isMentioned = ({ baseName }: VariableDefinition): boolean =>
      text.includes(baseName) || text.includes(`${baseName.slice(0, -1)}[`);
    for (const variable of variables.filter(isMentioned)) reached.add(variable);
  }
  return reached.has(constant);
}

/** The part of the constants' pass that a change to one of them affects. */
export function constantsAffected({ program }: Setup, changed: Field): Pass {
  if (program.constants.some(isRegionUpdate)) return program.constants;
  const affected = new Set([changed]);
  return program.constants.filter(isAssignment).filter((constant) => {
    const reads = formulasOf([constant]).flatMap(({ term }) => fieldsRead(term));
    if (reads.some((field) => affected.has(field))) affected.add(constant.formula.target);
    return affected.has(constant.formula.target);
  });
}
