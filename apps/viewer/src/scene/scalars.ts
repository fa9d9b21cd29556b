import type { ViewField } from "./view-data.js";

/** Stands for the magnitude, where a component's position is expected. */
export const MAGNITUDE = -1;

export type Range = readonly [number, number];

/** One number for each element of the field. */
export function scalarValues({ components }: ViewField, component: number): Float32Array {
  const whole = components.find((values) => values.length > 0) ?? components[0];
  if (components.length === 1) return whole;
  if (component !== MAGNITUDE)
    return components[component].length > 0 ? components[component] : whole.map((v) => 0 * v);
  const squares = new Float64Array(whole.length);
  for (const values of components) for (let k = 0; k < values.length; k++) squares[k] += values[k] ** 2;
  return whole.map((_, k) => Math.sqrt(squares[k]));
}

/** `1` to `3` for a vector, `1,1` to `3,3` for a tensor. */
export function componentIndex({ components }: ViewField, component: number): string {
  return components.length === 9 ? `${Math.floor(component / 3) + 1},${(component % 3) + 1}` : `${component + 1}`;
}

export function plainName(name: string): string {
  return name.replace(/^<(.*)>$/s, "$1");
}

export function withUnits(name: string, units?: string): string {
  return units ? `${name} [${units}]` : name;
}

/** What a colour scale stands for: `T [K]`, `|u| [m/s]`, `u[l=2] [m/s]`. */
export function scalarLabel(field: ViewField, component: number): string {
  const name = plainName(field.name);
  if (field.components.length === 1) return withUnits(name, field.units);
  return withUnits(
    component === MAGNITUDE ? `|${name}|` : `${name}[l=${componentIndex(field, component)}]`,
    field.units,
  );
}

/** The extremes of the finite values, widened if they are equal. */
export function valueRange(values: Float32Array): Range {
  let least = Infinity;
  let greatest = -Infinity;
  for (let k = 0; k < values.length; k++) {
    if (!Number.isFinite(values[k])) continue;
    least = Math.min(least, values[k]);
    greatest = Math.max(greatest, values[k]);
  }
  if (least > greatest) return [0, 1];
  const margin = least < greatest ? 0 : Math.abs(least) / 2 || 1;
  return [least - margin, greatest + margin];
}

/** Short, with an exponent for the very large and the very small. */
export function formatValue(value: number, digits = 6): string {
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return size !== 0 && (size < 1e-3 || size >= 1e6) ? rounded.toExponential().replace("e+", "e") : String(rounded);
}
