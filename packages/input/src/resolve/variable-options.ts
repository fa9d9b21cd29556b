import { inputError, type Problem } from "@arbalest/diagnostics";
import {
  type ConditionAction,
  type ElementDataFormat,
  type FileOptions,
  type NameReference,
  type VariableCentring,
  type VariableOptions,
  type VariableType,
  variableTypes,
} from "../model/variable.js";
import type { Report } from "../report.js";
import type { Mutable } from "../statements/draft.js";
import type { HeldOption } from "../statements/option-lists.js";
import { parseName } from "../text/names.js";
import {
  expectNoValue,
  logicalValue,
  type NumberRange,
  numberFrom,
  numberValue,
  type OptionItem,
  unknownOption,
  wholeNumber,
} from "../text/option-list.js";

/** What the options of one scalar set: its own, and those that it carries for its compound. */
interface Settings extends Mutable<VariableOptions> {
  component: Mutable<FileOptions>;
  compound: Partial<Mutable<FileOptions>>;
}

interface Rule {
  readonly types: readonly VariableType[];
  readonly cellsOnly?: boolean;
  /** On another type it is an error, not a warning. */
  readonly strict?: boolean;
  apply(settings: Settings, item: OptionItem): void;
}

const allBut = (...excluded: VariableType[]): VariableType[] =>
  variableTypes.filter((type) => !excluded.includes(type));
const differentiated: VariableType[] = ["derived", "equation", "local"];
const scaled: VariableType[] = ["unknown", "equation"];
const dataFormats: ElementDataFormat[] = ["elementdata", "elementnodedata", "elementnodelimiteddata"];
const actions: ConditionAction[] = [
  "stop",
  "error",
  "output",
  "convergence",
  "bell",
  "timesteprewind",
  "newtsteprewind",
];

function bare(types: readonly VariableType[], apply: (settings: Settings) => void): Rule {
  return {
    types,
    apply(settings, item) {
      expectNoValue(item);
      apply(settings);
    },
  };
}

function sets(types: readonly VariableType[], values: Partial<VariableOptions>): Rule {
  return bare(types, (settings) => Object.assign(settings, values));
}

function valued(types: readonly VariableType[], read: (item: OptionItem) => Partial<VariableOptions>): Rule {
  return { types, apply: (settings, item) => Object.assign(settings, read(item)) };
}

/** Each option about files exists plain, with `compound` and with `component` in front, after any `no`. */
function fileRules(): [string, Rule][] {
  const stored = allBut("newtient", "condition", "local");
  const rows: [string, Partial<FileOptions>, readonly VariableType[]][] = [
    ["output", { output: true }, variableTypes],
    ["nooutput", { output: false }, variableTypes],
    ["stepoutput", { stepOutput: "update" }, variableTypes],
    ["stepoutputnoupdate", { stepOutput: "noupdate" }, variableTypes],
    ["nostepoutput", { stepOutput: "off" }, variableTypes],
    ["input", { input: true }, stored],
    ["noinput", { input: false }, stored],
    ...dataFormats.map((format): (typeof rows)[number] => [format, { elementData: format }, variableTypes]),
  ];
  return ["", "compound", "component"].flatMap((prefix) =>
    rows.map(([name, values, types]): [string, Rule] => {
      const rule = bare(types, (settings) =>
        Object.assign(settings[prefix === "component" ? prefix : "compound"], values),
      );
      return [name.replace(/^(no)?/, `$1${prefix}`), { ...rule, cellsOnly: "elementData" in values }];
    }),
  );
}

/** A limit on the Newton steps in which something is updated. A negative or missing number clears it. */
export function newtonStepLimit(item: OptionItem): number | undefined {
  const step = item.value ? numberValue(item, wholeNumber) : -1;
  return step < 0 ? undefined : step;
}

function numberOrName(item: OptionItem, range: NumberRange): number | NameReference {
  return /^<[^<>]+>$/.test(item.value ?? "")
    ? { name: parseName(item.value ?? "").name, span: item.span }
    : numberValue(item, range);
}

function magnitude(item: OptionItem): VariableOptions["magnitude"] {
  const value = numberOrName(item, { text: "a number other than 0, or a <constant>", holds: (number) => number !== 0 });
  return typeof value === "number" && value < 0 ? undefined : value;
}

