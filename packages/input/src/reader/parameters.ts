import { closestName, inputError, type Span } from "@arbalest/diagnostics";
import type { Cursor } from "../text/cursor.js";
import type { StringTable } from "./string-table.js";

/** `name=value` on an include. The region after `ON` is the argument `on`. */
export interface Argument {
  readonly name: string;
  readonly value: string;
  readonly span: Span;
}

/** For each time that the file is to be read, its arguments: once for each region after `ON`, or else just once. */
export function readArguments(cursor: Cursor, strings: StringTable): Argument[][] {
  const named: Argument[] = [];
  const regions: Argument[] = [];
  for (;;) {
    if (cursor.take(/on(?=[\s<]|$)/iy)) {
      regions.push(...takeRegions(cursor, strings));
      continue;
    }
    const key = cursor.take(/[a-z]\w*\s*=/iy);
    if (!key) break;
    const name = key.text.slice(0, -1).trim().toLowerCase();
    if (name === "on" || named.some((other) => other.name === name)) {
      const message = name === "on" ? "regions follow the word ON, with no =" : `${name} is given twice`;
      throw inputError({ code: "input/bad-argument", span: key.span, message });
    }
    const value = resolved(takeValue(cursor, name), strings);
    named.push({ name, value, span: key.span });
  }
  return regions.length === 0 ? [named] : regions.map((region) => [region, ...named]);
}

function takeRegions(cursor: Cursor, strings: StringTable): Argument[] {
  const regions: Argument[] = [];
  const pattern = /<(?:<<[^<>]+>>|[^<>])+>|<<[^<>]+>>/y;
  for (let word = cursor.take(pattern); word; word = cursor.take(pattern)) {
    const { span } = word;
    for (const [value] of resolved(word.text, strings).matchAll(/<+[^<>]+>+/g))
      regions.push({ name: "on", value, span });
  }
  return regions.length > 0 ? regions : cursor.expected("a <region> after ON");
}

/** Quoted text, or a run of non-blanks in which a `<name>` may have blanks. */
function takeValue(cursor: Cursor, name: string): string {
  const value = cursor.quoted() ?? cursor.take(/(?![a-z]\w*=)(?:<[^<>]*>|\S)+/iy);
  return value?.text ?? cursor.expected(`a value for ${name}`);
}

/** The caller's `<<strings>>` are put in at once, since the included file may have others of the same names. */
function resolved(text: string, strings: StringTable): string {
  return text.replace(/<<[^<>]+>>/g, (search) => strings.find(search)?.value ?? search);
}

/** The arguments with which one file is being read. */
export class Arguments {
  private bound = false;

  /** @param span the include statement */
  constructor(
    private readonly given: readonly Argument[],
    private readonly span: Span | undefined,
  ) {}

  /** Acts on `PARAMETERS a b=default …`, after which the cursor stands: sets `<<a>>`, `<<a.name>>` and so on. */
  bind(cursor: Cursor, strings: StringTable): true {
    const defaults = readParameters(cursor);
    this.bound = true;
    this.refuseOthers([...defaults.keys()]);
    for (const [name, fallback] of defaults) {
      const value = this.given.find((argument) => argument.name === name)?.value ?? fallback;
      if (value === undefined) {
        throw inputError({
          code: "input/missing-argument",
          span: this.span ?? cursor.line.span,
          message: `this include needs ${name === "on" ? "a region" : `a value for ${name}`}`,
          help: `add ${name === "on" ? "ON <region>" : `${name}=…`}`,
          notes: [describe([...defaults.keys()])],
        });
      }
      strings.set(`<<${name}>>`, value, "local");
      strings.set(`<<${name}.name>>`, /^<([^<>]+)>$/.exec(value)?.[1] ?? value, "local");
    }
    return true;
  }

  /** At the end of the file. */
  finish(): void {
    if (!this.bound) this.refuseOthers([]);
  }

  private refuseOthers(known: readonly string[]): void {
    const stranger = this.given.find(({ name }) => !known.includes(name));
    if (!stranger) return;
    const guess = closestName(stranger.name, known);
    throw inputError({
      code: "input/unknown-argument",
      span: stranger.span,
      message: `the included file takes no ${stranger.name === "on" ? "region" : `argument ${stranger.name}`}`,
      help: guess && `did you mean ${guess}?`,
      notes: [describe(known)],
    });
  }
}

function readParameters(cursor: Cursor): Map<string, string | undefined> {
  const defaults = new Map<string, string | undefined>();
  while (!cursor.atEnd) {
    const name = cursor.take(/[a-z]\w*/iy)?.text.toLowerCase() ?? cursor.expected("the name of a parameter");
    defaults.set(name, cursor.take(/=/y) && takeValue(cursor, name));
  }
  return defaults;
}

function describe(parameters: readonly string[]): string {
  if (parameters.length === 0) return "it has no PARAMETERS";
  return `it takes ${parameters.map((name) => (name === "on" ? "ON <region>" : `${name}=`)).join(", ")}`;
}
