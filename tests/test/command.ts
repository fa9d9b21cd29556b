import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const commandPath = join(root, "apps/cli/bin/arbalest.js");

/** An empty folder that is removed when the test ends. */
export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), "arbalest-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Runs a program to its end. Vitest cannot interrupt a synchronous test, so one that hangs is killed here. */
export function runProgram(program: string, args: string[], options = {}) {
  const limits = { maxBuffer: 1 << 28, timeout: 100_000, killSignal: "SIGKILL" } as const;
  const run = spawnSync(program, args, { encoding: "utf8", ...limits, ...options });
  const { status, stdout, stderr } = run;
  if (run.error) throw new Error(`${program} ${args.join(" ")}: ${run.error.message}\n${stdout}${stderr}`);
  return { status, stdout, stderr, screen: stdout + stderr };
}

/** Runs the built command. */
export function arbalest(args: string[], cwd: string) {
  return runProgram(process.execPath, [commandPath, ...args], { cwd });
}

/** The last row of a step file, by column name. */
export function lastStepRow(folder: string): Record<string, number> {
  const text = readFileSync(join(folder, "output_step.csv"), "utf8");
  const lines = text.split("\n").filter((line) => line.trim() && !line.startsWith("#"));
  const values = lines.at(-1).split(",").map(Number);
  return Object.fromEntries([...lines[0].matchAll(/"([^"]*)"/g)].map(([, name], column) => [name, values[column]]));
}

/** True if the program is installed. In CI every test must run, so there it is always true. */
export function available(program: string): boolean {
  return Boolean(process.env.CI) || spawnSync("sh", ["-c", 'command -v "$0"', program]).status === 0;
}
