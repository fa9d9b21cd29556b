import { inputError } from "@arbalest/diagnostics";
import { checkGrowth, limits } from "../limits.js";
import type { MappedText } from "../text/mapped-text.js";
import type { StringTable } from "./string-table.js";

const finalBracket = /\[([^[\]]*)\]>/g;
const indexItem = /^(?:([lr])\s*=\s*)?(.*)$/s;

/** The line with replacements applied: once, or once for each combination of the values of its index strings. */
export function expandLine(line: MappedText, strings: StringTable): MappedText[] {
  const replaced = strings.apply(line);
  const lists = findIndexStrings(replaced.text, strings);
  if (lists.size === 0) return [replaced];

  // The string that sorts first varies fastest, so it is the last to multiply the combinations.
  let combinations: (readonly [string, string])[][] = [[]];
  for (const [index, list] of [...lists].sort(([a], [b]) => (a < b ? 1 : -1))) {
    const values = listValues(list, strings, line);
    if (combinations.length * values.length > limits.copiesOfLine) {
      throw inputError({
        code: "input/too-many-copies",
        span: line.span,
        message: `the index strings of this line would repeat it more than ${limits.copiesOfLine} times`,
        notes: [`its index strings: ${[...lists.keys()].join(" ")}`],
      });
    }
    combinations = combinations.flatMap((chosen) => values.map((value) => [...chosen, [index, value] as const]));
  }
  checkGrowth(combinations.length * replaced.text.length, "index strings", () => line.span);
  return combinations.map((chosen) => {
    const fill = (text: MappedText): MappedText =>
      chosen.reduce((filled, [index, value]) => filled.replaceAll(index, value), text);
    // The second filling reaches index strings that stood in the value of another string.
    return fill(strings.apply(fill(line)));
  });
}

/** Each index string of the text, with the name of the list that it runs over. */
function findIndexStrings(text: string, strings: StringTable): Map<string, string> {
  const lists = new Map<string, string>();
  if (!text.includes("<<")) return lists;
  for (const [, bracket] of text.matchAll(finalBracket)) {
    let letter: string | undefined;
    for (const item of bracket.split(",")) {
      const [, itemLetter, value] = indexItem.exec(item.trim()) ?? [];
      letter = itemLetter ?? letter;
      if (letter && /^<<[^<>]+>>$/.test(value) && !lists.has(value) && !strings.find(value)) {
        lists.set(value, letter === "l" ? "<<dimensions>>" : "<<relsteps>>");
      }
      if (letter === "r" || value === ":") letter = undefined;
    }
  }
  return lists;
}

function listValues(list: string, strings: StringTable, line: MappedText): string[] {
  const entry = strings.find(list);
  if (entry) return splitList(entry.value, "comma");
  throw inputError({
    code: "input/unset-string",
    span: line.span,
    message: `this line has an index string, but the list ${list} that it runs over has been cancelled`,
    help: `set it again: GLOBAL_REPLACEMENTS R "${list}" W "1,2,3"`,
  });
}

/** The items of a list, trimmed and without their quotes. Separators inside quotes or `<…>` do not count. */
export function splitList(text: string, separator: "comma" | "blank"): string[] {
  const item = new RegExp(
    `(?:"[^"]*"|'[^']*'|<(?:<<[^<>]*>>|[^<>])*>|${separator === "comma" ? "[^,]" : "\\S"})+`,
    "g",
  );
  return (text.match(item) ?? [])
    .map((found) => found.trim())
    .filter(Boolean)
    .map((found) => found.replace(/^(["'])(.*)\1$/s, "$2"));
}
