import fs from "node:fs";
import { basename, dirname, join } from "node:path";
import type { ByteSink } from "@arbalest/output";
import { systemCode, writing } from "./file-errors.js";

/** Matches the files that a write leaves behind if it is killed. */
export const PARTIAL_FILE = /^\..*\.partial$/;

export interface FileToWrite {
  readonly path: string;
  write(sink: ByteSink): void;
}

function partialPath(path: string): string {
  return join(dirname(path), `.${basename(path)}.partial`);
}

/** Writes files under temporary names, and gives them their own only when every one is complete. */
export function writeWhole(files: readonly FileToWrite[]): void {
  try {
    for (const { path, write } of files) writing(path, () => withFile(partialPath(path), "w", write));
    for (const { path } of files) writing(path, () => fs.renameSync(partialPath(path), path));
  } catch (error) {
    for (const { path } of files) if (fs.existsSync(partialPath(path))) fs.rmSync(partialPath(path));
    throw error;
  }
}

export function writeWholeText(path: string, content: string | Uint8Array): void {
  writeWhole([{ path, write: (sink) => sink(typeof content === "string" ? Buffer.from(content) : content) }]);
}

/** Adds to a file. If that fails part of the way, the file is cut back to what it held. */
export function appendWhole(path: string, pieces: Iterable<string>): void {
  writing(path, () => {
    const size = fs.statSync(path, { throwIfNoEntry: false })?.size ?? 0;
    withFile(path, "a", (sink) => {
      try {
        for (const piece of pieces) sink(Buffer.from(piece));
      } catch (error) {
        fs.truncateSync(path, size);
        throw error;
      }
    });
  });
}

function withFile(path: string, flags: string, write: (sink: ByteSink) => void): void {
  const descriptor = fs.openSync(path, flags);
  try {
    write((chunk) => {
      for (let done = 0; done < chunk.length; ) done += fs.writeSync(descriptor, chunk, done);
    });
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Points a symbolic link at `target` in one step. False if the system does not allow it. */
export function pointLink(path: string, target: string): boolean {
  try {
    fs.rmSync(partialPath(path), { force: true });
    fs.symlinkSync(target, partialPath(path));
    fs.renameSync(partialPath(path), path);
    return true;
  } catch (error) {
    if (systemCode(error) === undefined) throw error;
    return false;
  }
}

/** A link to a file beside it, or a copy on a file system that has no links. */
export function pointLinkOrCopy(path: string, target: string): void {
  if (pointLink(path, target)) return;
  writing(path, () => {
    fs.copyFileSync(join(dirname(path), target), partialPath(path));
    fs.renameSync(partialPath(path), path);
  });
}
