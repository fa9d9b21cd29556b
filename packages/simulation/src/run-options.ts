import type { PhaseClock } from "@arbalest/diagnostics";
import type { OutputFolder } from "@arbalest/results";
import type { ThreadPool } from "@arbalest/threads";
import type { RunEvent } from "./events.js";
import type { Feature } from "./extension.js";

export interface RunOptions {
  /** Mesh files are named relative to this. The default is the process's. */
  readonly workingDirectory?: string;
  /** Where results go; it is first touched when the set-up has succeeded. Without it, nothing is written. */
  readonly folder?: OutputFolder;
  /** Also write `.vtu` files. */
  readonly vtu?: boolean;
  /** The program's, for the headers of the files. */
  readonly version?: string;
  /** Multiplies the cell counts of every `GRID`, in each direction. */
  readonly gridRefinement?: number;
  readonly features?: readonly Feature[];
  readonly pool?: ThreadPool;
  readonly clock?: PhaseClock;
  readonly onEvent?: (event: RunEvent) => void;
}
