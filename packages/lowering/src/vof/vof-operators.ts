import type { MeshTerm, Routine } from "@arbalest/compiler";
import { Dimension, scalar, spanOf } from "@arbalest/expression";
import type { OperatorCall } from "../calls/operator-call.js";
import type { MeshTensor, Operator } from "../extension.js";
import { AXES } from "../mesh/geometry.js";
import { elementNames } from "../names/element-names.js";
import { HUGE } from "../names/run-names.js";
import { type PlaneMethod, planeOffset, wettedFraction } from "./interface-plane.js";
import { cellvofphiadjust } from "./outflow-shift.js";
import { fractionInside, placed, SHAPES } from "./shapes.js";
import type { Point } from "./simplices.js";

const DEFAULT_TOLERANCE = 1e-8;
/** The fraction inside a shape is found to about √phitol, but no more finely than this. */
const FINEST_ACCURACY = 1e-6;

const components = (name: string): string[] => AXES.map((axis) => `${name}[l=${axis}]`);
const pointIn = (args: readonly number[], start: number): Point => [args[start], args[start + 1], args[start + 2]];

function cellArgument(call: OperatorCall, parameter: string, byDefault: number): MeshTerm {
  return call.has(parameter) ? call.scalar(parameter, "cell") : call.algebra.number(byDefault);
}

function vectorArgument(call: OperatorCall, name: string, byDefault = 0): MeshTerm[] {
  return components(name).map((parameter) => cellArgument(call, parameter, byDefault));
}

function refuseMethods(call: OperatorCall, refused: string[], instead: string): void {
  const option = call.options.find(...refused);
  if (!option) return;
  const message = `${call.name} has no method ${option.name}`;
  throw call.error({ code: "expression/vof-method", message, help: `use ${instead}` }, option);
}

const PLANE_METHODS: readonly PlaneMethod[] = ["linearone", "lineartwo", "exact", "exactpiecewise", "best"];

function lowerPlaneOffset(call: OperatorCall): MeshTensor {
  refuseMethods(call, ["parabolic"], `one of ${PLANE_METHODS.join(", ")}`);
  const chosen = call.options.find("linear", ...PLANE_METHODS)?.name;
  const method = PLANE_METHODS.find((each) => each === chosen) ?? "linearone";
  const span = spanOf(call.written);
  const routine: Routine = {
    key: `vof plane ${method}`,
    centring: "cell",
    evaluate: (cell, args) =>
      planeOffset(call.terms.mesh, cell, { phi: args[0], tolerance: args[1], normal: pointIn(args, 2) }, method, span),
  };
  const args = [
    call.scalar("phi", "cell"),
    cellArgument(call, "phitol", DEFAULT_TOLERANCE),
    ...vectorArgument(call, "normal"),
  ];
  return scalar(call.algebra.routine(routine, args));
}

function lowerWettedFraction(call: OperatorCall): MeshTensor {
  refuseMethods(call, ["lineartwo", "parabolic", "exact"], "linearone, which is the default");
  const { algebra, terms } = call;
  const hasPhi = call.has("phi");
  const routine: Routine = {
    key: `vof wetted fraction ${hasPhi}`,
    centring: "face",
    evaluate(face, args) {
      const [phi, tolerance, d, size] = args;
      const plane = { hasPhi, phi, tolerance, d, size, normal: pointIn(args, 4), centre: pointIn(args, 7) };
      return wettedFraction(terms.mesh, face, plane);
    },
  };
  const args = [
    cellArgument(call, "phi", 0),
    cellArgument(call, "phitol", DEFAULT_TOLERANCE),
    call.scalar("d", "cell"),
    elementNames["<celldxmax>"].value(terms, []),
    ...vectorArgument(call, "normal"),
    ...AXES.map((axis) => terms.geometry.position("cell", axis)),
  ];
  return scalar(terms.upwind(call.scalar("flux", "face"), algebra.routine(routine, args)));
}

function lowerShapeFraction(call: OperatorCall): MeshTensor {
  const name = call.options.find(...Object.keys(SHAPES))?.name ?? "sphere";
  const routine: Routine = {
    key: `vof shape ${name}`,
    centring: "cell",
    evaluate(cell, args) {
      const [tolerance, level] = args;
      const shape = placed(SHAPES[name](pointIn(args, 2), level), pointIn(args, 5), pointIn(args, 8));
      return fractionInside(call.terms.mesh, cell, shape, Math.max(Math.sqrt(Math.abs(tolerance)), FINEST_ACCURACY));
    },
  };
  const args = [
    cellArgument(call, "phitol", DEFAULT_TOLERANCE),
    cellArgument(call, "levelset", 0),
    ...vectorArgument(call, "size", HUGE),
    ...vectorArgument(call, "centre"),
    ...vectorArgument(call, "axis"),
  ];
  return scalar(call.algebra.routine(routine, args));
}

/** The geometry of volume-of-fluid methods. */
export const vofOperators: Record<string, Operator> = {
  cellvofd: {
    parameters: ["phi", ...components("normal"), "phitol"],
    options: ["linear", "parabolic", ...PLANE_METHODS],
    centring: "cell",
    lower: lowerPlaneOffset,
    units: () => Dimension.length,
  },
  facevofphi: {
    parameters: ["phi", "d", "flux", ...components("normal"), "phitol"],
    options: ["linear", "linearone", "lineartwo", "parabolic", "exact"],
    centring: "face",
    lower: lowerWettedFraction,
    units(call) {
      call.expect("d", Dimension.length);
      return Dimension.one;
    },
  },
  cellvofphiadjust,
  cellvofphishape: {
    parameters: [...AXES.flatMap((l) => [`size[l=${l}]`, `centre[l=${l}]`, `axis[l=${l}]`]), "phitol", "levelset"],
    options: Object.keys(SHAPES),
    centring: "cell",
    lower: lowerShapeFraction,
    units(call) {
      for (const parameter of [...components("size"), ...components("centre")])
        call.expect(parameter, Dimension.length);
      return Dimension.one;
    },
  },
};
