import { basename, join } from "node:path";
import type { ProcessShare, RunResult, Simulation } from "arbalest";
import { formatCount, formatNumber, formatSeconds, formatTable } from "./format.js";
import type { Progress } from "./progress.js";
import type { Screen } from "./screen.js";

export interface FinishedRun {
  readonly simulation: Simulation;
  readonly result: RunResult;
  readonly progress: Progress;
  /** The output folder, as the user named it. */
  readonly output: string;
  /** From the start of the process to that of the run. */
  readonly startupSeconds: number;
  readonly verbose: boolean;
}

/** Ends a run with its outputs and where the files are. */
export function showSummary(run: FinishedRun, screen: Screen): void {
  const { simulation, result, progress, output, startupSeconds } = run;
  const totalSeconds = performance.now() / 1000;
  const seconds = Object.fromEntries(simulation.clock.seconds);
  const phases = Object.entries({ "start-up": startupSeconds, ...seconds });
  const shares = simulation.shares();
  const lines = [
    ...(run.verbose && shares.length > 1 ? shareLines(shares) : []),
    ...(run.verbose
      ? ["Time by phase:", ...formatTable(phases.map(([name, time]) => [name, formatSeconds(time)]))]
      : []),
    ...outputLines(run),
    verdict(run, totalSeconds - startupSeconds),
  ];
  for (const line of lines) screen.line(line);
  screen.result({
    ...result,
    cells: progress.cells,
    unknowns: progress.unknowns,
    outputFolder: simulation.outputFolder,
    files: progress.latestFiles.map((file) => join(output, basename(file))),
    seconds,
    startupSeconds,
    totalSeconds,
    peakBytes: 1024 * process.resourceUsage().maxRSS,
    ranks: shares,
  });
}

function shareLines(shares: readonly ProcessShare[]): string[] {
  const rows = shares.map(({ cells, kernelEntries, matrixEntries, peakBytes }, rank) =>
    [rank, cells, kernelEntries, matrixEntries, Math.round(peakBytes / 1e6)].map(String),
  );
  return ["By rank:", ...formatTable([["rank", "cells", "kernel entries", "matrix entries", "MB"], ...rows])];
}

function outputLines({ simulation: { model }, result }: FinishedRun): string[] {
  const units = new Map([...model.variables, ...model.probes].map(({ name, units }) => [name, units]));
  const unitsOf = (name: string) => (units.get(name) === "1" ? "" : (units.get(name) ?? ""));
  const rows = Object.entries(result.outputs).map(([name, value]) => [name, `${formatNumber(value)} ${unitsOf(name)}`]);
  return rows.length > 0 ? ["Outputs:", ...formatTable(rows)] : [];
}

function verdict({ simulation, result, progress, output }: FinishedRun, seconds: number): string {
  const steps = simulation.model.transient
    ? formatCount(result.timesteps, "time step")
    : formatCount(result.newtonSteps, "Newton step");
  const effort = `${steps}, ${formatSeconds(seconds)}`;
  if (result.status !== "cancelled") {
    const view = `arbalest view${output === "output" ? "" : ` ${output}`}`;
    const hint = progress.cells > 0 && progress.latestFiles.length > 0 ? `; see them with \`${view}\`` : "";
    return `SUCCESS: ${result.status} after ${effort}. The results are in ${join(output, "/")}${hint}.`;
  }
  const saved = progress.latestFiles.find((file) => file.endsWith(".msh"));
  if (!saved) return `Interrupted after ${effort}. No .msh output is switched on, so there is nothing to restart from.`;
  const statement = `MSH_FILE "${join(output, basename(saved))}" input`;
  return `Interrupted after ${effort}. To go on, put ${statement} in place of the mesh and run with --continue.`;
}
