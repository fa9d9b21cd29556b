import { Dimension } from "@arbalest/expression";
import type { Units } from "../extension.js";

export function unitProduct(...factors: Units[]): Units {
  return factors.reduce((a, b) => {
    if (a === undefined || b === undefined) return undefined;
    return a === "number" ? b : b === "number" ? a : a.times(b);
  }, "number");
}

export function unitPower(base: Units, exponent: number): Units {
  return base instanceof Dimension ? base.power(exponent) : base;
}

/** The units of a derivative in space. A variable made of bare numbers has no dimension here, as in a product. */
export function perLength(units: Units, order = 1): Units {
  return unitProduct(units, Dimension.length.power(-order));
}
