import type { MeshTerm, StencilSource } from "@arbalest/compiler";
import { Dimension, mapTensor, zipTensors } from "@arbalest/expression";
import type { Mesh } from "@arbalest/mesh";
import { sharedFloat64, sharedInt32 } from "@arbalest/threads";
import type { OperatorCall } from "../calls/operator-call.js";
import type { MeshTensor, Operator, UnitCall, Units } from "../extension.js";
import { wholeStencil } from "../mesh/connections.js";
import { AXES } from "../mesh/geometry.js";
import { LIMITER_FULL_RATIO, LIMITER_TOLERANCE } from "../names/run-names.js";
import { perLength } from "../units/unit-algebra.js";

const GRADIENTS = AXES.map((axis) => `gradient[l=${axis}]`);

export const advectionParameters = ["expression", "flux", "limiter", ...GRADIENTS];

/** Each component of the gradient as it is given, or else from the cell kernels. */
function gradientOf(call: OperatorCall, value: MeshTensor): MeshTensor[] {
  const reflect = call.options.reflections();
  return AXES.map(
    (axis) =>
      call.optional(GRADIENTS[axis - 1], "cell") ??
      mapTensor(value, (term) => call.terms.kernel("cell", axis, term, reflect)),
  );
}

function riseAlong(
  { algebra }: OperatorCall,
  gradient: readonly MeshTerm[],
  offset: (axis: number) => MeshTerm,
): MeshTerm {
  return algebra.sum(AXES.map((axis) => algebra.multiply(gradient[axis - 1], offset(axis))));
}

/** e + limiter · g·(x_face − x_cell), all in the upwind cell. */
export function lowerAdvection(call: OperatorCall): MeshTensor {
  const { algebra, terms } = call;
  const value = call.tensor("expression", "cell");
  const operands = [
    value,
    call.tensor("flux", "face"),
    call.tensorOr("limiter", "cell", 0),
    ...gradientOf(call, value),
  ];
  return zipTensors(operands, ([term, flux, limiter, ...gradient]) => {
    const rise = riseAlong(call, gradient, (axis) => terms.geometry.cellToFace(axis));
    return terms.upwind(flux, algebra.add(term, algebra.multiply(limiter, rise)));
  });
}

function expectGradients(call: UnitCall, value: Units): void {
  for (const gradient of GRADIENTS) call.expect(gradient, value === "number" ? undefined : perLength(value));
}

export function advectionUnits(call: UnitCall): Units {
  call.expect("limiter", Dimension.one);
  expectGradients(call, call.of("expression"));
  return call.of("expression");
}

/** Lists each cell once for each of its faces, with the offset to that face. */
function offsetsToFaces(mesh: Mesh): StencilSource {
  return wholeStencil("offsetsToFaces", "cell", "cell", () => {
    const { rowStart, index: faces } = mesh.cellFaces;
    const [index, offset] = [sharedInt32(faces.length), sharedFloat64(3 * faces.length)];
    for (let cell = 0; cell < mesh.cellCount; cell++) {
      for (let k = rowStart[cell]; k < rowStart[cell + 1]; k++) {
        index[k] = cell;
        for (let a = 0; a < 3; a++) offset[3 * k + a] = mesh.faceX[3 * faces[k] + a] - mesh.cellX[3 * cell + a];
      }
    }
    return { rowStart, index, offset };
  });
}

/** The least or greatest change that the gradient makes from the centre of the cell to one of its faces. */
function extremeRise(call: OperatorCall, reduction: "min" | "max", gradient: readonly MeshTerm[]): MeshTerm {
  const { algebra, terms } = call;
  const { geometry, connections } = terms;
  if (!gradient.some((component) => algebra.needs(component).slots.has("face"))) {
    const rise = riseAlong(call, gradient, (axis) => geometry.cellToFace(axis));
    return terms.over(connections.cellFaces, reduction, rise);
  }
  // The gradient reads the last face, which a loop over faces would replace.
  const body = riseAlong(call, gradient, (axis) => geometry.memberOffset("limiter", axis));
  const range = { kind: "stencil", stencil: offsetsToFaces(terms.mesh) } as const;
  return algebra.loop({ reduction, range, binder: "limiter", start: terms.neutral(reduction), body });
}

function extremeAround({ algebra, terms, options }: OperatorCall, reduction: "min" | "max", term: MeshTerm): MeshTerm {
  const body = algebra.multiply(terms.geometry.memberSign("bound", options.reflections()), term);
  const range = { kind: "stencil", stencil: terms.connections.neighbourhood("adjacentCells") } as const;
  return algebra.loop({ reduction, range, binder: "bound", start: terms.neutral(reduction), body });
}

/** ½ − ½ cos(π r / 2) up to r = 2, and 1 beyond. */
function smoothed({ algebra }: OperatorCall, ratio: MeshTerm): MeshTerm {
  const capped = algebra.call("min", [ratio, algebra.number(LIMITER_FULL_RATIO)]);
  const cosine = algebra.call("cos", [algebra.multiply(algebra.number(Math.PI / LIMITER_FULL_RATIO), capped)]);
  return algebra.multiply(algebra.number(0.5), algebra.subtract(algebra.one, cosine));
}

function lowerLimiter(call: OperatorCall): MeshTensor {
  const { algebra, options } = call;
  if (options.has("lower") && options.has("upper")) {
    throw call.error({
      code: "expression/limiter-sides",
      message: `${call.name} limits from one side: it cannot be both lower and upper`,
      help: "pass one limiter as the default of the other",
    });
  }
  const reduction = options.has("upper") ? "max" : "min";
  const towardsBound = (term: MeshTerm): MeshTerm => (reduction === "max" ? term : algebra.negate(term));
  const value = call.tensor("expression", "cell");
  const unnamedBound = (term: MeshTerm): MeshTerm =>
    options.has("lower", "upper") ? extremeAround(call, reduction, term) : algebra.zero;
  const bounds = call.optional("bound", "cell") ?? mapTensor(value, unnamedBound);
  const operands = [value, bounds, call.tensorOr("default", "cell", 1), ...gradientOf(call, value)];
  return zipTensors(operands, ([term, bound, most, ...gradient]) => {
    const room = algebra.call("max", [algebra.zero, towardsBound(algebra.subtract(bound, term))]);
    const reach = algebra.add(algebra.number(LIMITER_TOLERANCE), towardsBound(extremeRise(call, reduction, gradient)));
    const ratio = algebra.divide(room, reach);
    return algebra.call("min", [most, options.has("linear") ? ratio : smoothed(call, ratio)]);
  });
}

export const celllimiter: Operator = {
  parameters: (_, options) => [
    "expression",
    ...(options.has("lower", "upper") ? ["bound"] : []),
    "default",
    ...GRADIENTS,
  ],
  centring: "cell",
  pointwise: true,
  options: ["lower", "upper", "linear"],
  lower: lowerLimiter,
  units(call) {
    expectGradients(call, call.common("expression", "bound"));
    call.expect("default", Dimension.one);
    return Dimension.one;
  },
};
