import type { MeshTerm } from "@arbalest/compiler";
import type { MeshTensor } from "@arbalest/lowering";
import { difference, type Operand, varies, weigh } from "../operand.js";
import type { StencilSources } from "../stencils/stencil-sources.js";
import { limitedChange } from "./limiters.js";

export const schemeNames = [
  "linear",
  "upwind",
  "blended",
  "linearupwind",
  "gamma",
  "vanleer",
  "superbee",
  "minmod",
] as const;

export interface ConvectionScheme {
  readonly name: (typeof schemeNames)[number];
  /** γ of `blended`, or β of `gamma`. */
  readonly parameter: number;
}

/** The value that a flux carries through each face. */
export function convectedValue(
  stencils: StencilSources,
  scheme: ConvectionScheme,
  flux: MeshTerm,
  field: Operand,
): MeshTensor {
  const { terms } = field;
  const { algebra } = terms;
  return field.map((term, odd) => {
    if (!varies(terms, term)) return term;
    const linear = weigh(terms, stencils.compact("face", "value"), term, odd);
    if (scheme.name === "linear") return linear;
    const cells = { down: terms.down(term), up: terms.up(term, { reflect: odd }) };

    const extreme = (reduction: "max" | "min"): MeshTerm => {
      const image = algebra.multiply(terms.geometry.memberSign("plain", odd), term);
      return terms.over(stencils.compact("face", "value"), reduction, image);
    };

    const from = (side: "down" | "up"): MeshTerm => {
      const own = cells[side];
      if (scheme.name === "upwind" || scheme.name === "blended") return own;
      if (scheme.name === "linearupwind") return weigh(terms, stencils.compact("face", `from ${side}`), term, odd);
      const behind = difference(terms, stencils.compact("face", `behind ${side}`), term, odd);
      const [ahead, rise, fall] = [linear, extreme("max"), extreme("min")].map((value) => algebra.subtract(value, own));
      return algebra.add(own, limitedChange(terms, scheme, own, { behind, ahead, rise, fall }));
    };

    const upwinded = algebra.choice(flux, from("down"), from("up"));
    if (scheme.name !== "blended") return upwinded;
    const share = (weight: number, value: MeshTerm): MeshTerm => algebra.multiply(algebra.number(weight), value);
    return algebra.add(share(scheme.parameter, linear), share(1 - scheme.parameter, upwinded));
  });
}
