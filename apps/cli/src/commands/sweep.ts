import { appendFileSync, existsSync, mkdirSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { csvText } from "@arbalest/output";
import type { RunResult, Simulation } from "arbalest";
import { formatNumber, formatTable } from "../screen/format.js";
import type { Screen } from "../screen/screen.js";
import type { Sweep } from "../sweep-values.js";

const fileName = "sweep.csv";

export interface SweepJob extends Sweep {
  /** False on all but the first of several processes. */
  readonly writes: boolean;
}

/** Solves for each value in turn, starting from the last solution. A row is written as soon as its value is done. */
export async function runSweep(
  simulation: Simulation,
  { name, values, writes }: SweepJob,
  signal: AbortSignal,
  screen: Screen,
): Promise<RunResult & { readonly sweep: readonly Record<string, number>[] }> {
  const folder = simulation.outputFolder as string;
  const columns = [...new Set([name, ...Object.keys(simulation.outputs())])];
  const rows: Record<string, number>[] = [];
  if (writes) startFile(folder, columns);
  for (let k = 0; ; k++) {
    screen.line(`${name} = ${formatNumber(values[k])}`);
    const result = await simulation.run({ signal });
    if (result.status === "finished") {
      rows.push({ [name]: values[k], ...result.outputs });
      if (writes) appendFileSync(join(folder, fileName), `${columns.map((column) => rows[k][column]).join(",")}\n`);
    }
    if (result.status !== "finished" || k + 1 === values.length) {
      const table = formatTable([columns, ...rows.map((row) => columns.map((column) => formatNumber(row[column])))]);
      for (const line of [`Sweep, also in ${fileName}:`, ...table]) screen.line(line);
      return { ...result, sweep: rows };
    }
    simulation.set(name, values[k + 1]);
    simulation.reset({ keepSolution: true });
  }
}

/** The sweep before this one is kept with the other earlier results. */
function startFile(folder: string, columns: readonly string[]): void {
  const path = join(folder, fileName);
  if (existsSync(path)) {
    mkdirSync(join(folder, "previous"), { recursive: true });
    renameSync(path, join(folder, "previous", fileName));
  }
  writeFileSync(path, `${columns.map(csvText).join(",")}\n`);
}
