import { ArbalestError, type Diagnostic } from "@arbalest/diagnostics";
import type { Screen } from "./screen/screen.js";

export const exitStatus = { success: 0, input: 1, run: 2, internal: 3, interrupted: 130 } as const;

/** Runs a command. Whatever it throws is shown as diagnostics, never as a stack trace. Returns the exit status. */
export async function reportingFailure(screen: Screen, command: () => Promise<number> | number): Promise<number> {
  try {
    return await command();
  } catch (error) {
    const { diagnostics, status } = explain(error);
    for (const diagnostic of diagnostics) screen.diagnostic(diagnostic);
    screen.result({ status: "failed" });
    return status;
  }
}

function explain(error: unknown): { diagnostics: readonly Diagnostic[]; status: number } {
  if (error instanceof ArbalestError) return { diagnostics: error.diagnostics, status: exitStatus[error.kind] };
  const message = error instanceof Error ? error.message : String(error);
  if (error instanceof Error && "syscall" in error) {
    const help = "check the path, its permissions and the free space on its disk";
    return { diagnostics: [{ code: "command/file", severity: "error", message, help }], status: exitStatus.input };
  }
  if (process.env.ARBALEST_DEBUG) throw error;
  const help = "this is a fault in Arbalest; set ARBALEST_DEBUG=1 for details, and report it with the input file";
  return { diagnostics: [{ code: "command/internal", severity: "error", message, help }], status: exitStatus.internal };
}
