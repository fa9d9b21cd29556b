import type { Check } from "./example.js";

type Outputs = Readonly<Record<string, number>>;

/** The number that a check bounds. */
export function measure({ output, order }: Check, outputs: Outputs, before: Outputs | undefined): number {
  if (!(output in outputs)) throw new Error(`there is no output ${output}, only ${Object.keys(outputs).join(" ")}`);
  return order ? Math.log2(Math.abs((before?.[output] ?? Number.NaN) / outputs[output])) : outputs[output];
}

/** NaN never passes, and a check that bounds nothing is refused. */
export function passes({ output, reference, relative, absolute, atLeast, atMost }: Check, value: number): boolean {
  if (reference === undefined) {
    if (atLeast === undefined && atMost === undefined) throw new Error(`the check of ${output} has no bound`);
    return value >= (atLeast ?? -Infinity) && value <= (atMost ?? Infinity);
  }
  const tolerance = relative === undefined ? absolute : relative * Math.abs(reference);
  if (tolerance === undefined) throw new Error(`the check of ${output} has no tolerance`);
  return Math.abs(value - reference) <= tolerance;
}

export function formatNumber(value: number, digits = 6): string {
  const rounded = Number(value.toPrecision(digits));
  return rounded !== 0 && Math.abs(rounded) < 1e-3 ? Number(value.toPrecision(2)).toExponential() : `${rounded}`;
}

export function describeTolerance({ reference, relative, absolute, atLeast, atMost }: Check): string {
  if (reference !== undefined) {
    return relative === undefined ? `± ${formatNumber(absolute ?? 0)}` : `${formatNumber(100 * relative)}%`;
  }
  const bounds = [
    atLeast === undefined ? [] : `≥ ${formatNumber(atLeast, 15)}`,
    atMost === undefined ? [] : `≤ ${formatNumber(atMost, 15)}`,
  ];
  return bounds.flat().join(", ");
}

export function describeError({ reference, relative }: Check, value: number): string {
  if (reference === undefined) return "";
  if (relative === undefined) return formatNumber(value - reference, 2);
  return `${formatNumber(100 * (value / reference - 1), 2)}%`;
}
