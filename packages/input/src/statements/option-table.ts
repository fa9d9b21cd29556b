import { inputError, type Problem } from "@arbalest/diagnostics";
import type { Reading } from "../reader/reading.js";
import {
  expectNoValue,
  logicalValue,
  type NumberRange,
  numberValue,
  type OptionItem,
  unknownOption,
  wordValue,
} from "../text/option-list.js";

/** Reads the value of one option. A logical one can also be written with `no` in front. */
export interface OptionReader<Value> {
  read(item: OptionItem, reading: Reading): Value;
  readonly logical?: boolean;
}

/** A reader for each key of the options. A file writes the key in any case. */
export type OptionReaders<Options> = { readonly [Key in keyof Options]-?: OptionReader<Options[Key]> };

export const logical: OptionReader<boolean> = { read: logicalValue, logical: true };

export function number(range?: NumberRange): OptionReader<number> {
  return { read: (item) => numberValue(item, range) };
}

export function oneOf<Word extends string>(...words: Word[]): OptionReader<Word> {
  return { read: (item) => wordValue(item, words) };
}

export interface OptionTable<Options> {
  readonly keyword: string;
  readonly readers: OptionReaders<Options>;
  /** Further names, in lower case. */
  readonly aliases?: ReadonlyMap<string, keyof Options>;
  /** Options that are checked, but have no effect here. */
  readonly ignored?: ReadonlyMap<string, OptionReader<unknown>>;
}

/** Enough of a table to tell which names it has. */
export type OptionNames = Pick<OptionTable<object>, "keyword" | "readers">;

/**
 * Sets the options that the items name, and gives their keys. A bad item is reported and passed over.
 * @param others the statements in which a misplaced option may belong
 */
export function applyOptions<Options>(
  table: OptionTable<Options>,
  items: readonly OptionItem[],
  target: Options,
  reading: Reading,
  others: readonly OptionNames[] = [],
): (keyof Options)[] {
  const keys = Object.keys(table.readers) as (keyof Options & string)[];
  const lookUp = (name: string): { key?: keyof Options; reader?: OptionReader<unknown> } => {
    const key = table.aliases?.get(name) ?? keys.find((candidate) => candidate.toLowerCase() === name);
    return { key, reader: key ? table.readers[key] : table.ignored?.get(name) };
  };
  const apply = (item: OptionItem): (keyof Options)[] => {
    const negated = item.name.startsWith("no") && lookUp(item.name.slice(2)).reader?.logical;
    const { key, reader } = lookUp(negated ? item.name.slice(2) : item.name);
    if (!reader) throw inputError(notAnOption(item, table, others));
    if (negated) expectNoValue(item);
    const value = reader.read(negated ? { ...item, value: ".false." } : item, reading);
    if (!key) return [];
    target[key] = value as Options[keyof Options];
    reading.draft.optionSpans.set(String(key).toLowerCase(), item.span);
    return [key];
  };
  return items.flatMap((item) => reading.report.attempt(() => apply(item)) ?? []);
}

function notAnOption(item: OptionItem, table: OptionNames, others: readonly OptionNames[]): Problem {
  const namesOf = ({ readers }: OptionNames): string[] => Object.keys(readers).map((key) => key.toLowerCase());
  const problem = unknownOption(item, table.keyword, namesOf(table));
  const home = others.find(
    (other) => other !== table && namesOf(other).some((name) => name === item.name || `no${name}` === item.name),
  );
  return home ? { ...problem, help: `it belongs in ${home.keyword}` } : problem;
}
