import { inputError } from "@arbalest/diagnostics";
import type { Info } from "../model/model.js";
import { parseNumber } from "../text/numbers.js";
import { type Statement, type StatementKind, statementNamed } from "./statement.js";

const arbVersion = 0.61;
const infoFields = ["TITLE", "DESCRIPTION", "AUTHOR", "DATE", "VERSION"];

/** The statements that only speak to people. */
export const messageStatements: readonly StatementKind[] = [
  statementNamed("INFO", (statement) => statement.reading.print(`${statement.span.file}: ${message(statement)}`)),
  statementNamed("WARNING", (statement) => {
    statement.reading.report.warn({
      code: "input/warning-statement",
      span: statement.span,
      message: message(statement),
    });
  }),
  statementNamed("ERROR", (statement) => {
    statement.reading.abandon({ code: "input/error-statement", span: statement.span, message: message(statement) });
  }),
  {
    pattern: new RegExp(`^INFO_(?<field>${infoFields.join("|")})(?<mode>[+-])?$`),
    spellings: infoFields.map((field) => `INFO_${field}`),
    read({ keyword, parts, cursor, reading: { draft } }) {
      const field = parts.field as keyof Info;
      const text = cursor.word()?.text ?? "";
      cursor.expectEnd(`the text of ${keyword}`);
      if (parts.mode === "+") draft.info[field] += text;
      else if (parts.mode !== "-" || draft.info[field] === "") draft.info[field] = text;
    },
  },
  statementNamed("VERSION", ({ cursor, span, reading }) => {
    const written = cursor.word()?.text ?? "";
    const version = parseNumber(written);
    if (version === undefined) {
      throw inputError({ code: "input/syntax", span, message: `VERSION needs a number, such as ${arbVersion}` });
    }
    cursor.expectEnd("the version");
    if (version <= arbVersion) return;
    const text = `this file was written for arb ${written}, but is read as arb ${arbVersion} would read it`;
    reading.report.warn({ code: "input/newer-version", span, message: text });
  }),
  {
    pattern: /^EXTERNALS?$/,
    spellings: ["EXTERNALS"],
    read({ keyword, span, reading }) {
      const text = `${keyword} is ignored: Fortran files are not compiled, so their operators are unknown`;
      reading.report.warn({ code: "input/externals-ignored", span, message: text });
    },
  },
];

function message({ cursor, keyword }: Statement): string {
  const words: string[] = [];
  for (let word = cursor.word(); word; word = cursor.word()) words.push(word.text);
  return words.join(" ") || `the input has reached this ${keyword} statement`;
}
