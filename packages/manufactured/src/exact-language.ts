import type { Field } from "@arbalest/compiler";
import { componentOf, mapTensor, scalar, tensorOf, zipTensors } from "@arbalest/expression";
import type { BuiltInName, Extension, MeshTensor, Operator, OperatorCall } from "@arbalest/lowering";
import { faceTangents } from "@arbalest/mesh";
import { Continuum } from "./continuum.js";

/** Cell sizes stand for this, so that stabilising terms vanish as they do in the limit of a fine mesh. */
const vanishingSize = 1e-30;
const sizeNames = ["facedx", "facedxkernel", "celldxkernel", "celldxmax", "celldxmin"];
const anyOption = [/.*/];
const advectionParameters = ["expression", "flux", "limiter", "gradient[l=1]", "gradient[l=2]", "gradient[l=3]"];

type Rule = (call: OperatorCall, continuum: Continuum) => MeshTensor;

/** The operators of the language as the calculus that they approximate, with every field lowered at cells. */
export function exactLanguage(time: Field | undefined, radial: number | undefined): Extension {
  const operator =
    (radialAxis: number | undefined) =>
    (parameters: Operator["parameters"], rule: Rule, centring: Operator["centring"] = "cell"): Operator => ({
      parameters,
      centring,
      options: anyOption,
      lower: (call) => rule(call, new Continuum(call.terms, time, radialAxis)),
    });
  // The option axisymmetric does not reach arb's own operators.
  const operators = { ...calculusOperators(operator(radial)), ...arbOperators(operator(undefined)) };
  return { operators, names: geometryNames(time) };
}

type Define = (parameters: Operator["parameters"], rule: Rule, centring?: Operator["centring"]) => Operator;

const single = ["expression"];
const withFactor =
  (factor: string, ...more: string[]): Operator["parameters"] =>
  (written) =>
    written.args.filter(({ label }) => !label).length > 1
      ? [factor, "expression", ...more]
      : ["expression", factor, ...more];

function calculusOperators(define: Define): Record<string, Operator> {
  const source = define(["coefficient", "expression"], (call) => times(call, "coefficient", operand(call)));
  const unchanged = define(single, (call) => operand(call));
  const inTime = (call: OperatorCall) => call.tensor("expression", call.context);
  return {
    grad: define(single, (call, continuum) => continuum.gradient(operand(call))),
    sngrad: define(single, normalGradient),
    sngradcorrection: define(single, (call) => mapTensor(operand(call), () => call.algebra.zero)),
    interpolate: unchanged,
    average: unchanged,
    flux: define(single, (call) => call.tensors.dot(normalOf(call), operand(call))),
    reconstruct: define(single, (call, continuum) => continuum.fluxTensor(operand(call))),
    div: define(withFactor("flux"), divergence),
    laplacian: define(withFactor("diffusivity"), (call, continuum) => {
      const gradient = continuum.gradient(operand(call));
      const diffusivity = call.has("diffusivity") ? operand(call, "diffusivity") : scalar(call.algebra.one);
      const { tensors } = call;
      return continuum.divergence(
        diffusivity.rank === 0 ? tensors.outer(diffusivity, gradient) : tensors.dot(diffusivity, gradient),
      );
    }),
    curl: define(single, (call, continuum) => {
      const { tensors, algebra } = call;
      return tensors.scale(algebra.number(2), tensors.hodge(tensors.skewPart(continuum.gradient(operand(call)))));
    }),
    sqrgradgrad: define(single, (call, continuum) =>
      scalar(call.tensors.magsqr(continuum.gradient(continuum.gradient(operand(call))))),
    ),
    sp: source,
    susp: source,
    ddt: define(
      withFactor("density"),
      (call, continuum) => continuum.rate(times(call, "density", inTime(call))),
      "context",
    ),
    d2dt2: define(
      withFactor("density", "rate"),
      (call, continuum) => continuum.rate(times(call, "density", continuum.rate(inTime(call)))),
      "context",
    ),
    old: define(single, inTime, "context"),
  };
}

