import { SERIES_COLOURS } from "../scene/colours.js";
import { type Range, scalarLabel, scalarValues, valueRange } from "../scene/scalars.js";
import { AXIS_NAMES } from "../scene/viewpoint.js";
import type { Drawing } from "./field-figure.js";
import { axes, type Box } from "./svg.js";

/** A field on a mesh of lines, as a curve for each part of the mesh. */
export function profileFigure({ nodes: { profiles }, field, component, range }: Drawing, box: Box): string {
  if (!profiles || !field) return "";
  const values = scalarValues(field, component);
  const parts = profiles[field.centring];
  const ends = parts.flatMap(({ position }) => [position[0], position[position.length - 1]]);
  const xRange: Range = [Math.min(...ends), Math.max(...ends)];
  const [low, high] = valueRange(values);
  const yRange: Range = range ?? [low - 0.04 * (high - low), high + 0.04 * (high - low)];
  const fraction = (value: number, [from, to]: Range) => (value - from) / (to - from);
  const curves = parts.map(({ element, position }, part) => {
    const hasValue = (k: number) => Number.isFinite(values[element[k]]);
    const steps = Array.from(position, (x, k) => {
      const point = [fraction(x, xRange) * box.width, (1 - fraction(values[element[k]], yRange)) * box.height];
      return hasValue(k) ? `${hasValue(k - 1) ? "L" : `M${point}L`}${point}` : "";
    });
    const look = `fill="none" stroke="${SERIES_COLOURS[part % SERIES_COLOURS.length]}" stroke-width="2.5"`;
    return `<path d="${steps.join("")}" ${look} stroke-linejoin="round" stroke-linecap="round"/>`;
  });
  const x = { range: xRange, label: AXIS_NAMES[profiles.axis] };
  const frame = `x="${box.left}" y="${box.top}" width="${box.width}" height="${box.height}"`;
  const y = { range: yRange, label: scalarLabel(field, component) };
  return `${axes(box, x, y, true)}<svg ${frame}>${curves.join("")}</svg>`;
}
