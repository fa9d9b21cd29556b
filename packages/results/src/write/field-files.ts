import { join } from "node:path";
import type { FileContent } from "@arbalest/input";
import type { Centring } from "@arbalest/mesh";
import {
  type ByteSink,
  type MeshOutput,
  type OutputGroup,
  writeFieldMsh,
  writeTecplot,
  writeVtk,
  writeVtu,
} from "@arbalest/output";
import { pointLinkOrCopy, writeWhole } from "../folder/whole-files.js";
import type { ExtraState, RunData, Step } from "../run-data.js";
import { curveRecords } from "../saved/curves.js";
import { partRecords } from "../saved/mesh-parts.js";
import { FORMAT_VERSION, recordSection } from "../saved/records.js";
import { type FieldSet, fieldSets, once } from "./field-set.js";
import { groupRecord, holeRecord, mshField, stateRecords, staticGroups, textSection } from "./msh-content.js";
import { fieldDigits } from "./number-format.js";
import { TimeSeries } from "./time-series.js";
import {
  blanked,
  debugComponents,
  outputComponents,
  outputCompounds,
  type WrittenVariable,
} from "./written-variables.js";

export interface OutputOccasion {
  /** From inside the Newton loop. */
  readonly intermediate?: boolean;
  /** Adds the debug file. */
  readonly failed?: boolean;
  readonly state?: ExtraState;
}

type Extension = keyof FieldSet["outputs"];
const EXTENSIONS: readonly Extension[] = ["msh", "vtk", "dat", "vtu"];

/** One file of one output. */
interface FieldFile {
  readonly set: FieldSet;
  readonly extension: Extension;
  /** The part of its name that says which centring it holds. */
  readonly only?: Centring | "none";
  readonly hasData: boolean;
}

/** What all the files of one output share. Variables are fetched once, and only if some file needs them. */
interface Snapshot extends Step, OutputOccasion {
  readonly holes?: Uint8Array;
  compounds(): readonly WrittenVariable[];
  components(): readonly WrittenVariable[];
  gradient(): ReturnType<RunData["cellKernels"]>;
}

/** Writes the .msh, .vtk, .dat and .vtu files that the `MSH_FILE` options ask for. */
export class FieldFiles {
  private readonly sets: FieldSet[];
  private readonly digits?: number;
  private readonly groups: () => OutputGroup[];
  private readonly series = new Map<string, TimeSeries>();

  constructor(
    private readonly folder: string,
    private readonly run: RunData,
    private readonly info: readonly string[],
    vtu: boolean,
  ) {
    this.sets = fieldSets(run, vtu);
    this.digits = fieldDigits(run.model);
    this.groups = once(() => staticGroups(run));
  }

  /** Returns the names of the files. The `latest` links move only once all of them are complete. */
  write(step: Step, occasion: OutputOccasion): string[] {
    const { run } = this;
    const now: Snapshot = {
      ...step,
      ...occasion,
      holes: run.holes?.(),
      compounds: once(() => outputCompounds(run)),
      components: once(() => outputComponents(run)),
      gradient: once(() => run.cellKernels([1, 2, 3])),
    };
    const newtonCounter = now.intermediate ? `.newt${now.newtstep}` : "";
    const counters = newtonCounter + (run.model.transient ? `.${now.timestep}` : "");
    const files = this.sets.flatMap((set) => EXTENSIONS.flatMap((extension) => plan(set, extension, now)));
    const names = files.map((file) => fileName(file, counters));
    writeWhole(
      files.map((file, k) => ({ path: join(this.folder, names[k]), write: (sink) => this.writeFile(sink, file, now) })),
    );
    for (const [k, file] of files.entries()) {
      pointLinkOrCopy(join(this.folder, `latest.${fileName(file, "")}`), names[k]);
      if (file.extension === "vtu" && !now.intermediate) this.addToSeries(file, names[k], now);
    }
    if (now.failed || run.model.general.outputDebugFile) names.push(this.writeDebugFile(now));
    return names;
  }

