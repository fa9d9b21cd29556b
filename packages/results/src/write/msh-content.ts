import type { ElementDataFormat } from "@arbalest/input";
import type { Centring, Stencil } from "@arbalest/mesh";
import type { MshData, MshExtraSection } from "@arbalest/msh";
import { type FieldRows, fieldRows, type Listing, type MshField, type OutputGroup } from "@arbalest/output";
import type { ExtraState, RunData } from "../run-data.js";
import { recordSection, rowChecksum } from "../saved/records.js";
import { blanked, type WrittenVariable } from "./written-variables.js";

const RANK_NAMES: Readonly<Record<number, string>> = { 1: "scalar", 3: "vector", 9: "tensor" };

export interface BlockSettings {
  readonly listing: Listing;
  /** The file's own option, which overrides the variable's. */
  readonly format?: ElementDataFormat;
  readonly holes?: Uint8Array;
  /** False if the user asked for rounded values. */
  readonly exact: boolean;
  gradient(): readonly Stencil[];
}

/**
 * A variable's block, after arb's description of it. If the block is not the stored numbers themselves, they
 * follow.
 */
export function mshField(variable: WrittenVariable, settings: BlockSettings): MshField {
  const format = variable.centring === "cell" ? (settings.format ?? variable.format) : "elementdata";
  const shown = blanked(variable, settings.holes);
  const reconstruction =
    format === "elementdata"
      ? undefined
      : { gradient: settings.gradient(), limited: format === "elementnodelimiteddata" };
  function* surround(block: MshData, shownRows: FieldRows) {
    yield description(variable, block);
    yield block;
    if (!settings.exact || (!reconstruction && shown === variable)) return;
    const { tag, values } = shown === variable ? shownRows : fieldRows(settings.listing, variable);
    yield recordSection("exact", { name: variable.name, checksum: rowChecksum(block.rows) }, [tag, values]);
  }
  return { ...shown, reconstruction, surround };
}

function description(variable: WrittenVariable, block: MshData): MshExtraSection {
  const { name, centring, regionName: region, type, units, structure } = variable;
  const facts = { name, centring, region, rank: RANK_NAMES[block.componentCount], type, units, structure };
  return textSection(
    `arb${block.kind}`,
    Object.entries(facts).map(([key, text]) => `"${key}=${text}"`),
  );
}

export function textSection(section: string, lines: readonly string[]): MshExtraSection {
  return { section, write: (out) => out.lines(...lines) };
}

/** The extensions' state that belongs in a file; with `only`, in that file of a centring set. */
export function* stateRecords(
  state: ExtraState,
  listing: Listing,
  only?: Centring | "none",
): Iterable<MshExtraSection> {
  for (const { name, values, region } of state.fields ?? []) {
    const centring = region?.centring ?? "none";
    if (only && centring !== only) continue;
    const mask = (region?.storage ?? region)?.mask;
    const rows = fieldRows(centring === "node" ? everyNode(listing) : listing, {
      name,
      centring,
      components: [values],
      mask,
    });
    yield recordSection("field", { name, centring }, [rows.tag, rows.values]);
  }
  if (only && only !== "none") return;
  for (const [name, numbers] of Object.entries(state.numbers ?? {})) {
    yield recordSection("numbers", { name }, [Float64Array.from(numbers)]);
  }
}

export function groupRecord({ model, mesh }: RunData): MshExtraSection {
  const own = mesh.groups.filter(
    ({ name }) => !model.regions.some((region) => region.name === name && region.location),
  );
  return recordSection("groups", { centrings: own.map(({ name, centring }) => [name, centring]) });
}

export function holeRecord(listing: Listing, holes: Uint8Array): MshExtraSection {
  const { tag } = fieldRows(listing, { name: "holes", centring: "cell", components: [], mask: holes });
  return recordSection("holes", { count: tag.length }, [tag]);
}

/** A file need not list a point for each node, so state at nodes goes by their positions in $Nodes. */
function everyNode(listing: Listing): Listing {
  const tag = listing.nodeTags.map((_, position) => position);
  return { ...listing, tag, node: tag.map((position) => listing.firstNode + position) };
}

/** The static regions: those with a statement, then the mesh's other groups. */
export function staticGroups({ model, mesh, regions }: RunData): OutputGroup[] {
  const isStatic = (type: string) => type === "static" || type === "gmsh";
  const names = new Set(model.regions.filter(({ type }) => isStatic(type)).map(({ name }) => name));
  for (const { name } of mesh.groups) if (!model.regions.some((region) => region.name === name)) names.add(name);
  const groups: OutputGroup[] = [...names].flatMap((name) => regions.find(name) ?? []);
  const hasFullDimension = ({ centring, members }: OutputGroup) =>
    centring === "cell" && members.some((cell) => mesh.cellDimension[cell] === mesh.dimension);
  if (mesh.domainCellCount === 0 || groups.some(hasFullDimension) || regions.find("<cells>")) return groups;
  // arb takes a file's dimension from its groups, so it needs one of cells.
  const members = new Int32Array(mesh.domainCellCount).map((_, cell) => cell);
  return [...groups, { name: "<cells>", centring: "cell", members }];
}
