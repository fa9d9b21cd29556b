import { closestName, inputError } from "@arbalest/diagnostics";
import type { Model } from "./model/model.js";
import type { InputSource, ReadOptions } from "./read-options.js";
import { FileReader, type InputFile } from "./reader/file-reader.js";
import { folderOf, resolvePath } from "./reader/paths.js";
import { Reading } from "./reader/reading.js";
import { resolveModel } from "./resolve/model.js";
import { defineExactErrors } from "./statements/exact-errors.js";
import { setConstants } from "./statements/set-constants.js";

/**
 * Reads the sources in order, as one input. With none, it reads every `*.arb` of the working directory, or else every
 * `*.in`. It throws one `ArbalestError` with all the errors that it found.
 */
export function readModel(sources: readonly InputSource[], options: ReadOptions = {}): Model {
  const reading = new Reading(options);
  try {
    checkTemplateRoots(options.templateRoots ?? [], reading);
    const files = (sources.length > 0 ? sources : defaultSources(reading)).map((source) => open(source, reading));
    for (const file of files) if (!reading.stopped) new FileReader(reading, file).read();
    if (reading.state === "abandoned") reading.report.throwIfFailed();
    setConstants(options.set ?? {}, reading);
    defineExactErrors(reading);
    const model = resolveModel(reading);
    reading.report.throwIfFailed();
    return model;
  } finally {
    reading.perl.close();
    options.onUnwrapped?.(reading.unwrapped.text, [...reading.filesRead.keys()]);
  }
}

function checkTemplateRoots(roots: readonly string[], { files, workingDirectory }: Reading): void {
  // The last is the library that ships with the program; an input without templates does not need it.
  const missing = roots.slice(0, -1).find((root) => files.kind(resolvePath(workingDirectory, root)) !== "folder");
  if (missing === undefined) return;
  throw inputError({ code: "input/missing-templates", message: `the template library ${missing} is not a folder` });
}

function defaultSources({ files, workingDirectory }: Reading): string[] {
  const names = files
    .list(workingDirectory)
    .filter((name) => !name.startsWith(".") && files.kind(resolvePath(workingDirectory, name)) === "file")
    .sort();
  for (const extension of [".arb", ".in"]) {
    const found = names.filter((name) => name.endsWith(extension));
    if (found.length > 0) return found;
  }
  throw inputError({
    code: "input/no-files",
    message: "no input file was named, and the working directory has no *.arb or *.in file",
    help: "name one, or make a starter case with: arbalest init",
  });
}

function open(source: InputSource, reading: Reading): InputFile {
  const { files, workingDirectory } = reading;
  if (typeof source !== "string") return { name: source.name, folder: workingDirectory, content: source.text };
  const wanted = resolvePath(workingDirectory, source);
  const path = [wanted, `${wanted}.arb`].find((candidate) => files.kind(candidate) === "file");
  if (path === undefined) {
    const guess = closestName(wanted.slice(wanted.lastIndexOf("/") + 1), files.list(folderOf(wanted)));
    const isFolder = files.kind(wanted) === "folder";
    throw inputError({
      code: "input/missing-file",
      message: isFolder ? `${source} is a folder, not an input file` : `cannot find the input file ${source}`,
      help: isFolder ? "name the .arb files in it" : guess && `did you mean ${guess}?`,
    });
  }
  reading.filesRead.set(path, false);
  return { name: reading.show(path), folder: folderOf(path), content: files.read(path) };
}
