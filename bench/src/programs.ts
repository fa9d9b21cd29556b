import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { availableParallelism, cpus, totalmem } from "node:os";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

/** A path in the repository. */
export function fromRoot(path: string): string {
  return fileURLToPath(new URL(`../../${path}`, import.meta.url));
}

export function isInstalled(program: string): boolean {
  return (process.env.PATH ?? "").split(delimiter).some((folder) => existsSync(join(folder, program)));
}

export interface Finished {
  readonly output: string;
  /** Wall time of the whole process. */
  readonly seconds: number;
}

/** Runs a program to its end in `folder`, and throws if it fails. */
export function runProgram(program: string, args: readonly string[], folder: string): Finished {
  const env = { WM_PROJECT_DIR: "/usr/share/openfoam", ...process.env, PWD: folder };
  const start = performance.now();
  const result = spawnSync(program, args, { cwd: folder, env, encoding: "utf8", maxBuffer: 2 ** 28 });
  const seconds = (performance.now() - start) / 1000;
  if (result.status !== 0) {
    const lastLines = `${result.stdout ?? ""}${result.stderr ?? ""}`.trim().split("\n").slice(-12).join("\n");
    throw new Error(`${program} failed (${result.error?.message ?? result.signal ?? result.status})\n${lastLines}`);
  }
  return { output: result.stdout, seconds };
}

/** The fastest of several runs. Long ones are not repeated, since noise matters less to them. */
export function fastestOf<Run extends { readonly seconds: number }>(repeats: number, run: () => Run): Run {
  let best = run();
  for (let repeat = 1; repeat < repeats && best.seconds < 15; repeat++) {
    const next = run();
    if (next.seconds < best.seconds) best = next;
  }
  return best;
}

/** Of an even number, the slower of the middle two. */
export function medianOf<Run extends { readonly seconds: number }>(runs: readonly Run[]): Run {
  return runs.toSorted((a, b) => a.seconds - b.seconds)[runs.length >> 1];
}

export function count(text: string, flag: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new Error(`${flag} takes whole numbers from 1 up, not "${text}"`);
  return Number(text);
}

export function describeMachine(): string {
  const memory = `${(totalmem() / 2 ** 30).toFixed(0)} GiB`;
  const date = new Date().toISOString().slice(0, 10);
  const processor = `${cpus()[0].model}, ${availableParallelism()} cores`;
  return `Measured on ${date}: ${processor}, ${memory}, Node ${process.version}.`;
}
