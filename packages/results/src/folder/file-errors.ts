import { runError } from "@arbalest/diagnostics";

/** The system's name for a failure, such as `ENOENT`; undefined for any other error. */
export function systemCode(error: unknown): string | undefined {
  return error instanceof Error && "syscall" in error && "code" in error ? String(error.code) : undefined;
}

/** The system's words for a failure, without its code and path. */
export function systemReason(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  return /^\w+: ([^,]*)/.exec(message)?.[1] ?? message;
}

/** Runs something that changes files, and turns a failure of the system into a message about `path`. */
export function writing<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    const code = systemCode(error);
    if (code === undefined) throw error;
    const message = `cannot write ${path}: ${systemReason(error)}`;
    const notes = ["the files written before this one are whole, and a run can restart from them"];
    if (code === "ENOSPC" || code === "EDQUOT" || code === "EFBIG") {
      const help = "free some space, write less often, or choose another output folder with --output";
      throw runError({ code: "output/disk-full", message, help, notes });
    }
    const help = "check the folder's permissions, or choose another output folder with --output";
    throw runError({ code: "output/cannot-write", message, help });
  }
}
