import type { Processes } from "@arbalest/compiler";
import type { OutputFolder } from "@arbalest/results";
import { announce } from "../output/scribe.js";

/** Where a run can be stopped or asked for output, from the innermost loop outward. */
export type Checkpoint = "trial" | "iteration" | "newton" | "timestep";

/** The empty files by which a user steers a run. Of several processes, rank 0 looks for them and tells the others. */
export class TouchFiles {
  private readonly stops: Readonly<Record<Checkpoint, readonly string[]>>;
  private readonly newtonDumps: readonly string[];

  constructor(
    private readonly folder: OutputFolder | undefined,
    transient: boolean,
    private readonly processes?: Processes,
  ) {
    const trial = ["kill", "stopback"];
    const iteration = [...trial, "stopiter"];
    const newton = [...iteration, "stopnewt"];
    const timestep = [...newton, "stop", "stoptime", "halt"];
    this.stops = { trial, iteration, newton: transient ? newton : [...newton, "stop"], timestep };
    this.newtonDumps = transient ? ["dumpnewt"] : ["dumpnewt", "dump"];
  }

  /** The name of a file that stops the run at this point, if there is one. */
  stop(checkpoint: Checkpoint): string | undefined {
    const names = this.stops[checkpoint];
    return names[this.look(() => names.findIndex((name) => this.folder?.hasTouchFile(name)))];
  }

  /** Whether output has been asked for. The request is deleted. */
  takeDump(checkpoint: "newton" | "timestep"): boolean {
    const names = checkpoint === "newton" ? this.newtonDumps : ["dump", "dumptime"];
    return this.look(() => names.filter((name) => this.folder?.takeTouchFile(name)).length) > 0;
  }

  private look(find: () => number): number {
    const { processes } = this;
    return processes ? announce(processes, processes.rank === 0 ? find() : 0) : find();
  }
}
