import { readdirSync, statSync } from "node:fs";
import { resolve, sep } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { ArbalestError } from "@arbalest/diagnostics";
import type { Simulation } from "arbalest";
import { interruptible } from "../interrupt.js";
import { exitStatus, reportingFailure } from "../report-failure.js";
import type { Screen } from "../screen/screen.js";

// Polling sees every way of saving, such as a rename over the old file, and works on network drives.
const pollMilliseconds = 150;

/** Runs a case, and again whenever a file that it reads is saved, until Ctrl-C. */
export async function watch(
  files: readonly string[],
  output: string,
  screen: Screen,
  runOnce: (onReady: (simulation: Simulation) => void) => Promise<number>,
): Promise<number> {
  const stamps = new Map<string, string>();
  const notice = (paths: readonly string[]): void => {
    // A restart file is rewritten by the run itself.
    const watched = paths.map((path) => resolve(path)).filter((path) => !path.startsWith(resolve(output) + sep));
    for (const path of watched) if (!stamps.has(path)) stamps.set(path, stampOf(path));
  };
  const named = (): readonly string[] => (files.length > 0 ? files : readdirSync(".").filter(isInputFile));
  const hasChanged = (): boolean =>
    [...stamps].some(([path, stamp]) => stampOf(path) !== stamp) || named().some((path) => !stamps.has(resolve(path)));

  for (;;) {
    for (const path of stamps.keys()) stamps.set(path, stampOf(path));
    notice(named());
    const status = await reportingFailure(screen, () =>
      runOnce((simulation) => notice(filesRead(simulation))).catch((error: unknown) => {
        if (error instanceof ArbalestError) notice(error.diagnostics.flatMap(({ span }) => span?.file ?? []));
        throw error;
      }),
    );
    if (status === exitStatus.interrupted) return status;
    screen.line("Watching for changes; Ctrl-C ends.");
    const interrupted = await interruptible(async (signal) => {
      while (!signal.aborted && !hasChanged()) await sleep(pollMilliseconds);
      // An editor may still be writing.
      await sleep(pollMilliseconds);
      return signal.aborted;
    });
    if (interrupted) return exitStatus.success;
  }
}

function filesRead({ model }: Simulation): string[] {
  const meshes = model.meshes.flatMap((mesh) => (mesh.kind !== "grid" && mesh.input ? [mesh.path] : []));
  return [...model.files.map(({ path }) => path), ...meshes];
}

function isInputFile(name: string): boolean {
  return name.endsWith(".arb") || name.endsWith(".in");
}

function stampOf(path: string): string {
  const status = statSync(path, { throwIfNoEntry: false });
  return status ? `${status.mtimeMs} ${status.size} ${status.ino}` : "absent";
}
