import { closestName, inputError } from "@arbalest/diagnostics";
import type { Reading } from "../reader/reading.js";
import { MappedText } from "../text/mapped-text.js";
import { componentsOf, parseName } from "../text/names.js";
import { numberAdvice, parseNumber } from "../text/numbers.js";
import { readStatement } from "./table.js";

/** Gives constants new values, by statements after the last line, so that the unwrapped copy has them too. */
export function setConstants(values: Readonly<Record<string, string | number>>, reading: Reading): void {
  const entries = Object.entries(values);
  if (entries.length === 0) return;
  const read = (lineText: string): void => {
    reading.unwrapped.statement(0, lineText, "# from --set");
    readStatement(MappedText.ofLine({ file: "--set", line: 1, lineText }), reading);
  };
  // Any statement picks up the option lists in force, and a new value should change nothing else.
  for (const keyword of reading.draft.optionLists.keywords()) read(`${keyword} CANCEL`);
  for (const [name, value] of entries) {
    reading.report.attempt(() =>
      read(`VARIABLE ${constantName(name.trim(), reading)} ${valueText(name, String(value))}`),
    );
  }
}

function constantName(given: string, { draft }: Reading): string {
  const whole = parseName(given.startsWith("<") ? given : `<${given}>`);
  const types =
    whole.l.length > 3 ? [undefined] : componentsOf(whole).map(({ name }) => draft.variables.get(name.name)?.type);
  if (types.every((type) => type === "constant")) return whole.name;
  const constants = [...draft.variables].flatMap(([name, { type }]) => (type === "constant" ? [name] : []));
  const otherType = types.find((type) => type && type !== "constant");
  const cause = otherType ? `its type is ${otherType}, not constant` : "the input has no such constant";
  const guess = closestName(whole.name, constants);
  throw inputError({
    code: "input/set-unknown",
    message: `cannot set ${whole.name}: ${cause}`,
    help: guess && !otherType ? `did you mean ${guess}?` : undefined,
    notes: [`the constants: ${constants.slice(0, 40).join(" ") || "none"}${constants.length > 40 ? " …" : ""}`],
  });
}

function valueText(name: string, given: string): string {
  const value = given.trim().replace(/^(["'])(.*)\1$/, "$2");
  if (parseNumber(value) !== undefined) return value;
  const advice = numberAdvice(value);
  if (!advice && value.trim() !== "" && !/["#&\r\n]|\{\{/.test(value)) return `"${value}"`;
  throw inputError({
    code: "input/set-value",
    message: `cannot set ${name} to "${value}", which is neither a number nor an expression`,
    help: advice,
  });
}
