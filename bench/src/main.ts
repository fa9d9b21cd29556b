import { readFileSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { parseArgs } from "node:util";
import { isRight, Peers, type Result, runCommand } from "./measure.js";
import { count, describeMachine, fromRoot, isInstalled, medianOf } from "./programs.js";
import { formatReport, replaceReport } from "./report.js";
import { findWorkload, prepareWorkload, type Workload, workloads } from "./workloads.js";

const usage = `npm run bench -- [workload ...] [options]

  --threads 1,4   the thread counts to run; by default 1 and all cores
  --repeats N     keep the median of N runs (default 9; none is begun once a workload has taken 40 s)
  --no-peers      leave OpenFOAM out
  --write         put the tables into docs/performance.md

Workloads: ${workloads.map(({ name }) => name).join(" ")} (all by default), and box-N for any N.`;

const secondsPerWorkload = 40;

/** The peer and each thread count take turns, so that drift in the machine's speed hits all alike. */
function measure(workload: Workload, threadCounts: number[], repeats: number, peers: Peers | undefined): Result {
  const folder = prepareWorkload(workload);
  const rounds: Result[] = [];
  for (let spent = 0; rounds.length < repeats && spent < secondsPerWorkload; ) {
    const runs = threadCounts.map((threads) => runCommand(workload, folder, threads));
    const peer = workload.peer && peers?.run(workload.peer);
    rounds.push({ workload, runs, peer });
    spent += runs.reduce((total, { seconds }) => total + seconds, peer?.seconds ?? 0);
  }
  const runs = threadCounts.map((_, k) => medianOf(rounds.map((round) => round.runs[k])));
  const peerResults = rounds.flatMap(({ peer }) => peer ?? []);
  return { workload, runs, peer: peerResults.length > 0 ? medianOf(peerResults) : undefined };
}

/** Returns whether every workload ran and gave the right answer. */
function main(): boolean {
  const { values: flags, positionals: names } = parseArgs({
    allowPositionals: true,
    options: {
      threads: { type: "string", default: `1,${availableParallelism()}` },
      repeats: { type: "string", default: "9" },
      "no-peers": { type: "boolean" },
      write: { type: "boolean" },
      help: { type: "boolean" },
    },
  });
  if (flags.help) {
    console.log(usage);
    return true;
  }
  const chosen = names.length > 0 ? names.map(findWorkload) : workloads;
  const threadCounts = [...new Set(flags.threads.split(",").map((text) => count(text, "--threads")))].sort(
    (a, b) => a - b,
  );
  const repeats = count(flags.repeats, "--repeats");
  const peers = flags["no-peers"] ? undefined : new Peers();
  if (peers && !peers.hasOpenFoam)
    console.error("OpenFOAM is not installed (apt-get install openfoam): no ratios to it");

  const results: Result[] = [];
  let isSound = true;
  for (const workload of chosen) {
    if (workload.makeMesh && !isInstalled("gmsh")) {
      console.error(`${workload.name} is skipped: its mesh needs Gmsh (apt-get install gmsh)`);
      continue;
    }
    console.error(`${workload.name} ...`);
    try {
      const result = measure(workload, threadCounts, repeats, peers);
      isSound &&= result.runs.every((run) => isRight(workload, run));
      results.push(result);
    } catch (error) {
      console.error(`${workload.name}: ${(error as Error).message}`);
      isSound = false;
    }
  }
  peers?.remove();
  if (results.length === 0) return false;
  const report = `${describeMachine()}\n\n${formatReport(results)}`;
  console.log(`\n${report}`);
  if (flags.write) {
    if (!isSound) throw new Error("docs/performance.md is left as it was, because a workload failed");
    const page = fromRoot("docs/performance.md");
    writeFileSync(page, replaceReport(readFileSync(page, "utf8"), report));
  }
  return isSound;
}

try {
  process.exitCode = main() ? 0 : 1;
} catch (error) {
  console.error(`error: ${(error as Error).message}`);
  process.exitCode = 1;
}
