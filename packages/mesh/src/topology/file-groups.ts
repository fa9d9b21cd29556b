import { inputError, type Warn } from "@arbalest/diagnostics";
import type { Centring } from "../mesh.js";
import type { CentringDemand, ElementSource } from "../source.js";

/** The listed elements of one dimension that have one physical tag, or none. */
export interface FileGroup {
  readonly dimension: number;
  readonly tag: number;
  /** The regions that they make. */
  names: string[];
  /** How they are read; absent if they are left out. */
  centring?: Centring;
  /** Why they are not read as their dimension suggests. */
  override?: CentringDemand;
  /** Nothing depends on these elements, so any that belong to no cell are left out rather than refused. */
  optional: boolean;
  listingCount: number;
}

type Dimensioned = Pick<FileGroup, "dimension">;

export const dimensionWords = ["point", "curve", "surface", "volume"];

export function regionName(name: string): string {
  return `${name.startsWith("<") ? "" : "<"}${name}${name.endsWith(">") ? "" : ">"}`;
}

/** Names the groups that have elements, and adds those that have only a name. */
export function nameGroups(groups: FileGroup[], source: ElementSource): void {
  const { physicalNames } = source.msh;
  const byKey = new Map(groups.map((group) => [`${group.dimension} ${group.tag}`, group]));
  const named = new Set(physicalNames.map(({ dimension, tag }) => `${dimension} ${tag}`));
  const unnamedByTag = new Map<number, FileGroup>();
  for (const [key, group] of byKey) if (!named.has(key)) unnamedByTag.set(group.tag, group);

  const groupsByName = new Map<string, FileGroup[]>();
  for (const { dimension, tag, name } of physicalNames) {
    if (name.trim() === "") continue;
    // Some writers give a name the wrong dimension, and arb writes points as lines of no length.
    let group = byKey.get(`${dimension} ${tag}`) ?? unnamedByTag.get(tag);
    if (!group) {
      group = { dimension, tag, names: [], optional: true, listingCount: 0 };
      groups.push(group);
    }
    group.optional = false;
    groupsByName.set(regionName(name), [...(groupsByName.get(regionName(name)) ?? []), group]);
  }
  for (const [name, sharers] of groupsByName) {
    for (const group of sharers) group.names.push(...regionNames(name, group, sharers));
  }
  for (const group of groups) {
    if (group.names.length === 0 && group.tag !== 0) {
      group.names.push(`<physical ${dimensionWords[group.dimension]} ${group.tag}>`);
    }
  }
}

/** A name that several dimensions share gets a suffix for each, and the highest keeps the plain name too. */
export function regionNames(name: string, { dimension }: Dimensioned, sharers: readonly Dimensioned[]): string[] {
  const suffixed = `${name.slice(0, -1)}_dim${dimension}>`;
  if (sharers.every((other) => other.dimension === dimension)) return [name === "<Unspecified>" ? suffixed : name];
  return sharers.some((other) => other.dimension > dimension) ? [suffixed] : [name, suffixed];
}

function centringByDimension(dimension: number, fileDimension: number): Centring {
  if (dimension === 0) return fileDimension === 1 ? "face" : "node";
  return dimension === fileDimension ? "cell" : "face";
}

/** Decides how the elements of each group are read: as the input demands, or else by their dimension. */
export function settleCentrings(
  groups: readonly FileGroup[],
  source: ElementSource,
  demands: ReadonlyMap<string, CentringDemand> | undefined,
  warn: Warn,
): void {
  const fileDimension = groups.reduce((top, group) => Math.max(top, group.listingCount ? group.dimension : 0), 0);
  const demanded = new Set<FileGroup>();
  for (const group of groups) {
    group.centring = centringByDimension(group.dimension, fileDimension);
    const demand = group.names.map((name) => demands?.get(name)).find((found) => found !== undefined);
    if (!demand) continue;
    group.optional = demand.reason === "location";
    if (group.optional) continue;
    demanded.add(group);
    if (demand.centring !== group.centring) overrideCentring(group, demand, source, warn);
  }

  const hasSurfaceCells = groups.some((group) => group.dimension === 2 && group.centring === "cell");
  for (const group of groups) {
    const isLooseLine = fileDimension === 3 && group.dimension === 1 && !hasSurfaceCells && !demanded.has(group);
    if (!isLooseLine) continue;
    group.centring = undefined;
    if (group.optional) continue;
    warn({
      code: "mesh/lines-in-solid",
      span: source.span,
      message: `the lines of ${group.names[0]} are left out: they are not faces of the 3D mesh ${source.name}`,
      help: `NODE_REGION ${group.names[0]} reads their nodes, and CELL_REGION ${group.names[0]} makes them a 1D domain`,
    });
  }
}

function overrideCentring(group: FileGroup, demand: CentringDemand, source: ElementSource, warn: Warn): void {
  const [name] = group.names;
  const holds = `${name} is a ${dimensionWords[group.dimension]} group of ${source.name}`;
  const impossible =
    demand.centring === "cell" ? group.dimension === 0 : demand.centring === "face" && group.dimension === 3;
  if (impossible) {
    throw inputError({
      code: "mesh/group-centring",
      span: demand.span,
      message: `${holds}, so it cannot hold ${demand.centring}s`,
      help: `use it as a ${group.centring} region; "associatedwith(${name})" gives the elements next to a region`,
    });
  }
  if (demand.reason === "use") {
    warn({
      code: "mesh/centring-overridden",
      span: demand.span,
      message: `${holds} and would hold ${group.centring}s, but this use makes them ${demand.centring}s`,
      help: `if that is meant, declare ${demand.centring.toUpperCase()}_REGION ${name}`,
    });
  }
  group.centring = demand.centring;
  group.override = demand;
}
