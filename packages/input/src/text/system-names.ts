import type { Centring } from "@arbalest/mesh";
import { parseName } from "./names.js";

const names = (list: string): Set<string> => new Set(list.split(/\s+/).map((name) => `<${name}>`));

const systemVariables = names(
  `cellx cellvol celldx celldxmax celldxmin celldxkernel icell crosskernel centralkernel kernelsum facex facearea
  facenorm facetang1 facetang2 facedxdown facedxup facedx facedxunit facedxkernel jface facefromcelldirection facedivop
  facereflect facereflectnorm nodex knode nodedxkernel celltoicellr facetoicellr adjacentcellsignns facekernel
  cellkernel nodekernel separation celltoseparationicellr celltoseparationicellrsquared celltoseparationicellreflect
  pi delta huge tiny hugeish tinyish limitertolerance limitercontgrad random timestep newtstep newtres newtrestol
  newtstepconverged newtstepfailed timesteprewind timesteprewindmax timesteprewindsdone timesteprewindstored
  transientsimulation newtientsimulation`,
);

const relativeRegions = names(
  `celljfaces cellknodes nobcelljfaces adjacentcellicells nocadjacentcellicells cellicells faceicells adjacentfaceicells
  adjacentfacedowncell adjacentfaceupcell adjacentfaceicellsnoglue adjacentfacedowncellnoglue adjacentfaceupcellnoglue
  adjacentfaceothercell upwindfaceicells downwindfaceicells faceknodes glueface nodeicells cellkernelregion
  facekernelregion nodekernelregion noloop lastface lastfaceglue lastfacenoglue`,
);

export const systemRegionCentrings: ReadonlyMap<string, Centring> = new Map([
  ["<allcells>", "cell"],
  ["<domain>", "cell"],
  ["<boundarycells>", "cell"],
  ["<allfaces>", "face"],
  ["<domainfaces>", "face"],
  ["<boundaries>", "face"],
  ["<allnodes>", "node"],
  ["<domainnodes>", "node"],
  ["<boundarynodes>", "node"],
]);

export function isSystemVariable(name: string): boolean {
  const { baseName, r } = parseName(name);
  return r === 0 && systemVariables.has(baseName);
}

/** For a name in normal form. */
export function isSystemRegion(name: string): boolean {
  return (
    systemRegionCentrings.has(name) ||
    relativeRegions.has(parseName(name).baseName) ||
    /^<separationcentre\d*>$/.test(name)
  );
}
