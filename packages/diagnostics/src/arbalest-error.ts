import type { Diagnostic, Problem } from "./diagnostic.js";
import { renderDiagnostic } from "./render-diagnostic.js";

/** A failure that the user can mend: bad `input` (exit status 1), or a `run` that went wrong (exit status 2). */
export class ArbalestError extends Error {
  override readonly name = "ArbalestError";
  readonly kind: "input" | "run";
  readonly diagnostics: readonly Diagnostic[];

  constructor(kind: "input" | "run", problems: readonly Problem[]) {
    const diagnostics = problems.map((problem): Diagnostic => ({ ...problem, severity: "error" }));
    super(diagnostics.map((diagnostic) => renderDiagnostic(diagnostic)).join("\n\n"));
    this.kind = kind;
    this.diagnostics = diagnostics;
  }
}

export function inputError(...problems: Problem[]): ArbalestError {
  return new ArbalestError("input", problems);
}

export function runError(...problems: Problem[]): ArbalestError {
  return new ArbalestError("run", problems);
}
