import fs from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { ArbalestError, closestName, inputError, type Span, type Warn } from "@arbalest/diagnostics";
import type { MeshFile, RegionDefinition } from "@arbalest/input";
import type { Transform } from "@arbalest/mesh";
import { type MshDataBlock, type MshFile, readMsh } from "@arbalest/msh";
import { systemCode, systemReason } from "../folder/file-errors.js";
import type { OutputFolder } from "../folder/output-folder.js";
import type { LoadedMesh } from "../run-data.js";
import { mergeCentringSet } from "./centring-set.js";
import { withCurves } from "./curves.js";
import { type SavedPart, splitIntoParts } from "./mesh-parts.js";
import { readRecords, recordsOf, type SavedRecord } from "./records.js";
import { withoutGroups } from "./redefined-groups.js";

export interface LoadOptions {
  readonly workingDirectory?: string;
  /** Lets `output/previous/…` mean the last run's files. */
  readonly folder?: OutputFolder;
  /** The input's own. A file that a run wrote gives up its copies of those that have a location. */
  readonly regions?: readonly RegionDefinition[];
  readonly warn?: Warn;
}

/** What one file, or one centring set, holds. */
export interface SavedData {
  readonly name: string;
  readonly parts: readonly SavedPart[];
  readonly blocks: readonly MshDataBlock[];
  readonly records: readonly SavedRecord[];
}

const savedData = new WeakMap<LoadedMesh, SavedData>();

/** Undefined for a mesh that has no data to restart from. */
export function savedDataOf(loaded: LoadedMesh): SavedData | undefined {
  return savedData.get(loaded);
}

/** Reads the file, or the centring set, that a `MSH_FILE` statement names. `openRestart` finds its data. */
export function loadMshFile(entry: MeshFile, options: LoadOptions = {}): LoadedMesh {
  const { span, input } = entry;
  const locate = (path: string) => options.folder?.resolveInput(path) ?? resolve(options.workingDirectory ?? ".", path);
  const named = (ending: string) => join(dirname(entry.path), `${entry.basename}${ending}.msh`);
  const exists = (path: string) => fs.existsSync(locate(path));
  let names = [exists(entry.path) && !exists(named("")) ? entry.path : named("")];
  if (input?.perCentring) {
    names = [named(".cell"), named(".face"), ...[named(".node")].filter(exists)];
    if (input.data && exists(named(".none"))) names.push(named(".none"));
  }
  const files = names.map((name) => ({ name, msh: readMshFile(locate(name), name, span) }));
  if (input?.perCentring && input.data && !names.includes(named(".none"))) {
    const message = `there is no ${named(".none")}, so no none-centred variable is read`;
    options.warn?.({ code: "restart/no-none-file", span, message });
  }
  const transform = { matrix: entry.inputTransform.scale, shift: entry.inputTransform.translate };
  const whole = interpretFiles(files, span, transform);
  const isOutput = files[0].msh.otherSections.some(({ name }) => name === "arbSimulationInfo");
  const redefined = new Set(
    isOutput ? options.regions?.filter(({ location }) => location).map(({ name }) => name) : [],
  );
  const saved = { ...whole, parts: whole.parts.map((part) => withoutGroups(part, redefined)) };
  const loaded = { entry, sources: saved.parts.map(({ source }) => source) };
  if (input?.data && saved.blocks.length + saved.records.length > 0) savedData.set(loaded, saved);
  return loaded;
}

/** @param files one file, or those of a centring set with the cells first */
export function interpretFiles(
  files: readonly { name: string; msh: MshFile }[],
  span?: Span,
  transform?: Transform,
): SavedData {
  const { name } = files[0];
  const records = files.flatMap((file) => readRecords(file.msh, file.name, span));
  const meshFiles = files.filter((file, k) => k === 0 || !file.name.endsWith(".none.msh"));
  const msh = mergeCentringSet(meshFiles, span);
  const blocks = files.flatMap((file) => file.msh.data);
  // The output of a run that had no mesh holds none-centred values alone.
  const isDataAlone = msh.nodeTags.length === 0 && blocks.length + records.length > 0;
  const parts = isDataAlone ? [] : splitIntoParts({ name, span, transform, msh }, recordsOf(records, "part"));
  return { name, parts: withCurves(parts, recordsOf(records, "curves")), blocks, records };
}

export function readMshFile(path: string, name: string, span?: Span): MshFile {
  const bytes = readBytes(path, name, span);
  try {
    return readMsh(bytes, name);
  } catch (error) {
    if (!(error instanceof ArbalestError) || !span) throw error;
    const note = `the file is named at ${span.file}:${span.line}`;
    throw inputError(...error.diagnostics.map((problem) => ({ ...problem, notes: [...(problem.notes ?? []), note] })));
  }
}

function readBytes(path: string, name: string, span?: Span): Uint8Array {
  try {
    return readWholeFile(path);
  } catch (error) {
    if (systemCode(error) === undefined) throw error;
    const message = `cannot read the mesh file ${name}: ${systemReason(error)}`;
    throw inputError({ code: "mesh/cannot-read", span, message, help: suggestFile(path) });
  }
}

/** `readFileSync` stops at 2 GiB, which the output of a few million cells can pass. */
function readWholeFile(path: string): Uint8Array {
  const { size } = fs.statSync(path);
  if (size < 2 ** 30) return fs.readFileSync(path);
  const bytes = new Uint8Array(size);
  const descriptor = fs.openSync(path, "r");
  try {
    for (let done = 0, read = 1; done < size && read > 0; done += read) {
      read = fs.readSync(descriptor, bytes, done, Math.min(size - done, 2 ** 30), done);
    }
  } finally {
    fs.closeSync(descriptor);
  }
  return bytes;
}

function suggestFile(path: string): string {
  const folder = dirname(path);
  const beside = fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory() ? fs.readdirSync(folder) : [];
  const stem = basename(path, ".msh");
  if (beside.includes(`${stem}.cell.msh`)) return "that is the name of a centring set: add the option centringinput";
  if (beside.includes(`${stem}.geo`)) return `mesh ${stem}.geo with Gmsh, or name that file in the statement`;
  const meshes = beside.filter((name) => name.endsWith(".msh") && name !== basename(path));
  const guess = closestName(basename(path), meshes);
  return guess ? `did you mean ${guess}?` : "the path starts from the working folder, even in an included file";
}
