import type { Centring } from "@arbalest/mesh";

/** Which elements of its centring a system region has. */
export type Extent = "all" | "domain" | "boundary";

export const systemRegions: ReadonlyMap<string, { readonly centring: Centring; readonly extent: Extent }> = new Map([
  ["<allcells>", { centring: "cell", extent: "all" }],
  ["<domain>", { centring: "cell", extent: "domain" }],
  ["<boundarycells>", { centring: "cell", extent: "boundary" }],
  ["<allfaces>", { centring: "face", extent: "all" }],
  ["<domainfaces>", { centring: "face", extent: "domain" }],
  ["<boundaries>", { centring: "face", extent: "boundary" }],
  ["<allnodes>", { centring: "node", extent: "all" }],
  ["<domainnodes>", { centring: "node", extent: "domain" }],
  ["<boundarynodes>", { centring: "node", extent: "boundary" }],
]);

/** The usual spelling of a system region's name, such as `<allcells>` for `<all cells>`; undefined for other names. */
export function systemRegionName(name: string): string | undefined {
  const joined = name.replace(/^<(all|domain|boundary) (?=(cells|faces|nodes)>)/, "<$1");
  if (joined === "<domaincells>") return "<domain>";
  if (joined === "<boundaryfaces>") return "<boundaries>";
  return systemRegions.has(joined) ? joined : undefined;
}

export function systemRegionCentring(name: string): Centring | undefined {
  return systemRegions.get(systemRegionName(name) ?? name)?.centring;
}

const relativeNames = [
  "(nob)?celljfaces",
  "(cell|face)knodes",
  "(noc)?adjacentcellicells",
  "(cell|face|node|upwindface|downwindface)icells",
  "adjacentface(icells|downcell|upcell)(noglue)?",
  "adjacentfaceothercell",
  "glueface",
  "lastface(glue|noglue)?",
  "(cell|face|node)kernelregion\\[l=\\d\\]",
  "separationcentre\\d+",
  "noloop",
];
const relativePattern = new RegExp(`^<(${relativeNames.join("|")})>$`);

/** True for a name such as `<celljfaces>`, which means something only as the region of a loop. */
export function isRelativeRegionName(name: string): boolean {
  return relativePattern.test(name);
}

/** One spelling for each region: `<wet[ r=01 ]>` is `<wet[r=1]>`, `<wet[r=0]>` is `<wet>`, and so on. */
export function canonicalName(name: string): string {
  const plain = name.replace(/\[\s*r\s*=\s*(\d+)\s*\]>$/, (_, level) =>
    Number(level) === 0 ? ">" : `[r=${Number(level)}]>`,
  );
  return systemRegionName(plain) ?? plain;
}
