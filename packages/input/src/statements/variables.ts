import { inputError, type Span } from "@arbalest/diagnostics";
import type { Centring } from "@arbalest/mesh";
import { type NameReference, type VariableCentring, type VariableType, variableTypes } from "../model/variable.js";
import type { Cursor } from "../text/cursor.js";
import type { MappedText } from "../text/mapped-text.js";
import { componentsOf, type ParsedName } from "../text/names.js";
import { numberAdvice, parseNumber } from "../text/numbers.js";
import { type OptionItem, readOptionList } from "../text/option-list.js";
import type { DraftValue, VariableDraft } from "./draft.js";
import { OptionHistory } from "./option-lists.js";
import { type PastedText, pasteSelfReferences } from "./self-reference.js";
import {
  type Statement,
  type StatementKind,
  takeCancel,
  takeDefinedName,
  takeExpression,
  takeOn,
  takeRegion,
  takeRegions,
} from "./statement.js";

const oldTypes: Readonly<Record<string, VariableType>> = {
  independent: "unknown",
  field: "unknown",
  dependent: "derived",
};
const typeWords = [...variableTypes, "variable", "region_constant"].map((type) => type.toUpperCase());

export const variableStatements: readonly StatementKind[] = [
  {
    pattern: new RegExp(
      `^(?:(?<centring>CELL|FACE|NODE|NONE)_)?(?<type>${typeWords.join("|")}|INDEPENDENT|FIELD|DEPENDENT)$`,
    ),
    spellings: ["", "CELL_", "FACE_", "NODE_", "NONE_"].flatMap((prefix) => typeWords.map((type) => prefix + type)),
    read: readVariable,
  },
  {
    pattern: /^(?:(?<centring>CELL|FACE|NODE)_)?REGION_LIST$/,
    spellings: ["REGION_LIST", "CELL_REGION_LIST", "FACE_REGION_LIST", "NODE_REGION_LIST"],
    read({ cursor, parts, reading }) {
      const regions = takeRegions(cursor);
      if (regions.length === 0 || !cursor.atEnd) cursor.expected("the <name> of a region");
      reading.draft.regionList = { centring: parts.centring as Centring | undefined, regions };
    },
  },
];

/** The parts that one statement has. */
interface Parts {
  readonly name: ParsedName & { readonly span: Span };
  readonly type?: VariableType;
  readonly centring?: VariableCentring;
  readonly units?: string;
  readonly multiplier?: VariableDraft["multiplier"];
  readonly numbers?: DraftValue;
  readonly update?: MappedText;
  readonly initial?: MappedText;
  readonly region?: NameReference;
  readonly options: readonly OptionItem[];
}

export function hasInitialValue(type: string | undefined): boolean {
  return type === "transient" || type === "newtient";
}

function readVariable(statement: Statement): void {
  const { draft, report } = statement.reading;
  const name = takeDefinedName(statement);
  const components = componentsOf(name);
  if (takeCancel(statement.cursor)) {
    if (components.filter((component) => draft.variables.delete(component.name.name)).length > 0) return;
    report.warn({
      code: "input/cancel-unknown",
      span: name.span,
      message: `there is no variable ${name.name} to cancel`,
    });
    return;
  }
  const parts = readParts(statement, name, draft.variables.get(components[0].name.name));

  const paste = (text: MappedText | undefined, which: "value" | "initial"): PastedText | undefined => {
    if (!text?.text.trim()) return undefined;
    const previous = (component: string): DraftValue | undefined =>
      previousValue(draft.variables.get(component), which);
    return pasteSelfReferences(text, { name, previous, warn: report.warn });
  };
  const [update, initial] = [paste(parts.update, "value"), paste(parts.initial, "initial")];

  for (const { name: scalar, pick } of components) {
    const variable = draft.variables.get(scalar.name) ?? {
      name: scalar,
      position: draft.nextPosition(),
      span: name.span,
      fromWhole: pick.length > 0,
      options: new OptionHistory(),
    };
    draft.variables.set(scalar.name, variable);
    merge(variable, parts);
    if (update) variable.value = { kind: "expression", text: update, pick };
    if (parts.initial) variable.initial = initial ? { kind: "expression", text: initial, pick } : "update";
    const subject = { centring: variable.centring ?? "none", type: variable.type, entity: "variable" };
    draft.optionLists.applyTo(variable.options, subject, parts.options);
  }
}