const rules: ReadonlyMap<string, Rule> = new Map([
  ...fileRules(),
  ["derivative", sets(differentiated, { derivative: true })],
  ["deriv", sets(differentiated, { derivative: true })],
  ["noderivative", sets(differentiated, { derivative: false })],
  ["noderiv", sets(differentiated, { derivative: false })],
  ["positive", sets(["unknown", ...differentiated], { check: "positive" })],
  ["negative", sets(["unknown", ...differentiated], { check: "negative" })],
  ["nocheck", sets(["unknown", ...differentiated], { check: "none" })],
  ["magnitude", valued(scaled, (item) => ({ magnitude: magnitude(item) }))],
  ["dynamicmagnitude", sets(scaled, { dynamicMagnitude: true })],
  ["nodynamicmagnitude", sets(scaled, { dynamicMagnitude: false })],
  ["staticmagnitude", sets(scaled, { dynamicMagnitude: false })],
  [
    "dynamicmagnitudemultiplier",
    valued(scaled, (item) => ({ dynamicMagnitudeMultiplier: numberValue(item, numberFrom(1)) })),
  ],
  [
    "newtstepmin",
    { ...valued(["derived", "equation"], (item) => ({ newtStepMin: newtonStepLimit(item) })), strict: true },
  ],
  [
    "newtstepmax",
    { ...valued(["derived", "equation"], (item) => ({ newtStepMax: newtonStepLimit(item) })), strict: true },
  ],
  ["timesteprewind", valued(allBut("local"), (item) => ({ timestepRewind: logicalValue(item) }))],
  ["notimesteprewind", sets(allBut("local"), { timestepRewind: false })],
  [
    "timesteprewindmultiplier",
    valued(allBut("local"), (item) => ({
      timestepRewindMultiplier: numberOrName(item, { text: "a number or a <variable>", holds: () => true }),
    })),
  ],
  // Newton steps are never rewound, in arb either.
  ["newtsteprewind", { types: allBut("local"), apply: (_, item) => logicalValue(item) }],
  ["nonewtsteprewind", sets(allBut("local"), {})],
  ...actions.map((action): [string, Rule] => [
    `${action}condition`,
    bare(["condition"], (settings) => {
      if (!settings.conditions.includes(action)) settings.conditions = [...settings.conditions, action];
    }),
  ]),
]);

export function isVariableOption(name: string): boolean {
  return rules.has(name);
}

/** Applies a variable's options from left to right, over the defaults of its type. */
export function resolveVariableOptions(
  variable: { readonly name: string; readonly type: VariableType; readonly centring: VariableCentring },
  items: readonly HeldOption[],
  report: Report,
): { own: VariableOptions; compound: Partial<FileOptions> } {
  const { name, type, centring } = variable;
  const settings: Settings = {
    compound: {},
    component: { output: false, stepOutput: "off", input: false, elementData: "elementdata" },
    derivative: true,
    check: "none",
    dynamicMagnitude: type === "equation",
    dynamicMagnitudeMultiplier: type === "equation" ? 1.1 : 2,
    timestepRewind: type === "unknown" || type === "transient" || type === "newtient",
    timestepRewindMultiplier: 1,
    conditions: [],
  };
  for (const item of items) {
    report.attempt(() => {
      const rule = rules.get(item.name);
      if (!rule) throw inputError(unknownVariableOption(item, name));
      const suitsType = rule.types.includes(type);
      if (suitsType && (centring === "cell" || !rule.cellsOnly)) return rule.apply(settings, item);
      if (item.fromList) return;
      const kind = suitsType ? `${centring} variable` : type;
      const problem = {
        code: "input/unsuited-option",
        span: item.span,
        message: `the option ${item.written} does not apply to the ${kind} ${name}`,
        help: `it is for ${suitsType ? "cell variables" : `these types: ${rule.types.join(", ")}`}`,
      };
      if (rule.strict) throw inputError(problem);
      report.warn(problem);
    });
  }
  const { compound, ...own } = settings;
  return { own, compound };
}

function unknownVariableOption(item: OptionItem, name: string): Problem {
  const problem = unknownOption(item, name, rules.keys());
  if (problem.help?.startsWith("did you mean")) return problem;
  return {
    ...problem,
    help: "an expression needs quotes; usual options are output, stepoutput, magnitude= and positive",
  };
}
