import type { Diagnostic } from "@arbalest/diagnostics";
import type { NewtonStep } from "@arbalest/solver";

/** What a run reports as it goes. */
export type RunEvent =
  | { readonly type: "warning"; readonly diagnostic: Diagnostic }
  /** A line from an `INFO` statement, or the like. */
  | { readonly type: "message"; readonly text: string }
  /** The set-up has succeeded. */
  | { readonly type: "ready"; readonly cells: number; readonly unknowns: number; readonly transient: boolean }
  | ({ readonly type: "newton"; readonly timestep: number } & NewtonStep)
  | {
      readonly type: "timestep";
      readonly timestep: number;
      readonly newtonSteps: number;
      readonly time?: number;
      readonly dt?: number;
      /** From 0 to 1, if the end is known. */
      readonly progress?: number;
    }
  /** A time step is given up, and will be made again. */
  | { readonly type: "retry"; readonly reason: string }
  | { readonly type: "output"; readonly files: readonly string[] }
  | { readonly type: "bell" };
