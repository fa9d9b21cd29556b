import { readdirSync, readFileSync, statSync } from "node:fs";
import { resolve, sep } from "node:path";
import { inputError } from "@arbalest/diagnostics";
import type { Model } from "../model/model.js";
import { readModel } from "../read-model.js";
import type { FileSystem, InputSource, ReadOptions } from "../read-options.js";
import { startSystemPerl } from "./system-perl.js";

export interface ReadFilesOptions extends Omit<ReadOptions, "fileSystem" | "startPerl"> {
  /** Lets the system's `perl` run the blocks that are not simple. They can do anything that the user can. */
  readonly allowPerl?: boolean;
}

const disk: FileSystem = {
  kind(path) {
    try {
      const stats = statSync(path, { throwIfNoEntry: false });
      return stats && (stats.isDirectory() ? "folder" : "file");
    } catch {
      return undefined;
    }
  },
  list(folder) {
    try {
      return readdirSync(folder);
    } catch {
      return [];
    }
  },
  read(path) {
    try {
      return readFileSync(path);
    } catch (error) {
      throw inputError({ code: "input/unreadable-file", message: `cannot read ${path}: ${(error as Error).message}` });
    }
  },
};

/** Reads input from disk. With no sources, it reads every `*.arb` of the working directory, or else every `*.in`. */
export function readModelFiles(sources: readonly InputSource[], options: ReadFilesOptions = {}): Model {
  const workingDirectory = resolve(options.workingDirectory ?? ".");
  const withSlashes = (path: string): string => path.replaceAll(sep, "/");
  return readModel(
    sources.map((source) => (typeof source === "string" ? withSlashes(source) : source)),
    {
      ...options,
      fileSystem: disk,
      workingDirectory: withSlashes(workingDirectory),
      templateRoots: options.templateRoots?.map(withSlashes),
      startPerl: options.allowPerl ? () => startSystemPerl(workingDirectory) : undefined,
    },
  );
}
