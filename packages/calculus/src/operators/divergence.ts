import type { MeshTerm } from "@arbalest/compiler";
import { mapTensor, scalar, TensorAlgebra } from "@arbalest/expression";
import {
  type MeshTensor,
  type Operator,
  type OperatorCall,
  perLength,
  type Site,
  unitProduct,
} from "@arbalest/lowering";
import { faceNormal, halfWeight, Operand } from "../operand.js";
import { hoop } from "../revolution.js";
import { type ConvectionScheme, convectedValue, schemeNames } from "../schemes/convection-schemes.js";
import type { PointValues } from "../schemes/point-values.js";
import type { EarlierValues } from "../settings.js";
import { type Context, chosenOption, livesOnFaces, requireRank } from "./context.js";

export const linearScheme: ConvectionScheme = { name: "linear", parameter: 0 };

export function divergenceOperator(context: Context): Operator {
  return {
    parameters: (written) => (written.args.length > 1 ? ["flux", "expression"] : ["expression"]),
    options: [...schemeNames, "density", "reflect"],
    centring: "cell",
    units: (call) => perLength(unitProduct(call.of("flux"), call.of("expression"))),
    lower: (call) => (call.has("flux") ? lowerConvection(context, call) : lowerDivergence(context, call)),
  };
}

function lowerDivergence(context: Context, call: OperatorCall): MeshTensor {
  const { usual } = context;
  const option = call.options.find(...schemeNames, "density");
  if (option) {
    const message = `the option ${option.name} belongs to convection, but this div has no flux`;
    const help = `write div[${option.name}](flux(<velocity[l=:]>),<quantity>)`;
    throw call.error({ code: "calculus/option-needs-flux", message, help }, option);
  }
  const onFaces = livesOnFaces(call, "expression");
  const field = onFaces ? context.atFaces(call, "expression") : context.atCells(call, "expression");
  const { rank } = field.tensor;
  if (rank === 0 && call.centringsOf("expression").has("face"))
    return context.inDomain(call.terms, usual.divergenceOfFlux(field));
  requireRank(call, "expression", rank, [1, 2, 3], "div takes a vector, a tensor, or a normal component on faces");
  const plane = onFaces
    ? usual.divergenceOfFlux(field.with(call.tensors.dot(faceNormal(call.terms), field.tensor)))
    : usual.divergence(field);
  const whole = context.withHoopTerm(call, plane, () => context.atCells(call, "expression").row(hoop).tensor);
  return context.inDomain(call.terms, whole);
}

function lowerConvection(context: Context, call: OperatorCall): MeshTensor {
  const { algebra, terms, site } = call;
  const scheme = schemeOf(call);
  const flux = fluxOf(context, call);
  const field = context.atCells(call, "expression");
  const option = call.options.find("density");
  if (option && !option.value) {
    throw call.error(
      { code: "calculus/option-value", message: "density needs a value", help: "write density=<rho>" },
      option,
    );
  }
  const densityAt = (centring: "cell" | "face"): MeshTerm => {
    const density = option?.value
      ? call.lower(option.value, centring, { toFace: context.toFace(terms) })
      : scalar(algebra.one);
    if (density.rank === 0) return density.components[0];
    throw call.error({ code: "calculus/rank", message: "the density of div must be a scalar" }, option);
  };
  const density = { face: densityAt("face"), cell: densityAt("cell") };

  const { motion } = context.settings;
  const relative = motion ? algebra.subtract(flux, algebra.multiply(density.face, motion.faceSpeed(site))) : flux;
  const { pointValues } = context;
  // Only a scheme that looks upwind, or a density that is interpolated apart, makes the motion of the faces matter.
  const isRelative = motion !== undefined && (scheme.name !== "linear" || (option !== undefined && !pointValues));
  const plane =
    pointValues && scheme.name === "linear"
      ? convectPoints(context, pointValues, call, flux, field)
      : convect(context, scheme, isRelative ? relative : flux, field);
  const value = context.withHoopTerm(call, plane, () => swirlOf(context, call, field));
  const rate = (): MeshTerm => halfWeight(terms, context.stencils.faceSum("outflow"), relative);
  const convection = context.report("convection", field, { value, rate });
  if (!isRelative) return convection;
  // ddt(ρ φ) supplies the mesh's flux, which `relative` holds already.
  const supplied = meshConvection(context, site, field.with(call.tensors.scale(density.cell, field.tensor)));
  return call.tensors.subtract(convection, context.inDomain(terms, supplied));
}

