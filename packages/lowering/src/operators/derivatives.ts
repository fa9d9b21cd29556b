import type { OperatorCall } from "../calls/operator-call.js";
import type { MeshTensor, Operator } from "../extension.js";
import { perLength } from "../units/unit-algebra.js";

/** The `l` of a face kernel that differentiates along the normal. */
const ALONG_NORMAL = 4;

function derivative(centring: Operator["centring"], options: string[], lower: Operator["lower"]): Operator {
  return { parameters: ["expression"], centring, options, lower, units: (call) => perLength(call.of("expression")) };
}

const celldiv = derivative("cell", [], (call) => call.map("face", (term) => call.terms.divergence(term)));

const celldivgrad = derivative("cell", ["l"], (call) => {
  const normal = call.terms.geometry.faceNormal(call.options.direction(3));
  return call.map("face", (term) => call.terms.divergence(call.algebra.multiply(normal, term)));
});

const cellgrad = derivative("cell", ["l", "highorder"], (call) => {
  const { terms, options } = call;
  const [l, reflect] = [options.direction(3), options.reflections()];
  if (!options.has("highorder")) return call.map("cell", (term) => terms.kernel("cell", l, term, reflect));
  return call.map("cell", (term) => terms.kernel("cell", 0, terms.kernel("face", l, term, reflect)));
});

const nodegrad = derivative("node", ["l"], (call) => {
  const [l, reflect] = [call.options.direction(3), call.options.reflections()];
  return call.map("cell", (term) => call.terms.kernel("node", l, term, reflect));
});

function lowerFaceGradient(call: OperatorCall): MeshTensor {
  const { algebra, terms, options } = call;
  const [l, reflect] = [options.direction(6, ALONG_NORMAL), options.reflections()];
  if (!options.has("adjacentcells", "dxunit"))
    return call.map("cell", (term) => terms.kernel("face", l, term, reflect));
  if (l !== ALONG_NORMAL) {
    throw call.error({
      code: "expression/two-cell-direction",
      message: `${call.name} between two cells has only the direction from one to the other, not l=${l}`,
      help: "remove l=, or remove adjacentcells and dxunit to use the whole kernel",
    });
  }
  const inverse = terms.geometry.faceMeasure(options.has("dxunit") ? "inverseDistance" : "inverseNormalDistance");
  return call.map("cell", (term) => algebra.multiply(terms.jump(term, { reflect }), inverse));
}

const facegrad = derivative("face", ["l", "adjacentcells", "dxunit"], lowerFaceGradient);

export const derivativeOperators: Record<string, Operator> = {
  celldiv,
  cellfromfacediv: celldiv,
  celldivgrad,
  cellfromfacedivgrad: celldivgrad,
  cellgrad,
  cellfromfacegrad: cellgrad,
  facegrad,
  facefromcellgrad: facegrad,
  nodegrad,
  nodefromcellgrad: nodegrad,
};
