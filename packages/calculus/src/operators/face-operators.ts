import { Dimension } from "@arbalest/expression";
import { type MeshTensor, type Operator, type OperatorCall, unitProduct } from "@arbalest/lowering";
import { faceNormal } from "../operand.js";
import type { FaceSum } from "../stencils/face-sums.js";
import { type Context, livesOnFaces, requireRank } from "./context.js";

const keepsUnits: Pick<Operator, "parameters" | "options" | "units"> = {
  parameters: ["expression"],
  options: ["reflect"],
  units: (call) => call.of("expression"),
};

/** The operators that carry values from cells to faces, and back. */
export function faceOperators(context: Context): Record<string, Operator> {
  const sumOfFaces = (name: FaceSum): Operator => ({
    ...keepsUnits,
    centring: "cell",
    lower: (call) => context.finiteVolume.sumOfFaces(context.atFaces(call, "expression"), name),
  });
  return {
    interpolate: { ...keepsUnits, centring: "face", lower: (call) => context.atFaces(call, "expression").tensor },
    flux: { ...keepsUnits, centring: "face", lower: (call) => lowerFlux(context, call) },
    surfacesum: sumOfFaces("plain"),
    average: sumOfFaces("average"),
    surfaceintegrate: {
      ...sumOfFaces("signed"),
      units: (call) =>
        unitProduct(call.of("expression"), Dimension.length.power(-call.meshDimension - (context.revolution ? 1 : 0))),
    },
    reconstruct: {
      ...keepsUnits,
      centring: "cell",
      lower: (call) => context.inDomain(call.terms, context.usual.reconstruct(context.atFaces(call, "expression"))),
    },
  };
}

function lowerFlux(context: Context, call: OperatorCall): MeshTensor {
  const { tensor } = context.atFaces(call, "expression");
  requireRank(call, "expression", tensor.rank, [1, 2, 3], "flux takes a vector, such as <u[l=:]>, or a tensor");
  const flux = call.tensors.dot(faceNormal(call.terms), tensor);
  if (flux.rank === 0 && flux.components[0].kind !== "number" && !livesOnFaces(call, "expression")) {
    context.velocities.set(flux.components[0], context.atCells(call, "expression"));
  }
  return flux;
}
