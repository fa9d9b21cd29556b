import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { serialize } from "node:v8";
import { fastestOf, fromRoot, runProgram } from "../programs.js";
import { table } from "../report.js";
import { findWorkload, prepareWorkload } from "../workloads.js";
import { firstJacobian, withPairedRows } from "./jacobian.js";
import type { LuRun } from "./run-one.js";
import { loadUmfpack, umfpackVariants } from "./umfpack.js";

const usage = `npm run --prefix bench lu -- [workload ...] [--repeats N]

Solves with the first Jacobian of each workload by our LU and by UMFPACK, and keeps the fastest of N runs (default 3).
The workloads must be steady and have a mesh file; by default they are cylinder-0.25 and diffusion-3d.`;

const toleratedError = 1e-6;

// biome-ignore format: a table
const ourRuns = [["double", 1], ["double", 2], ["single", 1], ["single", 2]] as const;

function runOne(repeats: number, ...args: string[]): LuRun {
  const command = [...process.execArgv, fromRoot("bench/src/lu/run-one.ts"), ...args];
  return fastestOf(repeats, () => JSON.parse(runProgram(process.execPath, command, fromRoot("bench")).output));
}

function formatRuns(runs: ReadonlyMap<string, LuRun>, peerSeconds: number): string {
  const heading = ["Solver", "Analyse", "Factorise", "Solve", "Total", "Ratio", "Gflop", "Entries", "Error"];
  const rows = [...runs].map(([name, run]) => [
    name,
    ...[run.analyse, run.factorise, run.solve, run.seconds].map((seconds) => `${seconds.toFixed(2)} s`),
    Number.isFinite(peerSeconds) ? (run.seconds / peerSeconds).toFixed(2) : "",
    (run.flops / 1e9).toFixed(1),
    `${(run.factorEntries / 1e6).toFixed(1)} M`,
    run.error?.toExponential(0) ?? "NaN",
  ]);
  return table([heading, ...rows]);
}

/** Prints the table for one workload, and returns whether every solution was right. */
async function compare(name: string, repeats: number, hasUmfpack: boolean): Promise<boolean> {
  const workload = findWorkload(name);
  if (!workload.makeMesh) throw new Error(`${name} has no mesh file`);
  const folder = prepareWorkload(workload);
  const jacobian = await firstJacobian(folder);
  const [asAssembled, paired] = [join(folder, "jacobian.bin"), join(folder, "paired-jacobian.bin")];
  writeFileSync(asAssembled, serialize(jacobian));
  writeFileSync(paired, serialize({ matrix: withPairedRows(jacobian) }));

  const runs = new Map<string, LuRun>();
  for (const variant of hasUmfpack ? Object.keys(umfpackVariants) : []) {
    runs.set(`UMFPACK, ${variant}`, runOne(repeats, paired, "umfpack", variant));
  }
  const peerSeconds = Math.min(...[...runs.values()].map(({ seconds }) => seconds));
  for (const [precision, threads] of ourRuns) {
    const label = `Ours, ${precision}, ${threads} ${threads === 1 ? "thread" : "threads"}`;
    runs.set(label, runOne(repeats, asAssembled, precision, `${threads}`));
  }
  const { size, rowStart } = jacobian.matrix;
  console.log(`\n${name}: ${size} unknowns, ${rowStart[size]} entries\n\n${formatRuns(runs, peerSeconds)}`);
  // JSON turns NaN into null.
  return [...runs.values()].every(({ error }) => error !== null && error < toleratedError);
}

async function main(): Promise<void> {
  const options = { repeats: { type: "string", default: "3" }, help: { type: "boolean" } } as const;
  const { values: flags, positionals } = parseArgs({ allowPositionals: true, options });
  if (flags.help) return console.log(usage);
  if (!/^[1-9]\d*$/.test(flags.repeats)) throw new Error(`--repeats takes a whole number, not "${flags.repeats}"`);
  const hasUmfpack = loadUmfpack() !== undefined;
  if (!hasUmfpack) console.error("UMFPACK is not installed (apt-get install libsuitesparse-dev): no ratios to it");
  for (const name of positionals.length > 0 ? positionals : ["cylinder-0.25", "diffusion-3d"]) {
    if (!(await compare(name, Number(flags.repeats), hasUmfpack))) throw new Error(`a solution of ${name} is wrong`);
  }
}

main().catch((error: Error) => {
  console.error(`error: ${error.message}`);
  process.exitCode = 1;
});
