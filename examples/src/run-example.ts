import { type RunEvent, Simulation } from "arbalest";
import { measure, passes } from "./checks.js";
import type { Check, Example, Run } from "./example.js";

export interface Finding {
  readonly label?: string;
  readonly check: Check;
  readonly value: number;
  readonly passed: boolean;
  readonly cells: number;
  /** Wall time of the run, with that of the unchecked runs just before it. */
  readonly seconds: number;
}

export interface RunSettings {
  /** The folder for the results of each run in turn. Without it nothing is written. */
  readonly output?: string;
  readonly threads?: number;
}

/** Makes the runs in order, and measures what they check. A warning counts as a failure of the example. */
export async function runExample(example: Example, runs: readonly Run[], settings: RunSettings): Promise<Finding[]> {
  const findings: Finding[] = [];
  let simulation: Simulation | undefined;
  let before: Readonly<Record<string, number>> | undefined;
  let start = performance.now();
  try {
    for (const run of runs) {
      if (simulation && run.continued) {
        for (const [name, value] of Object.entries(run.set ?? {})) simulation.set(name, value);
        simulation.reset({ keepSolution: true });
      } else {
        simulation?.close();
        simulation = undefined;
        simulation = await openInput(example.folder, "case.arb", run, settings);
      }
      const { outputs } = await simulation.run();
      const cost = { cells: simulation.mesh.domainCellCount, seconds: (performance.now() - start) / 1000 };
      for (const check of run.checks ?? []) {
        const value = measure(check, outputs, before);
        findings.push({ label: run.label, check, value, passed: passes(check, value), ...cost });
        start = performance.now();
      }
      before = outputs;
    }
  } finally {
    simulation?.close();
  }
  return findings;
}

export function openInput(folder: string, file: string, run: Run, settings: RunSettings): Promise<Simulation> {
  const { strings = {}, set } = run;
  const lines = Object.entries(strings).map(([search, value]) => `REPLACEMENTS R "${search}" W "${value}"`);
  const text = [...lines, `INCLUDE_WORKING "${file}"`].join("\n");
  return Simulation.fromText(text, { ...settings, workingDirectory: folder, set, onEvent: refuseWarnings });
}

function refuseWarnings(event: RunEvent): void {
  if (event.type === "warning") throw new Error(`warning[${event.diagnostic.code}]: ${event.diagnostic.message}`);
}
