import { inputError } from "@arbalest/diagnostics";
import { checkGrowth } from "../limits.js";
import { affixed, affixSearch, applyAction } from "../reader/actions.js";
import { splitList } from "../reader/index-strings.js";
import type { Reading } from "../reader/reading.js";
import type { Scope, StringEntry } from "../reader/string-table.js";
import { setTransientStrings } from "../reader/system-strings.js";
import type { MappedText } from "../text/mapped-text.js";
import { normaliseRegionName, parseName } from "../text/names.js";
import { isSystemRegion, isSystemVariable } from "../text/system-names.js";
import { isTrue } from "./simple-block.js";

/** One call from a block. Undefined arguments have become empty. */
export interface PerlCall {
  readonly name: string;
  readonly args: readonly string[];
  readonly block: MappedText;
  readonly reading: Reading;
}

const scopes = ["global", "local", "nolocal"] as const;
const listForms = ["list", "commaseparatedlist", "spaceseparatedlist", "variablelist", "regionlist"];
const countForms = ["count", "commaseparatedcount", "spaceseparatedcount"];

/** The functions that Perl blocks may call, whether we evaluate the block or Perl does. */
export const perlFunctions: Readonly<Record<string, (call: PerlCall) => string | string[]>> = {
  string_set: stringSet,
  string_eval: stringEval,
  string_delete: stringDelete,
  string_test(call) {
    const options = readOptions(call, call.args[2], [...scopes, "text"]);
    return digit(storedValue(call, new Set([...options, "checkexists"])) === (call.args[1] ?? ""));
  },
  string_examine: (call) => digit(find(call, call.args[0], readOptions(call, call.args[1], scopes)) !== undefined),
  string_option(call) {
    const options = readOptions(call, call.args[1], [...scopes, "replace", "noreplace"]);
    const entry = find(call, call.args[0], options);
    if (entry && (options.has("replace") || options.has("noreplace"))) entry.applied = !options.has("noreplace");
    return "";
  },
  string_debug: ({ reading }) =>
    reading.strings
      .all()
      .map(
        ({ depth, search, value, applied }) => `block ${depth}: ${search} = ${value}${applied ? "" : " (noreplace)"}\n`,
      )
      .join(""),
  string_set_transient_simulation({ reading, args }) {
    setTransientStrings(reading.strings, isTrue(args[0]));
    return "";
  },
  arb_defined: arbDefined,
  vector_expand: (call) => expand(call, call.args, "$l", listItems(call, "<<dimensions>>")),
  tensor_expand(call) {
    const dimensions = listItems(call, "<<dimensions>>");
    const row = expand(call, call.args, "$l2", dimensions);
    return expand(call, [row.slice(0, -1)], "$l1", dimensions);
  },
  list_expand: (call) => expand(call, call.args.slice(1), "$item", listItems(call, call.args[0])),
  empty: ({ args }) => digit(!args[0]),
  nonempty: ({ args }) => digit(Boolean(args[0])),
  error_stop({ args, block }) {
    throw inputError({
      code: "input/error-statement",
      span: block.span,
      message: args[0] || "the input calls error_stop",
    });
  },
};

const digit = (holds: boolean): string => (holds ? "1" : "0");

function refuse({ name, block }: PerlCall, cause: string): never {
  throw inputError({ code: "perl/bad-call", span: block.span, message: `${name}: ${cause}` });
}

function readOptions(call: PerlCall, text: string | undefined, known: readonly string[]): Set<string> {
  const options = new Set(splitList(text?.toLowerCase() ?? "", "comma"));
  for (const option of options) {
    if (known.includes(option)) continue;
    const message = `${call.name} has no option ${option}, so it is ignored`;
    const help = `its options are ${known.join(", ")}`;
    call.reading.report.warn({ code: "perl/unknown-option", span: call.block.span, message, help });
  }
  return options;
}

function find(call: PerlCall, search: string | undefined, options: ReadonlySet<string>): StringEntry | undefined {
  const scope: Scope = scopes.find((candidate) => options.has(candidate)) ?? "any";
  return call.reading.strings.find(search ?? "", scope);
}

