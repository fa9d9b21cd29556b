import type { MeshTerm } from "@arbalest/compiler";
import { Dimension } from "@arbalest/expression";
import type { Centring } from "@arbalest/mesh";
import type { BuiltInName } from "../extension.js";
import { kernelMembers } from "../mesh/connections.js";
import { AXES } from "../mesh/geometry.js";
import type { MeshTerms } from "../mesh/mesh-terms.js";
import { scalarName, vectorName } from "./element-names.js";

// A loop is known to the names that describe its members by a binder.
export const AROUND_CELL = "<cellicells>";
export const AROUND_FACE = "<faceicells>";
export const SEPARATION = "separation";

export const LAST_KERNEL: Record<Centring, number> = { cell: 4, face: 6, node: 3 };

export function kernelBinder(centring: Centring, l: number): string {
  return `<${centring}kernelregion[l=${l}]>`;
}

export function describeBinder(binder: string): string {
  if (binder === SEPARATION) return "enough separation loops, such as cellsum[maxseparation=2](...)";
  const subsets = binder === AROUND_CELL || binder === AROUND_FACE ? " or one of its adjacent subsets" : "";
  return `a loop over ${binder}${subsets}`;
}

function kernelWeight(centring: Centring): BuiltInName {
  return {
    // A weight belongs to the member being visited, whatever its centring, so it is never interpolated.
    centring: "none",
    lastIndex: LAST_KERNEL[centring],
    value: ({ algebra }, [l = 0]) => algebra.entry(kernelBinder(centring, l), "weight"),
    units: (_, [l = 0]) => {
      const averages = l === 0 || (l !== ":" && kernelMembers(centring, l) !== "cell");
      return averages ? Dimension.one : Dimension.length.power(-1);
    },
  };
}

/** The down cell is the first member and the up cell the second. */
function sideOfFace({ algebra }: MeshTerms): MeshTerm {
  const position = algebra.entry(AROUND_FACE, "position");
  const beyondDown = algebra.choice(algebra.subtract(position, algebra.one), algebra.zero, algebra.one);
  return algebra.choice(position, beyondDown, algebra.number(-1));
}

/** The offset from the start of a walk is that of its member, so no other cell may be current. */
function atWalkMember({ algebra }: MeshTerms, term: MeshTerm): MeshTerm {
  const elsewhere = algebra.call("abs", [
    algebra.subtract(algebra.element("cell"), algebra.entry(SEPARATION, "element")),
  ]);
  const failure = algebra.fail({
    code: "expression/not-the-member",
    message: "<celltoseparationicellr> was read in another cell than the one that the separation loop is visiting",
    help: "move it out of the inner kernel or loop",
  });
  return algebra.choice(elsewhere, failure, term);
}

function squaredWalkOffset(terms: MeshTerms): MeshTerm {
  const { algebra, geometry } = terms;
  const offsets = AXES.map((axis) => geometry.memberOffset(SEPARATION, axis));
  return atWalkMember(terms, algebra.sum(offsets.map((offset) => algebra.multiply(offset, offset))));
}

const { length, one } = Dimension;

/** The system variables that describe the member that a loop is visiting. */
export const memberNames: Record<string, BuiltInName> = {
  "<celltoicellr>": vectorName("cell", length, ({ geometry }, axis) => geometry.memberOffset(AROUND_CELL, axis)),
  "<facetoicellr>": vectorName("cell", length, ({ geometry }, axis) => geometry.memberOffset(AROUND_FACE, axis)),
  "<adjacentcellsignns>": scalarName("cell", one, sideOfFace),
  "<cellkernel>": kernelWeight("cell"),
  "<facekernel>": kernelWeight("face"),
  "<nodekernel>": kernelWeight("node"),
  "<separation>": scalarName("none", one, ({ algebra }) => algebra.entry(SEPARATION, "level")),
  "<celltoseparationicellr>": vectorName("cell", length, (terms, axis) =>
    terms.geometry.hasAxis(axis)
      ? atWalkMember(terms, terms.geometry.memberOffset(SEPARATION, axis))
      : terms.algebra.zero,
  ),
  "<celltoseparationicellrsquared>": scalarName("cell", length.power(2), squaredWalkOffset),
  "<celltoseparationicellreflect>": vectorName("cell", one, ({ geometry }, axis) =>
    geometry.memberSign(SEPARATION, [axis]),
  ),
};
