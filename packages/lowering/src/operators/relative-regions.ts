import type { MeshTerm } from "@arbalest/compiler";
import type { ParsedName } from "@arbalest/expression";
import type { Centring } from "@arbalest/mesh";
import { kernelMembers, type Neighbourhood } from "../mesh/connections.js";
import { AROUND_CELL, AROUND_FACE, kernelBinder, LAST_KERNEL, SEPARATION } from "../names/member-names.js";
import { SEPARATION_CENTRE } from "./averages.js";
import { acrossGlue, otherSide } from "./face-sides.js";
import { type Fold, foldMembers, foldOver } from "./fold.js";

/** A list of elements that depends on the current one. Only a loop can visit it. */
export interface RelativeRegion {
  /** The centring of its members. Absent if it is the loop's own. */
  readonly visits?: Centring;
  /** The slot that it is relative to. Absent if it is the loop's own. */
  readonly slot?: Centring;
  fold(fold: Fold): MeshTerm;
}

function ownElements(name: "cellFaces" | "cellNodes" | "faceNodes", slot: Centring, visits: Centring): RelativeRegion {
  return {
    visits,
    slot,
    fold: (fold) => foldOver(fold, { kind: "stencil", stencil: fold.call.terms.connections[name] }),
  };
}

function cellsAround(slot: Centring, neighbourhood: Neighbourhood, binder = "plain"): RelativeRegion {
  return {
    visits: "cell",
    slot,
    fold(fold) {
      const offsets = fold.call.algebra.needs(fold.body).binders.has(binder);
      return foldOver(
        fold,
        { kind: "stencil", stencil: fold.call.terms.connections.neighbourhood(neighbourhood, offsets) },
        binder,
      );
    },
  };
}

type Side = "down" | "up";

/** Two moves are faster than a loop, which is needed only if the body asks about the member being visited. */
function foldSides(fold: Fold, sides: readonly Side[], noglue = false): MeshTerm {
  const { algebra, terms, options } = fold.call;
  const { body, reduction } = fold;
  if (!algebra.needs(body).binders.has(AROUND_FACE)) {
    const members = { down: terms.down(body), up: terms.up(body, { reflect: options.reflections(), noglue }) };
    return foldMembers(fold, ...sides.map((side) => members[side]));
  }
  const sign = terms.geometry.memberSign(AROUND_FACE, options.reflections());
  const down = sides.includes("down") ? body : terms.neutral(reduction);
  const up = sides.includes("up")
    ? algebra.multiply(sign, noglue ? terms.atPartner(body) : body)
    : terms.neutral(reduction);
  return algebra.loop({
    reduction,
    range: { kind: "stencil", stencil: terms.connections.neighbourhood("faceCells", true) },
    binder: AROUND_FACE,
    start: fold.start,
    body: algebra.choice(algebra.entry(AROUND_FACE, "position"), up, down),
  });
}

function sidesOfFace(sides: readonly Side[], noglue = false): RelativeRegion {
  return { visits: "cell", slot: "face", fold: (fold) => foldSides(fold, sides, noglue) };
}

function oneFace(member: (fold: Fold) => MeshTerm): RelativeRegion {
  return { visits: "face", slot: "face", fold: (fold) => foldMembers(fold, member(fold)) };
}

/** The cell is replaced by its owner only after `start` has been evaluated. */
function foldOwnerFaces(fold: Fold): MeshTerm {
  const { terms } = fold.call;
  return foldMembers(fold, terms.atOwner(terms.over(terms.connections.cellFaces, fold.reduction, fold.body)));
}

const needsFlux: RelativeRegion = {
  visits: "cell",
  slot: "face",
  fold({ call }) {
    throw call.error({
      code: "expression/no-flux",
      message: `${call.requiredName("region").name} has no flux by which to tell upwind from downwind`,
      help: "use faceave[advection](expression, flux), with the flux negated for the downwind cell",
    });
  },
};

export const currentElement: RelativeRegion = { fold: (fold) => foldMembers(fold, fold.body) };

export const relativeRegions: Readonly<Record<string, RelativeRegion>> = {
  "<celljfaces>": ownElements("cellFaces", "cell", "face"),
  "<nobcelljfaces>": { visits: "face", slot: "cell", fold: foldOwnerFaces },
  "<cellknodes>": ownElements("cellNodes", "cell", "node"),
  "<faceknodes>": ownElements("faceNodes", "face", "node"),
  "<adjacentcellicells>": cellsAround("cell", "adjacentCells", AROUND_CELL),
  "<nocadjacentcellicells>": cellsAround("cell", "neighbourCells", AROUND_CELL),
  "<cellicells>": cellsAround("cell", "cellsAroundCells", AROUND_CELL),
  "<faceicells>": cellsAround("face", "cellsAroundFaces", AROUND_FACE),
  "<nodeicells>": cellsAround("node", "cellsAtNodes"),
  "<adjacentfaceicells>": sidesOfFace(["down", "up"]),
  "<adjacentfacedowncell>": sidesOfFace(["down"]),
  "<adjacentfaceupcell>": sidesOfFace(["up"]),
  "<adjacentfaceicellsnoglue>": sidesOfFace(["down", "up"], true),
  "<adjacentfacedowncellnoglue>": sidesOfFace(["down"], true),
  "<adjacentfaceupcellnoglue>": sidesOfFace(["up"], true),
  "<adjacentfaceothercell>": {
    visits: "cell",
    slot: "face",
    fold: (fold) => otherSide(fold.call, foldSides(fold, ["down"]), foldSides(fold, ["up"])),
  },
  "<glueface>": oneFace(({ call, body }) => call.terms.atPartner(body)),
  "<lastfacenoglue>": oneFace(({ call, body }) => acrossGlue(call, "down", body)),
  "<lastfaceglue>": oneFace(({ call, body }) => acrossGlue(call, "up", body)),
  "<lastface>": currentElement,
  "<noloop>": currentElement,
  "<upwindfaceicells>": needsFlux,
  "<downwindfaceicells>": needsFlux,
};

function kernelRegion(centring: Centring, l: number): RelativeRegion {
  return {
    visits: kernelMembers(centring, l),
    slot: centring,
    fold: (fold) =>
      foldOver(
        fold,
        { kind: "stencil", stencil: fold.call.terms.connections.kernel(centring, l) },
        kernelBinder(centring, l),
      ),
  };
}

function separationCentre(depth: number): RelativeRegion {
  return { visits: "cell", fold: (fold) => foldMembers(fold, fold.call.algebra.centre(SEPARATION, depth, fold.body)) };
}

export function relativeRegion({ name, compoundName, l }: ParsedName): RelativeRegion | undefined {
  const centring = /^<(cell|face|node)kernelregion>$/.exec(compoundName)?.[1] as Centring | undefined;
  const [index = 0] = l;
  if (centring && l.length <= 1 && index !== ":" && index <= LAST_KERNEL[centring])
    return kernelRegion(centring, index);
  const centre = SEPARATION_CENTRE.exec(name.slice(1, -1));
  return centre ? separationCentre(Number(centre[1] ?? 1)) : relativeRegions[name];
}

export function isRelativeRegion(name: ParsedName): boolean {
  return relativeRegion(name) !== undefined;
}
