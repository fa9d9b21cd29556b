import { writeSync } from "node:fs";
import { isatty } from "node:tty";
import { type Diagnostic, renderDiagnostic } from "@arbalest/diagnostics";
import { detectLaunch } from "../launch.js";

/** Where a command's words go. */
export interface Screen {
  /** True if `status` can be seen. */
  readonly live: boolean;
  line(text: string): void;
  /** Shows a line that the next one replaces. */
  status(text: string): void;
  diagnostic(diagnostic: Diagnostic): void;
  bell(): void;
  /** The command's result, for scripts. */
  result(data: object): void;
}

const standardOutput = 1;
const standardError = 2;
const clearLine = "\r\x1b[K";

export function terminalScreen(): Screen {
  // mpirun gives each process a terminal of its own, even when the text ends up in a file.
  const live = isatty(standardOutput) && !detectLaunch() && process.env.TERM !== "dumb";
  const colour = isatty(standardError) && !process.env.NO_COLOR && process.env.TERM !== "dumb";
  const clear = live ? clearLine : "";
  return {
    live,
    line: (text) => write(standardOutput, `${clear}${plain(text)}\n`),
    status(text) {
      if (live) write(standardOutput, `${clear}${plain(text).slice(0, (process.stdout.columns || 80) - 1)}`);
    },
    diagnostic(diagnostic) {
      write(standardOutput, clear);
      write(standardError, `${renderDiagnostic(diagnostic, { colour })}\n`);
    },
    bell: () => write(standardOutput, "\x07"),
    result() {},
  };
}

/** Prints each result as one line of JSON, with the diagnostics that came before it. */
export function jsonScreen(): Screen {
  const diagnostics: Diagnostic[] = [];
  return {
    ...silent,
    diagnostic: (diagnostic) => diagnostics.push(diagnostic),
    result: (data) => write(standardOutput, `${JSON.stringify({ ...data, diagnostics: diagnostics.splice(0) })}\n`),
  };
}

/** Hands all text to `keep`. Errors and results still reach the screen behind it. */
export function quietScreen(behind: Screen, keep: (text: string) => void): Screen {
  return {
    ...silent,
    line: (text) => keep(`${text}\n`),
    diagnostic(diagnostic) {
      keep(`${renderDiagnostic(diagnostic)}\n`);
      if (diagnostic.severity === "error") behind.diagnostic(diagnostic);
    },
    result: behind.result,
  };
}

export const silent: Screen = { live: false, line() {}, status() {}, diagnostic() {}, bell() {}, result() {} };

/** Control characters in a user's names must not steer the terminal. */
function plain(text: string): string {
  return text.replace(/[^\P{Cc}\t\n]/gu, "\uFFFD");
}

/** Writes at once, since a run can keep the event loop busy for a long time. A closed pipe does not stop the run. */
function write(descriptor: number, text: string): void {
  const bytes = Buffer.from(text);
  for (let done = 0; done < bytes.length; ) {
    try {
      done += writeSync(descriptor, bytes, done);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") return;
    }
  }
}
