import type { PhaseClock } from "@arbalest/diagnostics";
import type { Petsc } from "@arbalest/petsc";
import type { Feature, RunEvent } from "@arbalest/simulation";

export interface SimulationOptions {
  /** Files are named relative to this. The default is the process's. */
  readonly workingDirectory?: string;
  /** The output folder. Without one, no file is written. */
  readonly output?: string;
  /** Keep the results that are in the output folder, and append to them. */
  readonly continue?: boolean;
  /** With `continue`: go on from copies of the results in this folder. */
  readonly previousOutput?: string;
  /** Also write `.vtu` files, for ParaView. */
  readonly vtu?: boolean;
  /** New values for constants, by name: a number, or an expression. */
  readonly set?: Readonly<Record<string, string | number>>;
  /** `grid` multiplies the cell counts of each `GRID`, and `step` divides `dt` and `dtmax`. */
  readonly refine?: { readonly grid?: number; readonly step?: number };
  /** Template libraries to search before the built-in one. */
  readonly templates?: readonly string[];
  /** Let embedded Perl that is not simple run in the system's `perl`. */
  readonly allowPerl?: boolean;
  /** The default is one for each core. Small problems use only one. */
  readonly threads?: number;
  /** From `startPetsc`: solve with PETSc, and share the run among the processes that were launched together. */
  readonly petsc?: Petsc;
  /** Features of your own, besides the built-in ones. */
  readonly features?: readonly Feature[];
  /** Receives the time spent in each phase. */
  readonly clock?: PhaseClock;
  /** Receives every event, those of the set-up too. */
  readonly onEvent?: (event: RunEvent) => void;
}
