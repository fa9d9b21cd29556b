import { inputError } from "@arbalest/diagnostics";
import { elementCentres, elementCount, type Mesh } from "@arbalest/mesh";
import { addAssociated, addGluePartners, addSurrounding, grow } from "./adjacency.js";
import type { ReadVariable } from "./definition.js";
import { type Location, operators } from "./location.js";
import type { Region } from "./region.js";
import { Selection } from "./selection.js";
import { boundaryTest } from "./system-members.js";

/** What a location is evaluated with. */
export interface Surroundings {
  readonly mesh: Mesh;
  readonly parent: Region;
  /** The regions that the location names, in order. */
  readonly operands: readonly Region[];
  readonly readVariable?: ReadVariable;
}

/** The outermost layer of each region that `expand` made, for as long as its members stay the same. */
const fronts = new WeakMap<Region, { readonly version: number; readonly cells: Int32Array }>();

/** Gives a region the members that a location selects. The location may name the region itself. */
export function evaluateLocation(location: Location, region: Region, surroundings: Surroundings): void {
  const { mesh, parent, operands } = surroundings;
  const chosen = new Selection(elementCount(mesh, region.centring), parent.mask);
  if (location.operator === "expand") {
    const [seed] = operands;
    const known = fronts.get(seed);
    const front = (known?.version === seed.version ? known.cells : seed.members).filter((cell) => parent.mask[cell]);
    chosen.addAll(seed.members);
    const cells = grow(mesh, front, location.layers, location.acrossFaces, chosen).slice();
    fronts.set(region, { version: region.assign(chosen.members).version, cells });
    return;
  }
  choose(location, surroundings, chosen);
  if (location.glueFace ?? operators[location.operator].glueFace) addGluePartners(mesh, region.centring, chosen);
  region.assign(chosen.members);
  fronts.delete(region);
}

function choose(location: Location, surroundings: Surroundings, chosen: Selection): void {
  const { operator, numbers } = location;
  const { mesh, operands, parent } = surroundings;
  const { centring, members: candidates } = parent;
  switch (operator) {
    case "all":
      chosen.addAll(candidates);
      break;
    case "at":
      if (candidates.length > 0) chosen.add(nearest(elementCentres(mesh, centring), candidates, numbers));
      break;
    case "withinbox":
      chosen.addAll(candidates, boxTest(elementCentres(mesh, centring), numbers));
      break;
    case "normal":
      chosen.addAll(candidates, directionTest(mesh.faceNormal, numbers));
      break;
    case "variable":
      chosen.addAll(candidates, variableTest(location, surroundings));
      break;
    case "common":
      chosen.addAll(operands[0].members, (element) => operands.every(({ mask }) => mask[element]));
      break;
    case "compound":
      for (const [k, { mask, members }] of operands.entries()) {
        if (location.operands[k].removes) chosen.keep((element) => !mask[element]);
        else chosen.addAll(members);
      }
      break;
    case "surrounds":
      addSurrounding(mesh, operands[0], centring, chosen);
      break;
    case "associatedwith":
      addAssociated(mesh, operands[0], centring, chosen);
      break;
    case "boundaryof":
    case "domainof": {
      const isOnBoundary = boundaryTest(mesh, centring);
      addAssociated(mesh, operands[0], centring, chosen);
      chosen.keep((element) => isOnBoundary(element) === (operator === "boundaryof"));
      break;
    }
  }
}

function nearest(centres: Float64Array, candidates: Int32Array, [x, y, z]: readonly number[]): number {
  let best = candidates[0];
  let least = Number.POSITIVE_INFINITY;
  for (let k = 0; k < candidates.length; k++) {
    const at = 3 * candidates[k];
    const squared = (centres[at] - x) ** 2 + (centres[at + 1] - y) ** 2 + (centres[at + 2] - z) ** 2;
    if (squared >= least) continue;
    least = squared;
    best = candidates[k];
  }
  return best;
}

function boxTest(centres: Float64Array, corners: readonly number[]): (element: number) => boolean {
  const low = [0, 1, 2].map((axis) => Math.min(corners[axis], corners[axis + 3]));
  const high = [0, 1, 2].map((axis) => Math.max(corners[axis], corners[axis + 3]));
  const within = (x: number, axis: number): boolean => x >= low[axis] && x <= high[axis];
  return (element) =>
    within(centres[3 * element], 0) && within(centres[3 * element + 1], 1) && within(centres[3 * element + 2], 2);
}

function directionTest(normals: Float64Array, [x, y, z, tolerance]: readonly number[]): (face: number) => boolean {
  const length = Math.hypot(x, y, z);
  return (face) =>
    1 - (normals[3 * face] * x + normals[3 * face + 1] * y + normals[3 * face + 2] * z) / length <= tolerance;
}

function variableTest(location: Location, { parent, readVariable }: Surroundings): (element: number) => boolean {
  const [{ name, span }] = location.operands;
  const variable = readVariable?.(name);
  if (variable?.centring === parent.centring) return (element) => variable.valueAt(element) > 0;
  throw inputError({
    code: "region/variable",
    span,
    message: variable
      ? `${name} is ${variable.centring} centred, but the region holds ${parent.centring}s`
      : `no stored variable is named ${name}`,
    help: `define a ${parent.centring.toUpperCase()}_ variable that is positive where the region should be`,
  });
}