function previousValue(variable: VariableDraft | undefined, which: "value" | "initial"): DraftValue | undefined {
  const value = variable?.[which];
  if (value === "update") return variable?.value;
  return value?.kind === "number" ? { ...value, value: value.value * (variable?.multiplier?.value ?? 1) } : value;
}

/** Changes only what the statement gives. */
function merge(variable: VariableDraft, parts: Parts): void {
  if (parts.type) {
    if (parts.type !== "constant" && variable.value?.kind !== "expression") variable.value = undefined;
    if (!hasInitialValue(parts.type)) variable.initial = undefined;
    variable.fromWhole = parts.name.l.includes(":") && (variable.fromWhole || !variable.type);
    variable.type = parts.type;
    variable.span = parts.name.span;
  }
  if (parts.centring) {
    if (variable.centring && variable.centring !== parts.centring) variable.region = undefined;
    variable.centring = parts.centring;
  }
  variable.units = parts.units ?? variable.units;
  variable.multiplier = parts.multiplier ?? variable.multiplier;
  variable.value = parts.numbers ?? variable.value;
  if (parts.region) variable.region = parts.region.name === "<none>" ? undefined : parts.region;
}

function readParts(statement: Statement, name: Parts["name"], existing: VariableDraft | undefined): Parts {
  const { cursor, parts } = statement;
  const perRegion = parts.type === "region_constant";
  const written = perRegion
    ? "constant"
    : (oldTypes[parts.type ?? ""] ?? variableTypes.find((type) => type === parts.type));
  const type = written ?? existing?.type;
  let centring = parts.centring as VariableCentring | undefined;

  const units = takeUnits(cursor);
  const magnitude = type === "unknown" ? takeOldMagnitude(statement, name) : undefined;
  let numbers: DraftValue | undefined;
  if (perRegion) numbers = takePerRegionNumbers(statement, name, centring ?? existing?.centring);
  else if (type === "constant") numbers = takeBareNumber(cursor, name);
  const first = numbers ? undefined : takeExpression(cursor);
  const second = first && hasInitialValue(type) ? takeExpression(cursor) : undefined;
  const region = takeOn(cursor)
    ? (takeRegion(cursor) ?? cursor.expected(`a <region> after ON for ${name.name}`))
    : undefined;
  if (!cursor.atEnd && !/^(,|[a-z_]\w*(,|=|$))/i.test(cursor.peek().text)) {
    refuseLeftOver(cursor, name.name, type, Boolean(first ?? numbers));
  }
  const options = [...(magnitude ? [magnitude] : []), ...readOptionList(cursor, name.name)];

  // In arb's older manual, a plain UNKNOWN is a cell field.
  const isField = magnitude || (region && region.name !== "<none>");
  if (written === "unknown" && !existing?.type && !existing?.centring && isField) centring ??= "cell";
  return {
    name,
    type: written,
    centring,
    ...units,
    numbers,
    update: second ?? first,
    initial: second && first,
    region,
    options,
  };
}

