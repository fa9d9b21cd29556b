import { inputError, type Span, type Warn } from "@arbalest/diagnostics";
import type { Cursor } from "../text/cursor.js";
import type { StringEntry, StringTable } from "./string-table.js";

type Verb = "replace" | "default" | "substitute" | "cancel" | "suffix" | "prefix";

export interface Action {
  readonly verb: Verb;
  readonly search: string;
  readonly value: string;
  readonly span: Span;
}

const verbs: ReadonlyMap<string, Verb> = new Map([
  ...(["replace", "default", "substitute", "cancel"] as const).flatMap((verb) => [
    [verb, verb] as const,
    [verb[0], verb] as const,
  ]),
  ["suffix", "suffix"],
  ["prefix", "prefix"],
]);

function nextVerb(cursor: Cursor): Verb | undefined {
  return verbs.get(/^[a-z]*/i.exec(cursor.peek().text)?.[0].toLowerCase() ?? "");
}

export function atAction(cursor: Cursor): boolean {
  return nextVerb(cursor) !== undefined;
}

/** Reads the rest of a replacement or include statement. */
export function readActions(cursor: Cursor): Action[] {
  const actions: Action[] = [];
  while (!cursor.atEnd) {
    const verb = nextVerb(cursor);
    if (!verb) return cursor.expected("REPLACE, DEFAULT, SUBSTITUTE, CANCEL, SUFFIX or PREFIX");
    cursor.take(/[a-z]+/iy);
    const search = cursor.word() ?? cursor.expected("the text to search for");
    if (verb !== "cancel") cursor.take(/(with|w)(?=[\s"'“‘]|$)/iy);
    const value = verb === "cancel" ? undefined : (cursor.word() ?? cursor.expected(`a value for ${search.text}`));
    actions.push({ verb, search: search.text, value: value?.text ?? "", span: search.span });
  }
  return actions;
}

/** Gives the string that was set, if one was. */
export function applyAction(
  { verb, search, value, span }: Action,
  strings: StringTable,
  target: "global" | "local",
  warn: Warn,
): StringEntry | undefined {
  if (search === "") throw inputError({ code: "input/empty-search", span, message: "the text to search for is empty" });
  const existing = strings.find(search);
  switch (verb) {
    case "replace":
      return strings.set(search, value, target);
    case "default":
      return existing ? undefined : strings.set(search, value, target);
    case "suffix":
    case "prefix":
      return strings.set(affixSearch(search), affixed(search, value, verb), target);
    case "cancel":
      if (existing) strings.delete(existing);
      else warn({ code: "input/cancel-unknown", span, message: `there is no string ${search} to cancel` });
      return undefined;
    case "substitute":
      if (existing && target === "local") return Object.assign(existing, { value, applied: true });
      throw inputError({
        code: "input/bad-substitute",
        span,
        message: existing ? "SUBSTITUTE cannot be global" : `there is no string ${search} to substitute`,
        help: "SUBSTITUTE changes an existing string in the block where it lives; REPLACE makes a new one",
      });
  }
}

/** For `<m[…]>` the search is `<m[`, so that every component is renamed. */
export function affixSearch(name: string): string {
  return /^(<.+\[)[^[\]]*\]>$/s.exec(name)?.[1] ?? name;
}

export function affixed(name: string, affix: string, side: "suffix" | "prefix"): string {
  const search = affixSearch(name);
  const bracketed = /^<.+[>[]$/s.test(search);
  const at = side === "prefix" ? Number(bracketed) : search.length - Number(bracketed);
  return search.slice(0, at) + affix + search.slice(at);
}
