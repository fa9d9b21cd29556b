// Times a run on one rank and on several, and shows what each rank holds.
import { spawnSync } from "node:child_process";
import { chmodSync, cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { isRight } from "./measure.js";
import { count, describeMachine, fromRoot, isInstalled, medianOf, runProgram } from "./programs.js";
import { replaceReport } from "./report.js";
import { findWorkload, prepareWorkload, type Workload } from "./workloads.js";

const usage = `npm run --prefix bench parallel -- [workload ...] [options]

  --ranks 1,2   the rank counts to run (default 1,2); speed-ups are from the first
  --repeats N   keep the median of N runs (default 5), which take turns so that drift in the machine hits all alike
  --write       put the tables into docs/parallel.md

The default workloads are box-100, and diffusion-3d for its kernels.`;

interface Share {
  readonly cells: number;
  readonly kernelEntries: number;
  readonly matrixEntries: number;
  readonly peakBytes: number;
}

interface Run {
  readonly label: string;
  readonly seconds: number;
  readonly phases: Readonly<Record<string, number>>;
  readonly shares: readonly Share[];
}

const command = [process.execPath, fromRoot("apps/cli/bin/arbalest.js")];
const loopbackOnly = ["--mca", "pml", "ob1", "--mca", "btl", "self,vader", "--mca", "oob_tcp_if_include", "lo"];

/** mpirun refuses root. */
function launcher(ranks: number): string[] {
  const crowded = ranks > availableParallelism() ? ["--mca", "mpi_yield_when_idle", "1"] : [];
  const mpirun = ["mpirun", "-np", `${ranks}`, "--oversubscribe", ...crowded, ...loopbackOnly];
  if (process.getuid?.() !== 0) return mpirun;
  const asNobody = ["--reuid=65534", "--regid=65534", "--clear-groups", "env", `HOME=${tmpdir()}`];
  const canRun = spawnSync("setpriv", [...asNobody, ...command, "--version"]).status === 0;
  return canRun ? ["setpriv", ...asNobody, ...mpirun] : [...mpirun, "--allow-run-as-root"];
}

function runOnce(workload: Workload, label: string, prefix: readonly string[]): Run {
  const folder = mkdtempSync(join(tmpdir(), "arbalest-bench-"));
  try {
    cpSync(prepareWorkload(workload), folder, { recursive: true, filter: (path) => !path.endsWith("output") });
    chmodSync(folder, 0o777);
    const [program, ...args] = [...prefix, ...command, "case.arb", "--json", "--threads", "1"];
    const { output, seconds } = runProgram(program, args, folder);
    const report = JSON.parse(output);
    const value = report.outputs[workload.answer.output];
    if (!isRight(workload, { value })) throw new Error(`${workload.name} on ${label} gave ${value}, which is wrong`);
    return { label, seconds, phases: report.seconds, shares: report.ranks };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function table(rows: readonly (readonly string[])[]): string {
  return [rows[0], rows[0].map(() => "---"), ...rows.slice(1)].map((row) => `| ${row.join(" | ")} |`).join("\n");
}

/** The first run is the serial one, and the second is the one that speed-ups are from. */
function formatRuns({ name, cells }: Workload, runs: readonly Run[]): string {
  const [whole] = runs[0].shares;
  const portion = (key: keyof Share, { shares }: Run): string =>
    whole[key] === 0 ? "none" : shares.map((share) => (share[key] / whole[key]).toFixed(2)).join(", ");
  const spent = ({ phases }: Run, ...names: string[]): string =>
    names.reduce((total, phase) => total + (phases[phase] ?? 0), 0).toFixed(2);
  const rows = runs.map((run) => [
    run.label,
    run.seconds.toFixed(2),
    (runs[1].seconds / run.seconds).toFixed(2),
    spent(run, "read", "mesh", "regions", "partition"),
    spent(run, "kernels", "evaluate", "assembly"),
    spent(run, "distribution", "factorisation", "solve"),
    portion("kernelEntries", run),
    portion("matrixEntries", run),
    run.shares.map(({ peakBytes }) => (peakBytes / 1e6).toFixed(0)).join(", "),
  ]);
  const times = ["Seconds", "Speed-up", "Mesh (s)", "Assembly (s)", "Solve (s)"];
  const sizes = ["Kernels, of serial", "Matrix, of serial", "Peak MB"];
  const counts = [cells, whole.kernelEntries, whole.matrixEntries].map((each) => each.toLocaleString("en"));
  const caption = `\`${name}\`: ${counts[0]} cells, ${counts[1]} kernel entries, ${counts[2]} matrix entries.`;
  return `${caption}\n\n${table([["Run", ...times, ...sizes], ...rows])}`;
}

function main(): void {
  const { values: flags, positionals: names } = parseArgs({
    allowPositionals: true,
    options: {
      ranks: { type: "string", default: "1,2" },
      repeats: { type: "string", default: "5" },
      write: { type: "boolean" },
      help: { type: "boolean" },
    },
  });
  if (flags.help) {
    console.log(usage);
    return;
  }
  if (!isInstalled("mpirun")) throw new Error("mpirun is not installed (apt-get install petsc-dev openmpi-bin)");
  const rankCounts = flags.ranks.split(",").map((text) => count(text, "--ranks"));
  const repeats = count(flags.repeats, "--repeats");
  const tables = (names.length > 0 ? names : ["box-100", "diffusion-3d"]).map(findWorkload).map((workload) => {
    console.error(`${workload.name} ...`);
    const launches = [
      { label: "no PETSc, 1 thread", prefix: [] },
      ...rankCounts.map((ranks) => ({ label: ranks === 1 ? "1 rank" : `${ranks} ranks`, prefix: launcher(ranks) })),
    ];
    const rounds = Array.from({ length: repeats }, () =>
      launches.map(({ label, prefix }) => runOnce(workload, label, prefix)),
    );
    const medians = launches.map((_, k) => medianOf(rounds.map((round) => round[k])));
    return formatRuns(workload, medians);
  });
  const report = [describeMachine(), ...tables].join("\n\n");
  console.log(`\n${report}`);
  const page = fromRoot("docs/parallel.md");
  if (flags.write) writeFileSync(page, replaceReport(readFileSync(page, "utf8"), report));
}

try {
  main();
} catch (error) {
  console.error(`error: ${(error as Error).message}`);
  process.exitCode = 1;
}
