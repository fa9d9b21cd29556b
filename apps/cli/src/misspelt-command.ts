import { existsSync } from "node:fs";
import { closestName, inputError } from "@arbalest/diagnostics";

/** A first word that is no command is taken for an input file. If there is none such, it may be a slip. */
export function refuseMisspeltCommand(word: string | undefined, commands: readonly string[]): void {
  if (word === undefined || !/^\w+$/.test(word) || commands.includes(word)) return;
  const guess = closestName(word, commands);
  if (!guess || existsSync(word) || existsSync(`${word}.arb`)) return;
  const message = `there is no command or input file named ${word}`;
  throw inputError({ code: "command/unknown", message, help: `did you mean \`arbalest ${guess}\`?` });
}