function storedValue(call: PerlCall, options: ReadonlySet<string>): string {
  const [search = ""] = call.args;
  if (options.has("text")) return call.reading.strings.apply(call.block.standIn(search)).text;
  const entry = find(call, search, options);
  if (!entry && options.has("checkexists")) refuse(call, `the string ${search} is not set`);
  return entry?.value ?? "";
}

function stringEval(call: PerlCall): string | string[] {
  const options = readOptions(call, call.args[1], [...scopes, "checkexists", "text", ...listForms, ...countForms]);
  const value = storedValue(call, options);
  const form = [...listForms, ...countForms].find((candidate) => options.has(candidate));
  if (!form) return value;
  const items = splitList(value, /^(space|variable|region)/.test(form) ? "blank" : "comma");
  return countForms.includes(form) ? String(items.length) : items;
}

function stringSet(call: PerlCall): string {
  const { args, reading, block } = call;
  const hasOptions = args.length > 1 && args.length % 2 === 1;
  const known = ["global", "local", "default", "substitute", "suffix", "prefix", "replace", "noreplace"];
  const options = readOptions(call, hasOptions ? args.at(-1) : "", known);
  if (options.has("substitute") && (options.has("global") || options.has("default"))) {
    refuse(call, "substitute cannot be combined with global or default");
  }
  const verb = (["substitute", "default"] as const).find((candidate) => options.has(candidate)) ?? "replace";
  const side = (["suffix", "prefix"] as const).find((candidate) => options.has(candidate));
  for (let k = 0; k < args.length - Number(hasOptions); k += 2) {
    const [name, given = ""] = [args[k], args[k + 1]];
    checkGrowth(given.length, call.name, () => block.span);
    const [search, value] = side ? [affixSearch(name), affixed(name, given, side)] : [name, given];
    const target = options.has("global") ? "global" : "local";
    const entry = applyAction({ verb, search, value, span: block.span }, reading.strings, target, reading.report.warn);
    if (entry) entry.applied = !options.has("noreplace");
  }
  return "";
}

function stringDelete(call: PerlCall): string {
  const { args, reading, block } = call;
  const options = readOptions(call, args.length > 1 ? args.at(-1) : "", [...scopes, "suffix", "prefix"]);
  for (const name of args.length > 1 ? args.slice(0, -1) : args) {
    const search = options.has("suffix") || options.has("prefix") ? affixSearch(name) : name;
    const entry = find(call, search, options);
    const message = `there is no string ${search} to cancel`;
    if (entry) reading.strings.delete(entry);
    else reading.report.warn({ code: "input/cancel-unknown", span: block.span, message });
  }
  return "";
}

function arbDefined(call: PerlCall): string {
  const options = readOptions(call, call.args[1], ["variable", "region"]);
  const written = (call.args[0] ?? "").trim();
  const { variables, regions } = call.reading.draft;
  const sought = (kind: string): boolean => options.size === 0 || options.has(kind);
  const [variable, region] = [parseName(written).name, normaliseRegionName(written)];
  if (sought("variable") && (variables.has(variable) || isSystemVariable(variable))) return "VARIABLE";
  if (sought("region") && (regions.has(region) || isSystemRegion(region))) return "REGION";
  return "0";
}

function listItems(call: PerlCall, list: string | undefined): string[] {
  const entry = call.reading.strings.find(list ?? "") ?? refuse(call, `the list ${list} is not set`);
  return splitList(entry.value, "comma");
}

/** All the lines once for each value, each ending in a newline. */
function expand(call: PerlCall, lines: readonly string[], placeholder: string, values: readonly string[]): string {
  const pieces = lines
    .map((line) => `${line}\n`)
    .join("")
    .split(placeholder);
  const fixedLength = pieces.join("").length;
  const length = values.reduce((sum, value) => sum + fixedLength + (pieces.length - 1) * value.length, 0);
  checkGrowth(length, call.name, () => call.block.span);
  return values.map((value) => pieces.join(value)).join("");
}