  private writeFile(sink: ByteSink, file: FieldFile, now: Snapshot): void {
    const { model } = this.run;
    if (file.extension === "msh") {
      this.writeMsh(sink, file, now, file.hasData ? [...now.components(), ...now.compounds()] : []);
      return;
    }
    const output = { ...this.meshOutput(file), hiddenCells: now.holes };
    const compounds = file.hasData ? now.compounds() : [];
    const own = compounds.filter(({ centring }) => file.extension === "vtu" || !file.only || centring === file.only);
    const fields = file.extension === "dat" ? own.flatMap(({ scalars }) => scalars) : own;
    const withFields = { ...output, fields: fields.map((field) => blanked(field, now.holes)) };
    if (file.extension === "vtk") writeVtk(sink, withFields);
    else if (file.extension === "vtu") writeVtu(sink, withFields);
    else {
      const zone = model.transient ? `timestep = ${now.timestep}` : `newtstep = ${now.newtstep}`;
      writeTecplot(sink, { ...withFields, title: model.info.title || undefined, zone });
    }
  }

  private meshOutput({ set, only }: FieldFile): MeshOutput {
    const { run, digits } = this;
    const transform = set.entry.outputTransform;
    return { mesh: run.mesh, listing: set.listing(), only: only === "none" ? undefined : only, transform, digits };
  }

  private writeMsh(sink: ByteSink, file: FieldFile, now: Snapshot, variables: readonly WrittenVariable[]): void {
    const { set, only } = file;
    const { mesh, model } = this.run;
    const { newtstep, time, intermediate = false, holes, gradient } = now;
    const timestep = model.transient ? now.timestep : undefined;
    const listing = set.listing();
    const groups = set.entry.basename === "output" ? this.groups() : mesh.groups;
    const before = [
      textSection(
        "arbSimulationInfo",
        this.info.map((line) => `  ${line}`),
      ),
      recordSection("run", { format: FORMAT_VERSION, timestep, newtstep, time, intermediate }),
    ];
    const after = file.hasData && now.state ? [...stateRecords(now.state, listing, only)] : [];
    if (!only || only === "cell") {
      after.push(groupRecord(this.run), ...curveRecords(mesh, set.parts, set.entry.outputTransform));
      if (holes) after.push(holeRecord(listing, holes));
      if (!listing.ownGroups) after.push(...partRecords(mesh, set.parts, listing, groups));
    }
    const settings = { listing, format: set.entry.elementData, holes, exact: this.digits === undefined, gradient };
    writeFieldMsh(sink, {
      ...this.meshOutput(file),
      fields: variables.filter(({ centring }) => !only || centring === only).map((one) => mshField(one, settings)),
      groups,
      withoutMesh: only === "none",
      step: intermediate ? newtstep : (timestep ?? 0),
      version: set.entry.version,
      before,
      after,
    });
  }

  private writeDebugFile(now: Snapshot): string {
    const [whole] = this.sets;
    const name = `debug.output${this.run.model.transient ? `.${now.timestep}` : ""}.msh`;
    const set = { ...whole, entry: { ...whole.entry, elementData: undefined } };
    const plain = { ...now, intermediate: false, holes: undefined };
    const write = (sink: ByteSink) =>
      this.writeMsh(sink, { set, extension: "msh", hasData: true }, plain, debugComponents(this.run));
    writeWhole([{ path: join(this.folder, name), write }]);
    return name;
  }

  private addToSeries(file: FieldFile, name: string, now: Step): void {
    if (!this.run.model.transient) return;
    const path = join(this.folder, fileName(file, "").replace(/vtu$/, "pvd"));
    const series = this.series.get(path) ?? new TimeSeries(path);
    this.series.set(path, series);
    series.add({ time: now.time ?? now.timestep, file: name });
  }
}

function plan(set: FieldSet, extension: Extension, now: Snapshot): FieldFile[] {
  const content: FileContent | undefined = set.outputs[extension];
  if (!content) return [];
  const pieces: FieldFile["only"][] = content.perCentring ? ["cell", "face", "node"] : [undefined];
  if (content.data && content.perCentring && extension === "msh") pieces.push("none");
  // A .vtu file shows the domain's cells, so face variables need one of their own.
  const isPlainVtu = content.data && !content.perCentring && extension === "vtu";
  if (isPlainVtu && now.compounds().some(({ centring }) => centring === "face")) pieces.push("face");
  return pieces.map((only) => ({ set, extension, only, hasData: content.data }));
}

function fileName({ set, only, extension }: FieldFile, counters: string): string {
  return `${set.entry.basename}${counters}${only ? `.${only}` : ""}.${extension}`;
}