/** `[multiplier*units]`. If the text before `*` is not a number or a ratio, the whole is the units. */
export function takeUnits(cursor: Cursor): Pick<Parts, "units" | "multiplier"> {
  const bracket = cursor.take(/\[[^\]]*\]/y);
  if (!bracket) return {};
  const inside = bracket.text.slice(1, -1).trim();
  const star = inside.indexOf("*");
  if (star < 0) return { units: inside || undefined };
  const [text, units] = [inside.slice(0, star).trim(), inside.slice(star + 1).trim() || undefined];
  if (text === "") return { units };
  const [numerator, denominator = 1, ...surplus] = text.split("/").map((part) => parseNumber(part) ?? Number.NaN);
  const value = surplus.length > 0 ? Number.NaN : numerator / denominator;
  if (Number.isFinite(value)) return { units, multiplier: { text, value } };
  // Taking arithmetic such as 10^-3 for a label would silently drop the factor.
  if (!/^[\d\s.,+\-−^/()ed]*\d[\s.)]*$/i.test(text)) return { units: inside };
  throw inputError({
    code: "input/bad-multiplier",
    span: bracket.span,
    message: `the multiplier ${text} is not a number, or a ratio of two`,
    help: numberAdvice(text) ?? "write it as in [1e-3*m] or [1/60*min]",
  });
}

/** The older manual writes an unknown's magnitude as a number before its first guess. */
function takeOldMagnitude({ cursor, reading }: Statement, name: ParsedName): OptionItem | undefined {
  const number = cursor.number();
  if (!number) return undefined;
  if (!cursor.atQuote) {
    reading.report.warn({
      code: "input/number-is-magnitude",
      span: number.span,
      message: `this number is the magnitude of ${name.name}, not its first guess`,
      help: `put a first guess in quotes: "${number.value}"`,
    });
  }
  return { name: "magnitude", written: "magnitude", value: String(number.value), span: number.span };
}

function takeBareNumber(cursor: Cursor, name: ParsedName): DraftValue | undefined {
  const number = cursor.number();
  if (number && number.value !== 0 && name.l.includes(":")) {
    throw inputError({
      code: "input/number-for-tensor",
      span: number.span,
      message: `${name.name} has several components, but is given one number`,
      help: 'write "vector(a,b,c)" or "tensor(…)"; only 0 fits any rank',
    });
  }
  return number && { kind: "number", ...number };
}

function takePerRegionNumbers(statement: Statement, name: Parts["name"], centring = "none"): DraftValue {
  const { cursor, reading } = statement;
  const list = reading.draft.regionList;
  const refuse = (cause: string, help: string): never => {
    throw inputError({ code: "input/region-constant", span: name.span, message: `${name.name} ${cause}`, help });
  };
  if (!list) return refuse("has no list of regions", "put REGION_LIST <a> <b> … above it");
  if (centring === "none") refuse("needs a centring", "write CELL_, FACE_ or NODE_ before REGION_CONSTANT");
  if (list.centring && list.centring !== centring) {
    refuse(`is ${centring} centred, but the list is of ${list.centring} regions`, "give it a list of its own");
  }
  const values: number[] = [];
  for (let number = cursor.number(); number; number = cursor.number()) values.push(number.value);
  if (values.length !== list.regions.length) {
    refuse(
      `is given ${values.length} numbers for ${list.regions.length} regions`,
      numberAdvice(cursor.peek().text) ?? `give one for each of ${list.regions.map((region) => region.name).join(" ")}`,
    );
  }
  const entries = list.regions.map((region, k) => ({ region, value: values[k] }));
  return { kind: "perRegion", entries, span: name.span };
}

function refuseLeftOver(cursor: Cursor, name: string, type: VariableType | undefined, hasValue: boolean): never {
  const next = cursor.peek().text;
  if (next.startsWith("["))
    cursor.expected(`ON or options for ${name}`, "[units] come straight after the name, and end with ]");
  if (!hasValue) {
    const wanted = type === "constant" ? "a number or a quoted expression" : "a quoted expression";
    cursor.expected(`${wanted} for ${name}`, 'put the expression in quotes: "…"');
  }
  if (cursor.atQuote) cursor.expected(`ON or options for ${name}`, "only a TRANSIENT or NEWTIENT has two expressions");
  const help = next.startsWith("<") ? "a region follows the word ON" : "all of an expression must be inside its quotes";
  return cursor.expected(`ON or options for ${name}`, help);
}
