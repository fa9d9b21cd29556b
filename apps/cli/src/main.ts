import { guardExit } from "@arbalest/heap";
import { Command, CommanderError, Option } from "commander";
import manifest from "../package.json" with { type: "json" };
import { translateArbFlags } from "./arb-flags.js";
import { addCaseFlags, append, finiteNumber, positiveInteger } from "./case-flags.js";
import { starterNames } from "./commands/starters.js";
import { detectLaunch, serialOnly, wrapPetscOptions } from "./launch.js";
import { refuseMisspeltCommand } from "./misspelt-command.js";
import { exitStatus, reportingFailure } from "./report-failure.js";
import { jsonScreen, type Screen, silent, terminalScreen } from "./screen/screen.js";
import { parseSweep } from "./sweep-values.js";
import { addViewFlags } from "./view-flags.js";

type Handler<Target, Flags> = (target: Target, flags: Flags, screen: Screen) => Promise<number> | number;

/** Runs the command line and returns the exit status. Each command's code is loaded only when it is called. */
export async function main(args: readonly string[]): Promise<number> {
  let status: number = exitStatus.success;
  const launch = detectLaunch();
  // Of several processes, only rank 0 speaks.
  const isSilent = Boolean(launch?.rank);
  const handle =
    <Target, Flags extends object>(load: () => Promise<Handler<Target, Flags>>) =>
    async (target: Target, flags: Flags & { json?: boolean }, command: Command): Promise<void> => {
      const isRefused = launch !== undefined && launch.size > 1 && command.name() !== "run";
      // Were another rank to fail first, the launcher would end rank 0 before it had said why.
      if (isRefused && isSilent) return;
      const screen = isSilent ? silent : flags.json ? jsonScreen() : terminalScreen();
      status = await reportingFailure(screen, async () => {
        refuseMisspeltCommand(
          args[0],
          program.commands.map((known) => known.name()),
        );
        if (isRefused) throw serialOnly(`the command ${command.name()}`);
        return (await load())(target, flags, screen);
      });
    };

  const program = new Command("arbalest")
    .description("Solve the PDEs in a text file by finite volumes. `arbalest case.arb` is short for `run`.")
    .version(manifest.version, "--version")
    .showHelpAfterError("(run with --help for usage)")
    .exitOverride();
  if (isSilent) program.configureOutput({ writeOut() {}, writeErr() {} });

  addCaseFlags(program.command("run", { isDefault: true }))
    .description("solve a case")
    .option("-o, --output <folder>", "where to write the results", "output")
    .option("-c, --continue", "keep the earlier results in place, and append to them")
    .option("--previous-output <folder>", "with --continue, start from copies of the results in this folder (also -po)")
    .option("--sweep <values>", "solve for each value of a constant, as in '<Re>=1,5,10:100:10'", parseSweep)
    .option("--watch", "run again whenever an input or mesh file is saved")
    .option("--vtu", "also write binary .vtu files and a .pvd time series, for ParaView")
    .option("--petsc", "solve with PETSc, as under mpirun; so does any PETSc option, such as -ksp_type gmres")
    .addOption(new Option("--petsc-arg <word>").argParser(append).hideHelp())
    .option("--verbose", "show each linear solve, and the time in each phase")
    .option("-q, --quiet", "append the screen's text to output.scr instead")
    .addOption(new Option("--run").hideHelp())
    .option("--no-run", "stop once the input has been read and checked")
    .action(handle(async () => (await import("./commands/run.js")).run));

  addCaseFlags(program.command("check"))
    .description("report every error in a case, without solving it")
    .action(handle(async () => (await import("./commands/check.js")).check));

  program
    .command("mesh")
    .description("show a mesh's regions, counts, volume and quality")
    .argument("<mesh>", "a .msh or .geo file, a polyMesh folder, or a grid such as 'disk(20)'")
    .option("--json", "print the facts as JSON")
    .action(handle(async () => (await import("./commands/mesh.js")).mesh));

  program
    .command("init")
    .description("write a working starter case")
    .argument("[file]", "the file to write", "case.arb")
    .addOption(new Option("--starter <kind>", "the kind of problem").choices(starterNames).default(starterNames[0]))
    .action(handle(async () => (await import("./commands/init.js")).init));

  addCaseFlags(program.command("converge"))
    .description("solve a case on finer and finer grids and steps, and show how it converges")
    .option("--levels <count>", "the number of runs, at least 3", positiveInteger, 3)
    .option("--ratio <number>", "how much finer each run is than the last", finiteNumber, 2)
    .addOption(new Option("--refine <what>", "what gets finer").choices(["both", "space", "time"]).default("both"))
    .action(handle(async () => (await import("./commands/converge.js")).converge));

  addViewFlags(program.command("view"))
    .description("write the results as one HTML page, draw a field as a PNG, or follow a run")
    .action(handle(async () => (await import("./commands/view.js")).view));

  try {
    await program.parseAsync(translateArbFlags(wrapPetscOptions(args)), { from: "user" });
    return status;
  } catch (error) {
    if (error instanceof CommanderError) return isSilent ? exitStatus.success : error.exitCode;
    throw error;
  } finally {
    guardExit();
  }
}
