import { scalar } from "@arbalest/expression";
import { type MeshTensor, type Operator, type OperatorCall, perLength, unitPower } from "@arbalest/lowering";
import type { Centring } from "@arbalest/mesh";
import type { Operand } from "../operand.js";
import type { Discretisation } from "../schemes/discretisation.js";
import { FiniteVolume } from "../schemes/finite-volume.js";
import { type Context, chosenOption, livesOnFaces, requireRank } from "./context.js";

const methods = ["gauss", "leastsquares"] as const;
export const normalOptions = ["uncorrected", "kernel"] as const;

export function gradientOperators(context: Context): Record<string, Operator> {
  const firstDerivative: Pick<Operator, "parameters" | "units"> = {
    parameters: ["expression"],
    units: (call) => perLength(call.of("expression")),
  };
  return {
    grad: {
      ...firstDerivative,
      options: [...methods, "reflect"],
      centring: "context",
      livesAt: (call) => (call.options.has(...methods) ? "cell" : "context"),
      lower: (call) => lowerGradient(context, call),
    },
    sngrad: {
      ...firstDerivative,
      options: [...normalOptions, "reflect"],
      centring: "face",
      lower: (call) => normalDiscretisation(context, call).normalGradient(context.atCells(call, "expression")),
    },
    sngradcorrection: {
      ...firstDerivative,
      options: ["reflect"],
      centring: "face",
      lower(call) {
        const field = context.atCells(call, "expression");
        if (!context.pointValues) return field.difference(context.stencils.compact("face", "correction"));
        const uncorrected = field.difference(context.stencils.compact("face", "uncorrected"));
        return call.tensors.subtract(context.pointValues.normalGradient(field), uncorrected);
      },
    },
    curl: {
      ...firstDerivative,
      options: [...methods, "reflect"],
      centring: "cell",
      lower(call) {
        const { tensors, algebra } = call;
        const gradient = cellGradient(context, call);
        requireRank(call, "expression", gradient.rank - 1, [1], "curl takes a vector");
        return tensors.scale(algebra.number(2), tensors.hodge(tensors.skewPart(gradient)));
      },
    },
    sqrgradgrad: {
      parameters: ["expression"],
      options: ["reflect"],
      centring: "cell",
      units: (call) => unitPower(perLength(call.of("expression"), 2), 2),
      lower(call) {
        const field = context.atCells(call, "expression");
        requireRank(call, "expression", field.tensor.rank, [0, 1], "take a scalar or a vector");
        const first = field.with(gradientOf(context, call, field, "cell"));
        return scalar(call.tensors.magsqr(gradientOf(context, call, first, "cell")));
      },
    },
  };
}

/** The run's usual discretisation, unless an option names a second-order one. */
export function normalDiscretisation(context: Context, call: OperatorCall): Discretisation {
  const scheme = chosenOption(call, normalOptions);
  return scheme ? new FiniteVolume(context.stencils, scheme) : context.usual;
}

export function gradientOf(context: Context, call: OperatorCall, field: Operand, centring: Centring): MeshTensor {
  const plane = field.with(context.usual.gradient(field, centring));
  return context.withHoopGradient(call, plane, centring, () => {
    if (centring === "node") return field.average(call.terms.connections.kernel("node", 0));
    return centring === "face" ? context.usual.interpolate(field) : field.tensor;
  });
}

function lowerGradient(context: Context, call: OperatorCall): MeshTensor {
  if (call.context === "none") {
    throw call.error({
      code: "calculus/no-element",
      message: `${call.name} is taken at a cell, face or node, but stands where there is none`,
      help: "put it inside integral, mean, or a loop such as cellmax",
    });
  }
  if (call.options.has(...methods)) return call.toContext(cellGradient(context, call), "cell");
  return gradientOf(context, call, context.atCells(call, "expression"), call.context);
}

function cellGradient(context: Context, call: OperatorCall): MeshTensor {
  const { finiteVolume } = context;
  const method = chosenOption(call, methods);
  if (method === "gauss" && livesOnFaces(call, "expression")) {
    const field = context.atFaces(call, "expression");
    const plane = field.with(finiteVolume.gaussGradient(field, "face"));
    return context.withHoopGradient(call, plane, "cell", () => finiteVolume.sumOfFaces(field, "average"));
  }
  const field = context.atCells(call, "expression");
  if (!method) return gradientOf(context, call, field, "cell");
  const plane =
    method === "gauss" ? finiteVolume.gaussGradient(field, "cell") : finiteVolume.leastSquaresGradient(field);
  return context.withHoopGradient(call, field.with(plane), "cell", () => field.tensor);
}