function convect(context: Context, scheme: ConvectionScheme, flux: MeshTerm, field: Operand): MeshTensor {
  const carried = convectedValue(context.stencils, scheme, flux, field);
  const fluxes = mapTensor(carried, (value) => field.terms.algebra.multiply(flux, value));
  return context.finiteVolume.divergenceOfFlux(field.with(fluxes));
}

/** ∇·(a φ) = φ ∇·a + a·∇φ. The velocity is rebuilt from the flux, unless that was written as flux(a). */
function convectPoints(
  context: Context,
  scheme: PointValues,
  call: OperatorCall,
  flux: MeshTerm,
  field: Operand,
): MeshTensor {
  const { tensors, terms } = call;
  const normals = new Operand(terms, scalar(flux));
  const known = context.velocities.get(flux);
  const spreading = known ? scheme.divergence(known) : scheme.divergenceOfFlux(normals);
  const velocity = known?.tensor ?? scheme.reconstruct(normals);
  return tensors.add(tensors.outer(spreading, field.tensor), scheme.advect(velocity, field));
}

/** −∇·(v φ), for the velocity v of the mesh. Its part φ ∇·v is the very one by which the cell's volume changes. */
export function meshConvection(context: Context, site: Site, field: Operand, earlier?: EarlierValues): MeshTensor {
  const { terms } = site;
  const { algebra } = terms;
  const { motion } = context.settings;
  if (!motion) return mapTensor(field.tensor, () => algebra.zero);
  const speed = motion.faceSpeed(site);
  const carried = earlier ? field.with(mapTensor(field.tensor, earlier.value)) : field;
  if (!context.pointValues) return convect(context, linearScheme, algebra.negate(speed), carried);
  const tensors = new TensorAlgebra(algebra);
  const growth = context.finiteVolume.divergenceOfFlux(new Operand(terms, scalar(speed)));
  const slopes = context.pointValues.slopes(field);
  const velocity = { rank: 1, components: motion.cellVelocity(site) };
  const drift = tensors.dot(velocity, earlier ? mapTensor(slopes, earlier.slope) : slopes);
  return tensors.negate(tensors.add(tensors.outer(growth, carried.tensor), drift));
}

/** a_θ φ. A flux through the faces does not hold a_θ, so that is known only if the flux was written as flux(a). */
function swirlOf(context: Context, call: OperatorCall, field: Operand): MeshTensor {
  const { algebra, tensors } = call;
  const velocity = context.velocities.get(fluxOf(context, call));
  if (velocity) return tensors.outer(velocity.row(hoop).tensor, field.tensor);
  if (field.tensor.rank > 1 || field.tensor.components[hoop - 1] === algebra.zero)
    return tensors.scale(algebra.zero, field.tensor);
  throw call.error({
    code: "calculus/hidden-swirl",
    message: "this vector has a component round the axis, but the flux does not say how fast the flow swirls",
    help: "write the flux in place as flux(<u[l=:]>), with the whole velocity",
  });
}

function fluxOf(context: Context, call: OperatorCall): MeshTerm {
  const { rank, components } = call.tensor("flux", "face", { toFace: context.toFace(call.terms) });
  const help = "give the velocity's component along the face normal: flux(<u[l=:]>)";
  requireRank(call, "flux", rank, [0], help);
  if (call.centringsOf("flux").has("face") || components[0] === call.algebra.zero) return components[0];
  const message = `the flux of ${call.name} must be face centred, since its sign goes with each face's normal`;
  throw call.error({ code: "calculus/flux-centring", message, help }, call.required("flux"));
}

function schemeOf(call: OperatorCall): ConvectionScheme {
  const name = chosenOption(call, schemeNames) ?? "linear";
  if (name === "blended") return { name, parameter: call.options.number(name, 0, 1) ?? 0 };
  if (name === "gamma") return { name, parameter: call.options.number(name, 0.001, 1) ?? 0 };
  const option = call.options.find(name);
  if (!option?.value) return { name, parameter: 0 };
  throw call.error(
    { code: "calculus/option-value", message: `the scheme ${name} takes no value`, help: `write [${name}]` },
    option,
  );
}
