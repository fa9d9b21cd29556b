import { inputError, type Span } from "@arbalest/diagnostics";
import type { NameReference } from "../model/variable.js";
import type { Reading } from "../reader/reading.js";
import type { Cursor } from "../text/cursor.js";
import type { MappedText } from "../text/mapped-text.js";
import { normaliseRegionName, type ParsedName, parseName } from "../text/names.js";
import { withPlainMinus } from "../text/numbers.js";

/** One statement, with the cursor after its keyword. */
export interface Statement {
  /** In capitals. */
  readonly keyword: string;
  /** The named groups of the keyword's pattern, in lower case. */
  readonly parts: Readonly<Record<string, string | undefined>>;
  /** Of the keyword. */
  readonly span: Span;
  readonly cursor: Cursor;
  readonly reading: Reading;
}

/** A row of the table of statements. */
export interface StatementKind {
  /** Matches the whole keyword, in capitals. */
  readonly pattern: RegExp;
  /** The usual spellings, to suggest for a misspelt keyword. */
  readonly spellings: readonly string[];
  read(statement: Statement): void;
}

/** The row of a statement that has one spelling. */
export function statementNamed(keyword: string, read: StatementKind["read"]): StatementKind {
  return { pattern: new RegExp(`^${keyword}$`), spellings: [keyword], read };
}

export function takeRegion(cursor: Cursor): NameReference | undefined {
  const written = cursor.name();
  return written && { name: normaliseRegionName(written.text), span: written.span };
}

export function takeRegions(cursor: Cursor): NameReference[] {
  const regions: NameReference[] = [];
  for (let region = takeRegion(cursor); region; region = takeRegion(cursor)) {
    regions.push(region);
    cursor.take(/,/y);
  }
  return regions;
}

/** Takes the word ON, if it comes next. */
export function takeOn(cursor: Cursor): boolean {
  return cursor.take(/on(?=[\s<]|$)/iy) !== undefined;
}

/** Takes the word CANCEL, if it is all that is left. */
export function takeCancel(cursor: Cursor): boolean {
  return cursor.take(/cancel$/iy) !== undefined;
}

/** The name that a statement defines. */
export function takeDefinedName({ cursor, keyword }: Statement): ParsedName & { readonly span: Span } {
  const written = cursor.name() ?? cursor.expected(`a <name> after ${keyword}`, "a name stands between < and >");
  const name = parseName(written.text);
  const refuse = (message: string): never => {
    throw inputError({ code: "input/bad-name", span: written.span, message });
  };
  if (/&|\{\{|\}\}/.test(written.text)) refuse(`the name ${written.text} holds &, {{ or }}`);
  if (name.l.some((index) => index !== ":" && (index < 1 || index > 3))) {
    refuse(`an index l of ${written.text} is out of range: it must be 1, 2 or 3`);
  }
  if (name.l.length > 3) refuse(`${written.text} has more than three indices l`);
  return { ...name, span: written.span };
}

/** A quoted expression or location. A typographic minus outside names becomes a plain one. */
export function takeExpression(cursor: Cursor): MappedText | undefined {
  const text = cursor.quoted();
  return text?.respell(text.text.replace(/<[^<>]*>|[^<]+/g, (part) => (part[0] === "<" ? part : withPlainMinus(part))));
}
