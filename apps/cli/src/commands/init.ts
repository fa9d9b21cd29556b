import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { inputError } from "@arbalest/diagnostics";
import { exitStatus } from "../report-failure.js";
import type { Screen } from "../screen/screen.js";
import { type StarterName, starters } from "./starters.js";

export function init(name: string, { starter }: { readonly starter: StarterName }, screen: Screen): number {
  const file = name.endsWith(".arb") ? name : `${name}.arb`;
  if (existsSync(file)) {
    throw inputError({ code: "command/exists", message: `${file} exists already`, help: "give another file name" });
  }
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, starters[starter], { flag: "wx" });
  screen.line(`Wrote ${file}. Solve it with \`arbalest ${file}\`, then look at the result with \`arbalest view\`.`);
  return exitStatus.success;
}
