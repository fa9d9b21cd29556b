import { closestName, inputError, type Problem, type Span } from "@arbalest/diagnostics";
import { abridged, type Cursor } from "./cursor.js";
import { numberAdvice, parseNumber } from "./numbers.js";

/** `name` or `name=value` */
export interface OptionItem {
  /** In lower case and without blanks, with its bracket if it has one: `inputscale[l=1,2]`. */
  readonly name: string;
  readonly written: string;
  /** Without its quotes. */
  readonly value?: string;
  readonly span: Span;
}

/** Reads the rest of a statement as options. `subject` says in messages whose they are. */
export function readOptionList(cursor: Cursor, subject: string): OptionItem[] {
  const items: OptionItem[] = [];
  cursor.take(/[\s,]+/y);
  while (!cursor.atEnd) {
    items.push(readItem(cursor, subject, items.at(-1)));
    if (cursor.take(/[\s,]+/y) || cursor.atEnd) continue;
    const afterOptions = /^(on$|["'])/i.test(cursor.peek().text);
    cursor.expected(
      `a comma after the option ${items[items.length - 1].written} of ${subject}`,
      afterOptions ? "options come last, after any expression and ON" : "options are separated by commas",
    );
  }
  return items;
}

function readItem(cursor: Cursor, subject: string, previous: OptionItem | undefined): OptionItem {
  const name = cursor.take(/[a-z_]\w*(\s*\[[^[\]]*\])?/iy);
  if (!name) {
    const rejoined = `${previous?.value},${cursor.peek().text.split(",")[0]}`;
    return cursor.expected(`an option of ${subject}`, numberAdvice(rejoined));
  }
  const item = { name: name.text.toLowerCase().replace(/\s/g, ""), written: name.text, span: name.span };
  if (!cursor.take(/=/y)) return item;
  const value = cursor.name() ?? cursor.quoted() ?? cursor.take(/[^,]*/y)?.trim();
  return { ...item, value: value?.text };
}

export function unknownOption(item: OptionItem, subject: string, known: Iterable<string>): Problem {
  const names = [...known];
  const guess = closestName(item.name, names);
  return {
    code: "input/unknown-option",
    span: item.span,
    message: `${abridged(item.written)} is not an option of ${subject}`,
    help: guess ? `did you mean ${guess}?` : `the options are ${names.join(", ")}`,
  };
}

export function refuseValue(item: OptionItem, requirement: string): never {
  const given = item.value ? `not ${abridged(item.value)}` : "but it has no value";
  throw inputError({
    code: "input/option-value",
    span: item.span,
    message: `the option ${item.written} must be ${requirement}, ${given}`,
    help: /\s\w+=|\sno\w/.test(item.value ?? "") ? "options are separated by commas" : numberAdvice(item.value ?? ""),
  });
}

export interface NumberRange {
  readonly text: string;
  holds(value: number): boolean;
}

export const anyNumber: NumberRange = { text: "a number", holds: () => true };
export const wholeNumber: NumberRange = { text: "a whole number", holds: Number.isInteger };
export const positiveNumber: NumberRange = { text: "a number above 0", holds: (value) => value > 0 };

export function numberFrom(least: number): NumberRange {
  return { text: `a number of at least ${least}`, holds: (value) => value >= least };
}

export function wholeNumberFrom(least: number): NumberRange {
  return { text: `a whole number of at least ${least}`, holds: (value) => Number.isInteger(value) && value >= least };
}

export function numberValue(item: OptionItem, range: NumberRange = anyNumber): number {
  const value = parseNumber(item.value ?? "");
  return value !== undefined && range.holds(value) ? value : refuseValue(item, range.text);
}

export function wordValue<Word extends string>(item: OptionItem, words: readonly Word[]): Word {
  return words.find((word) => word === item.value?.toLowerCase()) ?? refuseValue(item, `one of ${words.join(", ")}`);
}

/** True for a bare name. */
export function logicalValue(item: OptionItem): boolean {
  if (item.value === undefined || /^\.?t(rue)?\.?$/i.test(item.value)) return true;
  return /^\.?f(alse)?\.?$/i.test(item.value) ? false : refuseValue(item, ".true. or .false.");
}

/** The setting of the logical option `name`, if the item is `name`, `noname` or `name=.true.`. */
export function switchValue(item: OptionItem, name: string): boolean | undefined {
  if (item.name === name) return logicalValue(item);
  if (item.name !== `no${name}`) return undefined;
  expectNoValue(item);
  return false;
}

export function expectNoValue(item: OptionItem): void {
  if (item.value !== undefined) refuseValue(item, "written without a value");
}
