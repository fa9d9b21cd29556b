import fs from "node:fs";
import {
  buildMesh,
  type Centring,
  type CentringDemand,
  elementCount,
  type Mesh,
  type MeshSource,
} from "@arbalest/mesh";
import type { MshDataBlock, MshFile } from "@arbalest/msh";
import { readBlockValues } from "./block-values.js";
import { interpretFiles, readMshFile, type SavedData } from "./load-msh-file.js";
import { recordsOf } from "./records.js";
import { SavedElements } from "./saved-elements.js";

export interface SavedField {
  readonly name: string;
  /** Absent if none were given. */
  readonly units?: string;
  /** The kind of variable, such as `unknown`. */
  readonly type?: string;
  readonly centring: Centring | "none";
  /** Each indexed by element of the mesh, and NaN where the file has no value. */
  readonly components: readonly Float64Array[];
}

/** A field file, read without the input that made it. Glued faces are boundaries in its mesh. */
export interface SavedOutput {
  readonly mesh: Mesh;
  readonly fields: readonly SavedField[];
  readonly time?: number;
  /** 1 for each cell that is not in use. */
  readonly holes?: Uint8Array;
}

const builtFrom = new WeakMap<Mesh, { sources: readonly MeshSource[]; elements: SavedElements }>();

/**
 * Reads a .msh file of Arbalest's or arb's. The `.cell.msh` file of a centring set stands for the set.
 * @param likely the mesh of another step, which is used again if this file has the same
 */
export function readSavedOutput(path: string, likely?: Mesh): SavedOutput {
  const others = ["face", "node", "none"].map((centring) => path.replace(/\.cell\.msh$/, `.${centring}.msh`));
  const paths = [...new Set([path, ...others.filter((other) => fs.existsSync(other))])];
  const files = paths.map((name) => ({ name, msh: readMshFile(name, name) }));
  const saved = interpretFiles(files);
  const { mesh, elements } = meshOf(saved, likely);
  const descriptions = new Map(files.flatMap(({ msh }) => readDescriptions(msh)));
  const blocks = new Map(saved.blocks.filter(({ kind }) => kind !== "NodeData").map((block) => [block.name, block]));
  const fields = [...blocks.values()].map((block) =>
    readField(block, descriptions.get(block.name) ?? {}, mesh, saved, elements),
  );
  const holeTags = recordsOf(saved.records, "holes").at(0)?.integers(0);
  const holes = holeTags && new Uint8Array(mesh.cellCount);
  if (holes) for (const tag of holeTags) holes[elements.find(tag, "cell")] = 1;
  return { mesh, fields, time: recordsOf(saved.records, "run").at(0)?.header.time, holes };
}

function meshOf(saved: SavedData, likely?: Mesh): { mesh: Mesh; elements: SavedElements } {
  const sources = saved.parts.map(({ source }) => source);
  const known = likely && builtFrom.get(likely);
  if (known && known.sources.length === sources.length && sources.every((one, k) => isSame(one, known.sources[k]))) {
    return { mesh: likely, elements: known.elements };
  }
  const groups = recordsOf(saved.records, "groups").flatMap(({ header }) => header.centrings);
  // Groups that are not known to have shaped the mesh must not shape it now.
  const centrings = new Map<string, CentringDemand>();
  for (const { name } of sources.flatMap((source) => ("msh" in source ? source.msh.physicalNames : []))) {
    centrings.set(name, { centring: "cell", reason: "location" });
  }
  for (const [name, centring] of groups) centrings.set(name, { centring, reason: "declaration" });
  const mesh = buildMesh(sources, { centrings });
  const elements = new SavedElements(mesh, mesh.parts, saved.parts);
  builtFrom.set(mesh, { sources, elements });
  return { mesh, elements };
}

function isSame(a: MeshSource, b: MeshSource): boolean {
  const arrays = (source: MeshSource) =>
    "msh" in source
      ? [source.msh.coordinates, source.msh.elements.nodes, source.msh.elements.tag]
      : [source.polyhedra.coordinates, source.polyhedra.faceNodes.index, source.polyhedra.owner];
  const bytes = (array: ArrayBufferView) => Buffer.from(array.buffer, array.byteOffset, array.byteLength);
  return arrays(a).every((array, k) => bytes(array).equals(bytes(arrays(b)[k])));
}

type Description = Partial<Record<"name" | "centring" | "units" | "type", string>>;

/** The `"key=text"` lines that stand before each data block, by the block's name. */
function readDescriptions({ otherSections }: MshFile): [string, Description][] {
  return otherSections
    .filter(({ name }) => /^arb\w*Data$/.test(name))
    .map(({ body }) => {
      const lines = new TextDecoder().decode(body).matchAll(/^"(\w+)=(.*)"\s*$/gm);
      const description: Description = Object.fromEntries(Array.from(lines, ([, key, text]) => [key, text]));
      return [description.name ?? "", description];
    });
}

function readField(
  block: MshDataBlock,
  about: Description,
  mesh: Mesh,
  saved: SavedData,
  elements: SavedElements,
): SavedField {
  const placed = about.centring === "face" || about.centring === "node" ? about.centring : "cell";
  const centring = block.kind === "Data" ? "none" : placed;
  const { element, values } = readBlockValues(block, centring, saved, elements);
  const width = element.length > 0 ? block.componentCount : Math.min(block.componentCount, 9);
  const components = Array.from({ length: width }, (_, c) => {
    const component = new Float64Array(centring === "none" ? 1 : elementCount(mesh, centring)).fill(Number.NaN);
    for (let row = 0; row < element.length; row++)
      if (element[row] >= 0) component[element[row]] = values[row * width + c];
    return component;
  });
  return {
    name: block.name,
    units: about.units === "1" ? undefined : about.units,
    type: about.type,
    centring,
    components,
  };
}
