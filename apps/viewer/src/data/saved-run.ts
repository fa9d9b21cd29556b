import { createHash } from "node:crypto";
import fs from "node:fs";
import { basename, dirname, join } from "node:path";
import { inputError } from "@arbalest/diagnostics";
import type { Mesh } from "@arbalest/mesh";
import { readSavedOutput } from "@arbalest/results";
import { itemToText } from "../scene/item-text.js";
import { formatValue } from "../scene/scalars.js";
import type { Frame, Item, RunIndex, ViewMesh, ViewNodes } from "../scene/view-data.js";
import { readHistory } from "./plots.js";
import { viewFields, viewMesh, viewNodes } from "./view-items.js";

const FIELD_FILE = /^(?!latest\.|debug\.|\.)(.+?)(?:\.newt(\d+))?(?:\.(\d+))?(?:\.(cell|face|node|none))?\.msh$/;

export interface FrameFile {
  /** Changes whenever the file does. */
  readonly id: string;
  readonly path: string;
  readonly timestep?: number;
  readonly newtstep?: number;
}

export interface LoadedFrame {
  readonly frame: Frame;
  readonly mesh: ViewMesh;
  readonly nodes: ViewNodes;
}

/** An output folder, or one .msh file, as it stands at each call. */
export class SavedRun {
  readonly isOneFile: boolean;
  /** Where pictures go unless they are given a place. */
  readonly folder: string;
  private last?: { readonly solverMesh: Mesh; readonly shape: Shape };

  constructor(readonly path: string) {
    this.isOneFile = fs.statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
    this.folder = this.isOneFile ? dirname(path) : path;
  }

  /** In order of time. Files of the whole run are preferred to those of one mesh. */
  frameFiles(): FrameFile[] {
    if (!fs.existsSync(this.folder)) return [];
    const names = this.isOneFile ? [basename(this.path)] : fs.readdirSync(this.folder).sort();
    const found = names.flatMap((name) => {
      const [, stem, newtstep, timestep, centring] = FIELD_FILE.exec(name) ?? [];
      const path = join(this.folder, name);
      const status = fs.statSync(path, { throwIfNoEntry: false });
      if (!status || (!this.isOneFile && (!stem || (centring ?? "cell") !== "cell"))) return [];
      const count = (digits?: string) => (digits === undefined ? undefined : Number(digits));
      const id = digest(`${name} ${status.size} ${status.mtimeMs}`);
      return [{ stem, id, path, timestep: count(timestep), newtstep: count(newtstep) }];
    });
    const chosen = found.some(({ stem }) => stem === "output") ? "output" : found[0]?.stem;
    const within = ({ newtstep }: FrameFile) => newtstep ?? 2 ** 31;
    return found
      .filter(({ stem }) => stem === chosen)
      .sort((a, b) => (a.timestep ?? 0) - (b.timestep ?? 0) || within(a) - within(b));
  }

  index(frames: readonly FrameFile[], notes: readonly string[] = []): RunIndex {
    const history = this.isOneFile ? undefined : readHistory(this.folder);
    return {
      title: history?.title ?? basename(this.path),
      frames: frames.map(({ id }) => id),
      plots: history?.plots ?? [],
      notes: [...notes, ...(history?.notes ?? [])],
    };
  }

  /** Undefined for the output of a run that has no mesh. */
  load(file: FrameFile): LoadedFrame | undefined {
    const { mesh: solverMesh, fields, time, holes } = readSavedOutput(file.path, this.last?.solverMesh);
    if (solverMesh.domainCellCount === 0) return undefined;
    if (this.last?.solverMesh !== solverMesh) this.last = { solverMesh, shape: shapeOf(solverMesh) };
    const { mesh, nodes, ids } = this.last.shape;
    return { mesh, nodes, frame: { ...ids, label: frameLabel(file, time), fields: viewFields(fields, holes), holes } };
  }

  nothingToShow(): Error {
    const exists = fs.existsSync(this.path);
    return inputError({
      code: "view/no-results",
      message: exists ? `${this.path} holds no mesh or fields to show` : `there is no ${this.path}`,
      help: "run the case first, with .msh output on, and name its output folder or one of its .msh files",
    });
  }
}

interface Shape extends Omit<LoadedFrame, "frame"> {
  readonly ids: Pick<Frame, "mesh" | "nodes">;
}

function shapeOf(solverMesh: Mesh): Shape {
  const [mesh, nodes] = [viewMesh(solverMesh), viewNodes(solverMesh)];
  return { mesh, nodes, ids: { mesh: digest(itemText(mesh)), nodes: digest(itemText(nodes)) } };
}

function frameLabel({ timestep, newtstep }: FrameFile, time?: number): string {
  const parts = [
    time !== undefined && `t = ${formatValue(time)}`,
    timestep !== undefined && `step ${timestep}`,
    newtstep !== undefined && `Newton step ${newtstep}`,
  ];
  return parts.filter(Boolean).join(", ");
}

function digest(text: string): string {
  return createHash("sha256").update(text).digest("hex").slice(0, 20);
}

export function itemText(item: Item): string {
  return itemToText(item, (array) => Buffer.from(array.buffer, array.byteOffset, array.byteLength).toString("base64"));
}
