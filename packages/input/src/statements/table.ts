import { closestName, inputError, type Problem } from "@arbalest/diagnostics";
import type { Reading } from "../reader/reading.js";
import { abridged, Cursor } from "../text/cursor.js";
import type { MappedText } from "../text/mapped-text.js";
import { extensionStatements } from "./extensions.js";
import { meshStatements } from "./mesh-sources.js";
import { messageStatements } from "./messages.js";
import { optionListStatement } from "./option-lists.js";
import { regionStatement } from "./regions.js";
import { runOptionStatements } from "./run-options.js";
import type { StatementKind } from "./statement.js";
import { variableStatements } from "./variables.js";

/** Every statement that adds to the model. Those that steer the reading belong to the file reader. */
const statementKinds: readonly StatementKind[] = [
  ...variableStatements,
  regionStatement,
  ...meshStatements,
  ...runOptionStatements,
  optionListStatement,
  ...messageStatements,
  ...extensionStatements,
];

/** The older manual prints TRANSIENT SIMULATION with a space. */
const keywordPattern = /(?:TRANSIENT|STEADY[_-]?STATE)\s+SIMULATION$|[^\s<"'“‘[]+|\S+/iy;

/** @param otherKeywords those of the caller, which a misspelt one may be meant for */
export function readStatement(line: MappedText, reading: Reading, otherKeywords: readonly string[] = []): void {
  const cursor = new Cursor(line);
  const word = cursor.take(keywordPattern) ?? line;
  const keyword = word.text.toUpperCase().replace(/\s+/, " ");
  try {
    const kind = statementKinds.find(({ pattern }) => pattern.test(keyword));
    if (!kind) throw inputError(unknownKeyword(word, otherKeywords));
    const groups = Object.entries(kind.pattern.exec(keyword)?.groups ?? {});
    const parts = Object.fromEntries(groups.map(([name, text]) => [name, text?.toLowerCase()]));
    kind.read({ keyword, parts, span: word.span, cursor, reading });
  } catch (error) {
    reading.draft.markFaulty(line.text);
    throw error;
  }
}

function unknownKeyword(word: MappedText, otherKeywords: readonly string[]): Problem {
  const guess = closestName(word.text, [...statementKinds.flatMap((kind) => kind.spellings), ...otherKeywords]);
  const problem = {
    code: "input/unknown-keyword",
    span: word.span,
    message: `${abridged(word.text)} is not a keyword`,
  };
  if (guess === word.text.toUpperCase()) return { ...problem, message: `${word.text} must stand alone on its line` };
  if (/^(CELL|FACE|NODE|NONE)$/i.test(word.text))
    return { ...problem, help: `join it to the next word with _, as in ${word.text.toUpperCase()}_CONSTANT` };
  if (guess) return { ...problem, help: `did you mean ${guess}?` };
  if (word.text === "$MeshFormat")
    return { ...problem, help: 'this is a mesh: name it in an input file, with MSH_FILE "…"' };
  return { ...problem, help: "a comment starts with #, and a line is continued by an & at its end" };
}
