import { Dimension } from "./dimension.js";
import { dimensionOfSymbol } from "./unit-symbols.js";

const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻";
const LONGEST_UNITS = 200;

/**
 * The dimension of a units string such as `W/(m.K)`, `kg m^-3` or `m2/s`, or undefined if it is not one.
 * A dot or a blank binds more tightly than `*` and `/`, so `J/kg.K` is `J/(kg.K)`, and so is `J/kg/K`.
 */
export function parseUnits(text: string): Dimension | undefined {
  if (text.length > LONGEST_UNITS) return undefined;
  if (["", "-"].includes(text.trim())) return Dimension.one;
  let rest = Array.from(text.trim(), (character) => "0123456789-"[SUPERSCRIPTS.indexOf(character)] ?? character).join(
    "",
  );
  let understood = true;

  const take = (pattern: RegExp): RegExpExecArray | null => {
    const match = pattern.exec(rest);
    if (match) rest = rest.slice(match[0].length);
    return match;
  };

  const exponent = (): number => {
    const match =
      take(/^\s*(?:\^|\*\*)\s*[({]([+-]?[\d.]+)(?:\/(\d+))?[)}]/) ??
      take(/^(?:\s*(?:\^|\*\*)\s*)?([+-]?\d+(?:\.\d+)?)/);
    return match ? Number(match[1]) / Number(match[2] ?? 1) : 1;
  };

  const factor = (): Dimension => {
    let base: Dimension | undefined;
    if (take(/^\(\s*/)) {
      base = quotient();
      if (!take(/^\s*\)/)) base = undefined;
    } else {
      base = take(/^1(?!\d)/) ? Dimension.one : dimensionOfSymbol(take(/^[\p{L}°%]+/u)?.[0] ?? "?");
    }
    const power = exponent();
    if (!base || !Number.isFinite(power)) understood = false;
    return base?.power(power) ?? Dimension.one;
  };

  const product = (): Dimension => {
    let result = factor();
    while (understood && take(/^\s*[.·⋅]\s*|^\s+(?=[\p{L}°(])/u)) result = result.times(factor());
    return result;
  };

  const quotient = (): Dimension => {
    let result = rest.startsWith("/") ? Dimension.one : product();
    for (let operator = take(/^\s*([*/])\s*/); understood && operator; operator = take(/^\s*([*/])\s*/)) {
      result = operator[1] === "*" ? result.times(product()) : result.over(product());
    }
    return result;
  };

  const dimension = quotient();
  return understood && rest === "" ? dimension : undefined;
}
