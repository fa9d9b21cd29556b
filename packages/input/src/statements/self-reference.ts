import { inputError, type Warn } from "@arbalest/diagnostics";
import { checkGrowth } from "../limits.js";
import { MappedText } from "../text/mapped-text.js";
import { componentsOf, type ParsedName, parseName } from "../text/names.js";
import type { DraftValue } from "./draft.js";

/** The loosest operator outside brackets, as the shortest text that binds as loosely. */
type Outline = "a+a" | "a*a" | "a^a" | "a";

/** An expression with earlier ones pasted in. The parts are joined only at the end, so a long sum takes linear time. */
export class PastedText {
  readonly length: number;
  readonly outline: Outline;
  private joined?: MappedText;

  constructor(private readonly parts: readonly (MappedText | PastedText)[]) {
    this.length = parts.reduce((sum, part) => sum + (part instanceof PastedText ? part.length : part.text.length), 0);
    this.outline = outlineOf(parts.map((part) => (part instanceof PastedText ? part.outline : part.text)).join(""));
  }

  join(): MappedText {
    if (this.joined) return this.joined;
    const leaves: MappedText[] = [];
    const waiting: (MappedText | PastedText)[] = [this];
    for (let part = waiting.pop(); part; part = waiting.pop()) {
      if (part instanceof MappedText) leaves.push(part);
      else for (const inner of part.parts.toReversed()) waiting.push(inner);
    }
    this.joined = MappedText.join(leaves);
    return this.joined;
  }
}

function outlineOf(text: string): Outline {
  const operands = text.replace(/<[^<>]*>|\d\.?[ed][+-]\d/gi, "a").replaceAll("**", "^");
  let outside = "";
  let depth = 0;
  for (const character of operands) {
    if ("([".includes(character)) depth++;
    else if (")]".includes(character)) outside += --depth === 0 ? "a" : "";
    else if (depth === 0 && character.trim()) outside += character;
  }
  if (/[\w.][+-]/.test(outside)) return "a+a";
  if (/[*/]|^-/.test(outside)) return "a*a";
  return outside.includes("^") ? "a^a" : "a";
}

/** What the statement being read replaces. */
export interface Redefinition {
  /** Perhaps with colons. */
  readonly name: ParsedName;
  /** The previous value of one of its components, with any number already multiplied. */
  previous(component: string): DraftValue | undefined;
  readonly warn: Warn;
}

/** Puts the previous expression wherever the new one names the variable being defined. */
export function pasteSelfReferences(text: MappedText, redefinition: Redefinition): PastedText {
  const { compoundName, l } = redefinition.name;
  const own = new Set(componentsOf(redefinition.name).map(({ name }) => name.name));
  const parts: (MappedText | PastedText)[] = [];
  let from = 0;
  for (const { 0: written, index } of text.text.matchAll(/<[^<>]+>/g)) {
    const used = parseName(written);
    if (used.compoundName !== compoundName || used.l.length !== l.length) continue;
    if (!componentsOf(used).some(({ name }) => own.has(name.name))) continue;
    const end = index + written.length;
    const pasted = previousText(used, own, text.slice(index, end), redefinition);
    warnOfLooseBinding(pasted, text, index, end, redefinition.warn);
    parts.push(text.slice(from, index), pasted);
    from = end;
  }
  const result = new PastedText([...parts, text.slice(from)]);
  if (parts.length > 0)
    checkGrowth(result.length, `pasting in the previous ${redefinition.name.name}`, () => text.span);
  return result;
}

function previousText(used: ParsedName, own: Set<string>, place: MappedText, redefinition: Redefinition): PastedText {
  const compose = (...parts: (string | PastedText)[]): PastedText =>
    new PastedText(parts.map((part) => (typeof part === "string" ? place.standIn(part) : part)));
  const components = componentsOf(used);
  const values = components.map(({ name }) => (own.has(name.name) ? redefinition.previous(name.name) : undefined));

  const scalarText = (name: string, value: DraftValue | undefined): PastedText => {
    if (!own.has(name)) return compose(name);
    if (value?.kind === "number") return compose(`(${value.value})`);
    if (value?.kind === "expression") {
      const whole = value.pick.length > 0 && !isZero(value.text);
      return whole ? compose("component(", value.text, `,${value.pick.join(",")})`) : value.text;
    }
    if (value) refuse(place, `${used.name} was given a number for each region, so it has no expression to paste in`);
    redefinition.warn({
      code: "input/nothing-to-paste",
      span: place.span,
      message: `${used.name} has no earlier expression, so here its own name stands for 0`,
      help: "a name in its own expression means the previous text; the previous step's value is <name[r=1]>",
    });
    return compose("0");
  };

  const [first] = values;
  if (components.length === 1) return scalarText(used.name, first);
  const fromOneStatement = values.every(
    (value, k) =>
      first?.kind === "expression" &&
      value?.kind === "expression" &&
      value.text === first.text &&
      value.pick.join() === components[k].pick.join(),
  );
  if (fromOneStatement && first?.kind === "expression" && !isZero(first.text)) return compose("(", first.text, ")");
  if (components.length > 9) refuse(place, `${used.name} has rank 3, and was not last defined as a whole`);
  const entries = components.flatMap(({ name }, k) => [k === 0 ? "" : ",", scalarText(name.name, values[k])]);
  return compose(components.length === 3 ? "vector(" : "tensor(", ...entries, ")");
}

/** A literal 0 fits any rank, but has no components to pick. */
function isZero(text: PastedText): boolean {
  return text.length < 16 && /^\s*0\.?0*([ed]0)?\s*$/i.test(text.join().text);
}

function refuse(place: MappedText, message: string): never {
  throw inputError({ code: "input/cannot-paste", span: place.span, message, help: "use a variable of another name" });
}

function warnOfLooseBinding({ outline }: PastedText, text: MappedText, start: number, end: number, warn: Warn): void {
  const reach = 40;
  const before = text.text.slice(Math.max(0, start - reach), start).trimEnd();
  const after = text.text.slice(end, end + reach).trimStart();
  const isBase = /^(\^|\*\*)/.test(after);
  const rebinds =
    (outline !== "a" && isBase) ||
    (outline === "a*a" && /([/^]|\*\*)$/.test(before)) ||
    (outline === "a+a" && (/[-*/^]$/.test(before) || /^[*/]/.test(after)));
  if (!rebinds) return;
  const name = text.text.slice(start, end);
  warn({
    code: "input/pasted-without-brackets",
    span: text.locate(start, end),
    message: `the previous expression of ${name} is pasted here without brackets, which changes its meaning`,
    help: `write (${name}) to use its value`,
  });
}
