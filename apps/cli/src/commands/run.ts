import { appendFileSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { inputError } from "@arbalest/diagnostics";
import type { Petsc } from "@arbalest/petsc";
import { type RunResult, Simulation } from "arbalest";
import { type CaseFlags, caseOptions } from "../case-flags.js";
import { interruptible } from "../interrupt.js";
import { detectLaunch, serialOnly } from "../launch.js";
import { exitStatus } from "../report-failure.js";
import { Progress } from "../screen/progress.js";
import { quietScreen, type Screen } from "../screen/screen.js";
import { showSummary } from "../screen/summary.js";
import type { Sweep } from "../sweep-values.js";
import type { SweepJob } from "./sweep.js";

export interface RunFlags extends CaseFlags {
  readonly output: string;
  readonly continue?: boolean;
  readonly previousOutput?: string;
  readonly sweep?: Sweep;
  readonly watch?: boolean;
  readonly vtu?: boolean;
  readonly verbose?: boolean;
  readonly quiet?: boolean;
  readonly run?: boolean;
  readonly petsc?: boolean;
  /** PETSc's own options and their values. */
  readonly petscArg?: readonly string[];
}

export async function run(files: readonly string[], flags: RunFlags, screen: Screen): Promise<number> {
  const launch = detectLaunch();
  if (!launch && !flags.petsc && !flags.petscArg) return runWith(undefined, files, flags, screen);
  const { onPetsc } = await import("./on-petsc.js");
  return onPetsc(flags, launch, (petsc) => runWith(petsc, files, flags, screen));
}

async function runWith(
  petsc: Petsc | undefined,
  files: readonly string[],
  flags: RunFlags,
  screen: Screen,
): Promise<number> {
  const isShared = petsc !== undefined && petsc.processes.size > 1;
  if (isShared && flags.watch) throw serialOnly("--watch");
  if (isShared && flags.run === false) throw serialOnly("--no-run");
  if (flags.run === false) return (await import("./check.js")).check(files, flags, screen);
  if (flags.sweep && flags.set?.[flags.sweep.name] !== undefined) {
    throw inputError({
      code: "command/set-and-swept",
      message: `${flags.sweep.name} is given to both --set and --sweep`,
      help: "remove one of them",
    });
  }
  if (!flags.watch) return runOnce(petsc, files, flags, screen);
  const { watch } = await import("./watch.js");
  return watch(files, flags.output, screen, (onReady) => runOnce(petsc, files, flags, screen, onReady));
}

async function runOnce(
  petsc: Petsc | undefined,
  files: readonly string[],
  flags: RunFlags,
  terminal: Screen,
  onReady?: (simulation: Simulation) => void,
): Promise<number> {
  const startupSeconds = performance.now() / 1000;
  const { output, previousOutput, vtu, sweep, verbose = false } = flags;
  const writes = !petsc?.processes.rank;
  const log = flags.quiet && writes ? new ScreenLog(output) : undefined;
  const screen = log ? quietScreen(terminal, log.add) : terminal;
  const progress = new Progress(screen, verbose);
  const { set, ...options } = caseOptions(flags);
  let simulation: Simulation | undefined;
  try {
    simulation = await Simulation.fromFiles(files, {
      ...options,
      set: sweep ? { ...set, [sweep.name]: sweep.values[0] } : set,
      output,
      continue: flags.continue,
      previousOutput,
      vtu,
      petsc,
      onEvent: progress.show,
    });
    log?.open();
    onReady?.(simulation);
    const result = await solve(simulation, sweep && { ...sweep, writes }, screen);
    showSummary({ simulation, result, progress, output, startupSeconds, verbose }, screen);
    return result.status === "cancelled" ? exitStatus.interrupted : exitStatus.success;
  } finally {
    simulation?.close();
  }
}

function solve(simulation: Simulation, sweep: SweepJob | undefined, screen: Screen): Promise<RunResult> {
  return interruptible(async (signal) =>
    sweep ? (await import("./sweep.js")).runSweep(simulation, sweep, signal, screen) : simulation.run({ signal }),
  );
}

/** The text for output.scr. It is held back until the set-up has moved the earlier results aside. */
class ScreenLog {
  private held: string[] | undefined = [];

  constructor(private readonly folder: string) {}

  readonly add = (text: string): void => {
    if (this.held) this.held.push(text);
    else appendFileSync(join(this.folder, "output.scr"), text);
  };

  open(): void {
    const text = this.held?.join("") ?? "";
    this.held = undefined;
    mkdirSync(this.folder, { recursive: true });
    this.add(text);
  }
}
