import { closestName, inputError } from "@arbalest/diagnostics";
import type { FileOptions, NameReference, VariableDefinition, VariableType, VariableValue } from "../model/variable.js";
import type { Report } from "../report.js";
import type { Draft, DraftValue, VariableDraft } from "../statements/draft.js";
import { hasInitialValue } from "../statements/variables.js";
import { isSystemVariable } from "../text/system-names.js";
import { checkCentring, checkRegionIsStatic, checkStringsAreSet, warnOfEmptyRegion } from "./checks.js";
import { resolveVariableOptions } from "./variable-options.js";

/** A variable, with what its compound needs to know of it. */
export interface ResolvedVariable {
  readonly definition: VariableDefinition;
  readonly compoundOptions: Partial<FileOptions>;
  readonly multiplier: string;
}

export function resolveVariables(draft: Draft, report: Report): ResolvedVariable[] {
  return [...draft.variables.values()].flatMap((variable) => {
    if (report.full || draft.faulty.has(variable.name.compoundName)) return [];
    return report.attempt(() => resolveVariable(variable, draft, report)) ?? [];
  });
}

function resolveVariable(variable: VariableDraft, draft: Draft, report: Report): ResolvedVariable {
  const { type = refuseUntyped(variable, draft), centring = "none", units, position, fromWhole, span } = variable;
  const { name, baseName, compoundName, r } = variable.name;
  const options = resolveVariableOptions({ name, type, centring }, variable.options.items(), report);
  const value = finalValue(variable.value ?? missingValue(variable, type), variable, draft);
  let initial: VariableValue | undefined;
  if (typeof variable.initial === "object") initial = finalValue(variable.initial, variable, draft);
  else if (type === "transient" && r === 0 && !variable.initial) initial = { kind: "number", value: 0, span };
  else if (hasInitialValue(type)) initial = value;

  if (type === "condition" && options.own.conditions.length === 0) {
    throw inputError({
      code: "input/condition-without-action",
      span,
      message: `the condition ${name} has no action`,
      help: "add an option such as stopcondition, outputcondition or errorcondition",
    });
  }
  checkReference(options.own.magnitude, "constant", draft);
  checkReference(options.own.timestepRewindMultiplier, "variable", draft);
  if (isSystemVariable(name)) {
    report.warn({
      code: "input/hides-system-variable",
      span,
      message: `this ${name} hides the system variable ${baseName}`,
    });
  }

  if (type === "constant") warnOfEmptyRegion(variable, draft, report);

  const l = variable.name.l.map(Number);
  const region = finalRegion(variable, type, draft);
  return {
    definition: {
      name,
      baseName,
      compoundName,
      l,
      r,
      type,
      centring,
      region,
      ...(units === "?" ? { hasOpenUnits: true } : { units }),
      value,
      initial,
      options: options.own,
      fromWhole,
      position,
      span,
    },
    compoundOptions: options.compound,
    multiplier: variable.multiplier?.text ?? "1",
  };
}

function refuseUntyped({ name: { name }, span }: VariableDraft, draft: Draft): never {
  const typed = [...draft.variables].flatMap(([other, { type }]) => (type ? [other] : []));
  const guess = closestName(name, typed);
  throw inputError({
    code: "input/no-type",
    span,
    message: `${name} is never given a type`,
    help: guess
      ? `did you mean ${guess}?`
      : "VARIABLE only changes a variable: define it with CONSTANT, DERIVED or the like",
  });
}

function missingValue({ name, span }: VariableDraft, type: VariableType): DraftValue {
  if (type === "unknown") return { kind: "number", value: 1, span };
  throw inputError({
    code: "input/no-value",
    span,
    message: `the ${type} ${name.name} has no ${type === "constant" ? "value" : "expression"}`,
    help: `give it ${type === "constant" ? "a number or " : ""}an expression in quotes`,
  });
}

function finalValue(value: DraftValue, variable: VariableDraft, draft: Draft): VariableValue {
  if (value.kind === "expression") {
    return { kind: "expression", source: checkStringsAreSet(value.text.join()), pick: value.pick };
  }
  const multiplier = variable.type === "constant" ? (variable.multiplier?.value ?? 1) : 1;
  if (value.kind === "number") return { ...value, value: value.value * multiplier };
  const user = `${variable.name.name} (at ${value.span.file}:${value.span.line})`;
  for (const { region } of value.entries) {
    checkCentring(region, user, variable.centring ?? "none", draft);
    checkRegionIsStatic(region, `each number of ${user}`, draft);
  }
  return { ...value, entries: value.entries.map((entry) => ({ ...entry, value: entry.value * multiplier })) };
}

function finalRegion(variable: VariableDraft, type: VariableType, draft: Draft): NameReference | undefined {
  const { centring = "none", region, span } = variable;
  if (region) checkCentring(region, variable.name.name, centring, draft);
  if (region && (type === "unknown" || type === "equation"))
    checkRegionIsStatic(region, `the ${type} ${variable.name.name}`, draft);
  if (region || centring === "none") return region;
  if (type === "equation" && centring !== "node")
    return { name: centring === "cell" ? "<domain>" : "<boundaries>", span };
  return { name: `<all${centring}s>`, span };
}

/** Checks the name in an option such as `magnitude=<c>`. */
function checkReference(
  reference: number | NameReference | undefined,
  wanted: "constant" | "variable",
  draft: Draft,
): void {
  if (typeof reference !== "object" || draft.faulty.has(reference.name)) return;
  const target = draft.variables.get(reference.name);
  if (target && (target.centring ?? "none") === "none" && (wanted === "variable" || target.type === "constant")) return;
  const fault = target ? "not one" : "not defined";
  const guess = target ? undefined : closestName(reference.name, draft.variables.keys());
  throw inputError({
    code: "input/option-value",
    span: reference.span,
    message: `this option needs a number or a none-centred ${wanted}, and ${reference.name} is ${fault}`,
    help: guess && `did you mean ${guess}?`,
  });
}
