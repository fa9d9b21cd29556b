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

/** Runs the built command. */
export function arbalest(args: string[], cwd: string) {
  const run = spawnSync(process.execPath, [commandPath, ...args], { cwd, encoding: "utf8", maxBuffer: 1 << 28 });
  return { status: run.status, stdout: run.stdout, stderr: run.stderr, screen: run.stdout + run.stderr };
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
