import type { MeshTerm } from "@arbalest/compiler";
import { Dimension } from "@arbalest/expression";
import { type Centring, cellSizes, faceTangents } from "@arbalest/mesh";
import type { BuiltInName } from "../extension.js";
import { AXES } from "../mesh/geometry.js";
import type { MeshTerms } from "../mesh/mesh-terms.js";

const { length, one } = Dimension;

export function scalarName(
  centring: BuiltInName["centring"],
  units: BuiltInName["units"],
  value: (terms: MeshTerms) => MeshTerm,
): BuiltInName {
  return { centring, units, value };
}

export function vectorName(
  centring: Centring,
  units: Dimension,
  component: (terms: MeshTerms, axis: number) => MeshTerm,
): BuiltInName {
  return { centring, units, rank: 1, value: (terms, [axis]) => component(terms, axis) };
}

function position(centring: Centring): BuiltInName {
  return vectorName(centring, length, ({ geometry }, axis) => geometry.position(centring, axis));
}

function elementNumber(centring: Centring): BuiltInName {
  return scalarName(centring, one, ({ algebra }) => algebra.add(algebra.element(centring), algebra.one));
}

function kernelSize(centring: Centring): BuiltInName {
  return scalarName(centring, length, ({ geometry, kernels }) =>
    geometry.table(`${centring}dxkernel`, centring, () => kernels().size(centring)),
  );
}

function nodeDistance(which: "least" | "greatest"): BuiltInName {
  return scalarName("cell", length, ({ geometry, mesh }) =>
    geometry.table(`${which} node distance`, "cell", () => cellSizes(mesh)[which]),
  );
}

function extrapolationShare(which: "cross" | "central" | "sum"): BuiltInName {
  return scalarName("cell", one, ({ geometry, kernels }) =>
    geometry.table(`${which} extrapolation`, "cell", () => kernels().extrapolation()[which]),
  );
}

function tangent(which: "first" | "second"): BuiltInName {
  return vectorName("face", one, ({ geometry, mesh }, axis) =>
    geometry.vectorTable(`${which} tangent`, "face", axis, () => faceTangents(mesh)[which]),
  );
}

const unitSeparation = vectorName("face", one, ({ algebra, geometry }, axis) => {
  const separation = algebra.subtract(geometry.upOffset(axis), geometry.downOffset(axis));
  return algebra.multiply(separation, geometry.faceMeasure("inverseDistance"));
});

function divergenceWeight({ algebra, geometry }: MeshTerms): MeshTerm {
  const weight = algebra.divide(algebra.multiply(geometry.outwardSign(), geometry.faceArea()), geometry.cellVolume());
  const failure = algebra.fail({
    code: "expression/boundary-cell",
    message: "<facedivop> was read from a boundary cell, which has no volume",
    help: "loop over <nobcelljfaces>, or keep the variable to <domain>",
  });
  return algebra.choice(geometry.isBoundaryCell(), failure, weight);
}

/** The system variables that describe a cell, face or node. */
export const elementNames: Record<string, BuiltInName> = {
  "<cellx>": position("cell"),
  "<cellvol>": scalarName(
    "cell",
    (dimension) => length.power(dimension),
    ({ geometry }) => geometry.cellVolume(),
  ),
  "<celldx>": vectorName("cell", length, ({ algebra, geometry, mesh }, axis) =>
    geometry.hasAxis(axis) ? geometry.vectorTable("celldx", "cell", axis, () => cellSizes(mesh).extent) : algebra.zero,
  ),
  "<celldxmax>": nodeDistance("greatest"),
  "<celldxmin>": nodeDistance("least"),
  "<celldxkernel>": kernelSize("cell"),
  "<icell>": elementNumber("cell"),
  "<crosskernel>": extrapolationShare("cross"),
  "<centralkernel>": extrapolationShare("central"),
  "<kernelsum>": extrapolationShare("sum"),

  "<facex>": position("face"),
  "<facearea>": scalarName(
    "face",
    (dimension) => length.power(dimension - 1),
    ({ geometry }) => geometry.faceArea(),
  ),
  "<facenorm>": vectorName("face", one, ({ geometry }, axis) => geometry.faceNormal(axis)),
  "<facetang1>": tangent("first"),
  "<facetang2>": tangent("second"),
  "<facedxdown>": vectorName("face", length, ({ geometry }, axis) => geometry.downOffset(axis)),
  "<facedxup>": vectorName("face", length, ({ geometry }, axis) => geometry.upOffset(axis)),
  "<facedx>": scalarName("face", length, ({ geometry }) => geometry.faceMeasure("distance")),
  "<facedxunit>": unitSeparation,
  "<dxunit>": unitSeparation,
  "<facedxkernel>": kernelSize("face"),
  "<jface>": elementNumber("face"),
  "<facefromcelldirection>": scalarName("face", one, ({ geometry }) => geometry.outwardSign()),
  "<facedivop>": scalarName("face", length.power(-1), divergenceWeight),
  "<facereflect>": vectorName("face", one, ({ geometry }, axis) => geometry.upSign([axis])),
  "<facereflectnorm>": scalarName("face", one, ({ geometry }) => geometry.upSign(AXES)),

  "<nodex>": position("node"),
  "<knode>": elementNumber("node"),
  "<nodedxkernel>": kernelSize("node"),
};
