import type { CompiledSystem } from "@arbalest/compiler";
import { inputError } from "@arbalest/diagnostics";
import type { Setup } from "./set-up.js";

/** Refuses options that leave no way to solve, and warns of a run that has no end. */
export function checkRunnable({ model, warn }: Setup, system: CompiledSystem): void {
  const { solver, optionSpans, variables, time } = model;
  if (solver.linearSolver === "none" && system.columns.size > 0) {
    throw inputError({
      code: "run/no-linear-solver",
      span: optionSpans.get("linearsolver"),
      message: "linearsolver is none, but there are unknowns to solve for",
      help: "remove the option",
    });
  }
  const hasStop = variables.some(({ options }) =>
    options.conditions.some((action) => action === "stop" || action === "error"),
  );
  if (model.transient && !hasStop && !optionSpans.has("timestepmax") && time?.end === undefined) {
    warn({
      code: "run/endless",
      span: time?.span,
      message: "this transient run will go on until it is stopped",
      help: time
        ? "add end= to TIME_OPTIONS"
        : "add GENERAL_OPTIONS timestepmax=, or a CONDITION with the option stopcondition",
    });
  }
}