function arbOperators(define: Define): Record<string, Operator> {
  const along = (call: OperatorCall, continuum: Continuum, axis: number): MeshTensor => {
    const gradient = continuum.gradient(operand(call));
    return tensorOf(gradient.rank - 1, (rest) => componentOf(gradient, [axis, ...rest]));
  };
  const cartesian = define(single, (call, continuum) => along(call, continuum, call.options.direction(3)));
  const unchanged = define(single, (call) => operand(call));
  const delta = define(["region"], (call) => scalar(call.algebra.member(call.region("region"))));
  const choice = define(["condition", "true", "false"], (call) => {
    const condition = call.scalar("condition", "cell");
    const branches = ["true", "false"].map((branch) => call.tensorOr(branch, "cell", 0));
    return zipTensors(branches, ([then, otherwise]) => call.algebra.choice(condition, then, otherwise));
  });
  return {
    cellgrad: cartesian,
    nodegrad: cartesian,
    celldivgrad: cartesian,
    facegrad: define(single, (call, continuum) => {
      const l = call.options.direction(6, 4);
      if (l <= 3) return along(call, continuum, l);
      const direction =
        l === 4
          ? normalOf(call)
          : tensorOf(1, ([axis]) => tangent(l === 5 ? "first" : "second").value(call.terms, [axis]));
      return call.tensors.dot(direction, continuum.gradient(operand(call)));
    }),
    celldiv: define(single, (call, continuum) => continuum.divergence(continuum.fluxTensor(operand(call)))),
    faceave: define(advectionParameters, (call) => {
      const oneSided = call.options.find("downcell", "othercell");
      if (!oneSided) return operand(call);
      const message = `EXACT cannot tell what faceave[${oneSided.name}] approximates`;
      throw call.error({ code: "exact/one-sided", message, help: "use facegrad, faceave[advection] or div" }, oneSided);
    }),
    cellave: unchanged,
    nodeave: unchanged,
    faceif: choice,
    nodeif: choice,
    facedelta: delta,
    nodedelta: delta,
  };
}

function geometryNames(time: Field | undefined): Record<string, BuiltInName> {
  const position = name("cell", 1, ({ geometry }, [axis]) => geometry.position("cell", axis));
  const normal = name("none", 1, ({ geometry }, [axis]) => geometry.faceNormal(axis));
  const size = name("none", 0, ({ algebra }) => algebra.number(vanishingSize));
  return {
    "<facex>": position,
    "<nodex>": position,
    "<facenorm>": normal,
    "<facedxunit>": normal,
    "<facetang1>": tangent("first"),
    "<facetang2>": tangent("second"),
    "<timestepsize>": size,
    ...(time && { "<time>": name("none", 0, ({ algebra }) => algebra.read(time)) }),
    ...Object.fromEntries(sizeNames.map((sizeName) => [`<${sizeName}>`, size])),
  };
}

function name(centring: BuiltInName["centring"], rank: number, value: BuiltInName["value"]): BuiltInName {
  return { centring, rank, value, units: undefined };
}

function tangent(which: "first" | "second"): BuiltInName {
  return name("none", 1, ({ geometry, mesh }, [axis]) =>
    geometry.vectorTable(`${which} tangent`, "face", axis, () => faceTangents(mesh)[which]),
  );
}

/** An argument as a formula of the position. */
function operand(call: OperatorCall, parameter = "expression"): MeshTensor {
  const value = call.tensor(parameter, "cell");
  if (value.components.every((term) => new Continuum(call.terms).isSmooth(term))) return value;
  const message = `EXACT cannot differentiate the argument of ${call.name}, which depends on the mesh`;
  throw call.error({ code: "exact/not-smooth", message, help: "write it with positions and the calculus operators" });
}

function normalOf({ terms }: OperatorCall): MeshTensor {
  return tensorOf(1, ([axis]) => terms.geometry.faceNormal(axis));
}

function normalGradient(call: OperatorCall, continuum: Continuum): MeshTensor {
  return call.tensors.dot(normalOf(call), continuum.gradient(operand(call)));
}

function times(call: OperatorCall, factor: string, value: MeshTensor): MeshTensor {
  return call.has(factor) ? call.tensors.scale(call.scalar(factor, call.context), value) : value;
}

function divergence(call: OperatorCall, continuum: Continuum): MeshTensor {
  const value = operand(call);
  const flux = call.has("flux")
    ? call.tensors.outer(operand(call, "flux"), value)
    : value.rank === 0
      ? value
      : undefined;
  return continuum.divergence(flux ? continuum.fluxTensor(flux) : value);
}
