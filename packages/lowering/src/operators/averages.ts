import type { MeshTerm } from "@arbalest/compiler";
import { TINYISH } from "@arbalest/expression";
import type { OperatorCall } from "../calls/operator-call.js";
import type { MeshTensor, Operator, UnitCall, Units } from "../extension.js";
import { AXES } from "../mesh/geometry.js";
import type { UpOptions } from "../mesh/mesh-terms.js";
import { SEPARATION } from "../names/member-names.js";
import { advectionParameters, advectionUnits, lowerAdvection } from "./advection.js";
import { acrossGlue, otherSide } from "./face-sides.js";

type FaceForm = (call: OperatorCall, term: MeshTerm, up: UpOptions) => MeshTerm;

/** 2 e_D e_U / (e_D + e_U), with the denominator kept above `floor` if there is one. */
function harmonic(floor?: number): FaceForm {
  return ({ algebra, terms }, term) => {
    const [down, up] = [terms.down(term), terms.up(term)];
    const sum = algebra.add(down, up);
    const denominator = floor === undefined ? sum : algebra.call("max", [sum, algebra.number(floor)]);
    return algebra.divide(algebra.multiply(algebra.number(2), algebra.multiply(down, up)), denominator);
  };
}

/** (d_D + d_U) e_D e_U / (d_D e_D + d_U e_U), with d = |n·r|. */
const harmonicWeighted: FaceForm = ({ algebra, terms }, term) => {
  const { geometry } = terms;
  const [down, up] = [terms.down(term), terms.up(term)];
  const [downDistance, upDistance] = (["downOffset", "upOffset"] as const).map((offset) => {
    const alongNormal = AXES.map((axis) => algebra.multiply(geometry.faceNormal(axis), geometry[offset](axis)));
    return algebra.call("abs", [algebra.sum(alongNormal)]);
  });
  const weighted = algebra.add(algebra.multiply(downDistance, down), algebra.multiply(upDistance, up));
  return algebra.divide(
    algebra.multiply(algebra.add(downDistance, upDistance), algebra.multiply(down, up)),
    algebra.call("max", [weighted, algebra.number(TINYISH)]),
  );
};

/** The forms of `faceave` whose argument is cell centred. Where several are named, the first one here wins. */
const FACE_FORMS: readonly (readonly [string[], FaceForm])[] = [
  [["harmonic", "nonlimitedharmonic"], harmonic()],
  [["limitedharmonic"], harmonic(1e-20)],
  [["harmonicweighted"], harmonicWeighted],
  [["adjacentcells", "adjacentcellsweighted"], ({ terms }, term, up) => terms.twoCellAverage(term, up)],
  [
    ["adjacentdomaincells", "adjacentnobcells"],
    ({ algebra, terms }, term, up) =>
      algebra.choice(terms.geometry.isBoundaryFace(), terms.down(term), terms.twoCellAverage(term, up)),
  ],
  [
    ["adjacentcellsevenweighting"],
    ({ algebra, terms }, term, up) =>
      algebra.multiply(algebra.number(0.5), algebra.add(terms.down(term), terms.up(term, up))),
  ],
  [["lastcell"], (_, term) => term],
  [["upcell"], ({ terms }, term, up) => terms.up(term, up)],
  [["downcell"], ({ terms }, term) => terms.down(term)],
  [["othercell"], (call, term) => otherCell(call, term)],
];

function otherCell(call: OperatorCall, term: MeshTerm): MeshTerm {
  return otherSide(call, call.terms.down(term), call.terms.up(term, { reflect: call.options.reflections() }));
}

function lowerFaceAverage(call: OperatorCall): MeshTensor {
  const { options, terms } = call;
  if (options.has("advection")) return lowerAdvection(call);
  const reflect = options.reflections();
  const form = FACE_FORMS.find(([names]) => options.has(...names))?.[1];
  if (form) return call.map("cell", (term) => form(call, term, { reflect, noglue: options.has("noglue") }));
  if (options.has("glueface")) return call.map("face", (term) => terms.atPartner(term));
  return call.map("cell", (term) => terms.kernel("face", 0, term, reflect));
}

function lowerCellAverage(call: OperatorCall): MeshTensor {
  const { options } = call;
  if (options.has("lastfacenoglue")) return call.map("face", (term) => acrossGlue(call, "down", term));
  if (options.has("lastfaceglue")) return call.map("face", (term) => acrossGlue(call, "up", term));
  if (options.has("lastface")) return call.tensor("expression", "face");
  if (options.has("othercell")) return call.map("cell", (term) => otherCell(call, term));
  return call.map("face", (term) => call.terms.kernel("cell", 0, term));
}

/** The number that may follow counts the enclosing separation loops, from the innermost. */
export const SEPARATION_CENTRE = /^sep(?:aration)?cent(?:re|er)?([1-9]\d*)?$/;

function lowerAtSeparationCentre(call: OperatorCall): MeshTensor {
  const match = call.options.all.map(({ name }) => SEPARATION_CENTRE.exec(name)).findLast((each) => each);
  if (match) return call.map("cell", (term) => call.algebra.centre(SEPARATION, Number(match[1] ?? 1), term));
  throw call.error({
    code: "expression/missing-option",
    message: `${call.name} needs the option separationcentre`,
    help: `write ${call.name}[separationcentre](...) inside a separation loop`,
  });
}

const sameUnits = (call: UnitCall): Units => call.of("expression");

function average(centring: Operator["centring"], options: Operator["options"], lower: Operator["lower"]): Operator {
  return { parameters: ["expression"], centring, options, lower, units: sameUnits };
}

const faceave: Operator = {
  parameters: (_, options) => (options.has("advection") ? advectionParameters : ["expression"]),
  centring: "face",
  options: ["advection", ...FACE_FORMS.flatMap(([names]) => names), "glueface", "noglue"],
  lower: lowerFaceAverage,
  units: (call) => (call.options.has("advection") ? advectionUnits(call) : sameUnits(call)),
};
const cellave = average("cell", ["lastfacenoglue", "lastfaceglue", "lastface", "othercell"], lowerCellAverage);
const nodeave = average("node", [], (call) =>
  call.map("cell", (term) => call.terms.kernel("node", 0, term, call.options.reflections())),
);

export const averageOperators: Record<string, Operator> = {
  faceave,
  facefromcellave: faceave,
  cellave,
  cellfromfaceave: cellave,
  cellfromnodeave: average("cell", [], (call) => call.map("node", (term) => call.terms.kernel("cell", 4, term))),
  cellfromcellave: average("cell", [SEPARATION_CENTRE], lowerAtSeparationCentre),
  nodeave,
  nodefromcellave: nodeave,
};
