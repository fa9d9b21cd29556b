import { componentOf, tensorOf } from "@arbalest/expression";
import { type MeshTensor, type Operator, type OperatorCall, perLength, unitProduct } from "@arbalest/lowering";
import { type Operand, varies } from "../operand.js";
import { hoop } from "../revolution.js";
import type { Diffusivity, Discretisation } from "../schemes/discretisation.js";
import { harmonicMean } from "../schemes/harmonic-mean.js";
import { type Context, livesOnFaces, requireRank } from "./context.js";
import { gradientOf, normalDiscretisation, normalOptions } from "./gradients.js";

export function laplacianOperator(context: Context): Operator {
  return {
    parameters: (written) => (written.args.length > 1 ? ["diffusivity", "expression"] : ["expression"]),
    options: ["harmonic", ...normalOptions, "reflect"],
    centring: "cell",
    units: (call) => perLength(unitProduct(call.of("diffusivity"), call.of("expression")), 2),
    lower: (call) => lowerLaplacian(context, call),
  };
}

function lowerLaplacian(context: Context, call: OperatorCall): MeshTensor {
  const field = context.atCells(call, "expression");
  const chosen = normalDiscretisation(context, call);
  const scheme = chosen === context.pointValues && call.options.has("harmonic") ? context.finiteVolume : chosen;
  const diffusivity = call.has("diffusivity") ? diffusivityOf(context, call, scheme) : undefined;
  const factor = diffusivity?.value.tensor;
  // A uniform coefficient stays outside, so that the rest is one fixed list of weights.
  const isUniform = factor?.rank === 0 && !varies(call.terms, factor.components[0]);
  const plane = context.report("diffusion", field, scheme.diffuse(field, isUniform ? undefined : diffusivity));
  const scaled = isUniform ? call.tensors.outer(factor, plane) : plane;
  if (!context.revolution || field.tensor.rank === 0) return scaled;
  return call.tensors.add(scaled, context.inDomain(call.terms, hoopTerms(context, call, scheme, field)));
}

function diffusivityOf(context: Context, call: OperatorCall, scheme: Discretisation): Diffusivity {
  const harmonic = call.options.has("harmonic");
  const hasFaceValues = call.centringsOf("diffusivity").has("face");
  if (harmonic && hasFaceValues) {
    const message = "harmonic averages a diffusivity between cells, but this one is given on faces";
    throw call.error({ code: "calculus/harmonic-on-faces", message, help: "define it on cells, or drop the option" });
  }
  const onFaces = hasFaceValues || (!harmonic && scheme !== context.pointValues && livesOnFaces(call, "diffusivity"));
  const value = onFaces ? context.atFaces(call, "diffusivity") : context.atCells(call, "diffusivity");
  requireRank(call, "diffusivity", value.tensor.rank, [0, 2], "give a scalar, or a tensor of rank 2");
  if (harmonic) return { value: value.with(harmonicMean(value)), centring: "face" };
  return { value, centring: onFaces ? "face" : "cell" };
}

/**
 * What the turning of a vector or tensor round the axis adds. With q = Γ·∇φ, that is q_θ
 * turned, and q's share of ∇_θ φ.
 */
function hoopTerms(context: Context, call: OperatorCall, scheme: Discretisation, field: Operand): MeshTensor {
  const { tensors, algebra } = call;
  const given = call.tensorOr("diffusivity", "cell", 1);
  const diffusivity = given.rank === 0 ? tensors.outer(given, tensors.identity()) : given;
  const gradient = field.with(gradientOf(context, call, field, "cell"));
  const coupling = tensorOf(1, ([i]) => (i === hoop ? algebra.zero : componentOf(diffusivity, [i, hoop])));
  const driven = scheme.divergence(field.with(tensors.outer(coupling, gradient.row(hoop).tensor)));
  return context.withHoopTerm(
    call,
    driven,
    () => field.with(tensors.dot(diffusivity, gradient.tensor)).row(hoop).tensor,
  );
}
