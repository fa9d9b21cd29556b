import { closestName, inputError } from "@arbalest/diagnostics";
import { Cursor } from "../text/cursor.js";
import type { MappedText } from "../text/mapped-text.js";
import { type Action, atAction, readActions } from "./actions.js";
import { type FolderStack, type Found, foldersOf } from "./include-search.js";
import { type Argument, readArguments } from "./parameters.js";
import type { Reading } from "./reading.js";
import type { StringTable } from "./string-table.js";

const forms = ["", "TEMPLATE", "LOCAL", "LAST", "WORKING", "ABSOLUTE", "ARB", "ROOT", "FROM"];
export const includeKeywords = forms.map((form) => (form ? `INCLUDE_${form}` : "INCLUDE"));

export interface IncludeStatement {
  /** In capitals. */
  readonly keyword: string;
  /** Absent if it is missing or empty. */
  readonly word?: MappedText;
  /** The arguments of each reading of the file. */
  readonly calls: readonly (readonly Argument[])[];
  readonly actions: readonly Action[];
}

/** Where an include statement stands. */
export interface IncludePlace {
  readonly ownFolder: string;
  /** This file's stack, then its callers', innermost first. */
  readonly stacks: readonly FolderStack[];
}

/** The strings reach a file name only if it has no quotes. */
export function readInclude(line: MappedText, strings: StringTable): IncludeStatement {
  const cursor = new Cursor(line);
  const written = cursor.take(/\w+/y) ?? cursor.expected("INCLUDE");
  const keyword = written.text.toUpperCase();
  if (!includeKeywords.includes(keyword)) {
    throw inputError({
      code: "input/unknown-keyword",
      span: written.span,
      message: `${written.text} is not a keyword`,
      help: `did you mean ${closestName(keyword, includeKeywords) ?? "INCLUDE"}?`,
    });
  }
  const quoted = cursor.atQuote;
  let word = cursor.word();
  if (word && !quoted) {
    const replaced = strings.apply(word).trim();
    if (replaced.text.startsWith("#")) return { keyword, calls: [], actions: [] };
    word = new Cursor(replaced).quoted() ?? replaced;
  }
  const calls = word?.text ? readArguments(cursor, strings) : [];
  if (calls[0]?.length > 0 && !cursor.atEnd && !atAction(cursor)) {
    cursor.expected("name=value, or ON <region>", "put a value that has blanks in quotes");
  }
  return { keyword, word: word?.text ? word : undefined, calls, actions: readActions(cursor) };
}

export function findInclude(keyword: string, word: MappedText, place: IncludePlace, reading: Reading): Found {
  const { search, show } = reading;
  const { span } = word;
  const name = word.text.replaceAll("\\", "/");
  if (name.endsWith(".rxn")) {
    throw inputError({
      code: "input/reaction-file",
      span,
      message: `${name} is a reaction list, and .rxn files are not supported`,
      help: "convert it to an .arb file with arb's converter, and include that",
    });
  }

  const searched: string[] = [];
  let found: Found | undefined;
  if (keyword === "INCLUDE_ARB") found = search.inInstallation(name);
  else if (/TEMPLATE|ROOT|FROM/.test(keyword)) found = search.inTrees(name);
  else found = search.inFolders(noting(foldersToSearch(keyword, place, reading), searched), name);

  if (!found && keyword === "INCLUDE") {
    found = search.fallBack(name, place.stacks);
    if (found) {
      reading.report.warn({
        code: "input/include-fall-back",
        span,
        message: `${name} is not in this file's folders, so ${show(found.path)} was taken`,
        help: "include its folder first, or use INCLUDE_TEMPLATE",
      });
    }
  }
  if (!found) throw inputError(search.notFound(name, span, searched, show));
  return found;
}

function foldersToSearch(keyword: string, { ownFolder, stacks }: IncludePlace, reading: Reading): Iterable<string> {
  if (keyword === "INCLUDE_LOCAL") return [ownFolder];
  if (keyword === "INCLUDE_LAST") return [stacks[0].top];
  if (keyword === "INCLUDE_WORKING") return [reading.workingDirectory];
  if (keyword === "INCLUDE_ABSOLUTE") return ["/"];
  return foldersOf(stacks[0]);
}

function* noting(folders: Iterable<string>, searched: string[]): Generator<string> {
  for (const folder of folders) {
    searched.push(folder);
    yield folder;
  }
}
