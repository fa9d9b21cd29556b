import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";

/** An empty folder that is deleted when the test ends. */
export function scratchFolder() {
  const path = fs.mkdtempSync(join(tmpdir(), "arbalest-results-"));
  onTestFinished(() => fs.rmSync(path, { recursive: true, force: true }));
  return path;
}

export const withCode = (code) => ({ diagnostics: [{ code }] });

export function thrownBy(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error("nothing was thrown");
}
