import { ticks } from "d3-array";
import { rgb } from "d3-color";
import { interpolateInferno, interpolateRdBu, interpolateTurbo, interpolateViridis } from "d3-scale-chromatic";
import { formatValue, type Range } from "./scalars.js";

export const COLOUR_MAPS = {
  viridis: interpolateViridis,
  inferno: interpolateInferno,
  turbo: interpolateTurbo,
  "blue to red": (t: number) => interpolateRdBu(1 - t),
};
export type ColourMapName = keyof typeof COLOUR_MAPS;

/** For the lines of a chart. */
export const SERIES_COLOURS = ["#2563a8", "#d9662a", "#2a9163", "#8c4fb0"];

export const COLOUR_COUNT = 256;
/** For elements where the field has no value. */
export const NO_VALUE_COLOUR = [214, 218, 224];
/** A surface seen edge-on keeps this share of its brightness. */
export const AMBIENT_LIGHT = 0.72;

/** Red, green, blue and alpha bytes of each colour, from the bottom of the scale to the top. */
export function colourTable(name: ColourMapName): Uint8Array {
  const table = new Uint8Array(4 * COLOUR_COUNT);
  for (let k = 0; k < COLOUR_COUNT; k++) {
    const { r, g, b } = rgb(COLOUR_MAPS[name](k / (COLOUR_COUNT - 1)));
    table.set([r, g, b, 255], 4 * k);
  }
  return table;
}

/** Colours at even steps along the scale, for a gradient. */
export function colourStops(name: ColourMapName): string[] {
  return Array.from({ length: 33 }, (_, k) => COLOUR_MAPS[name](k / 32));
}

export interface Tick {
  /** From 0 at the low end to 1 at the high. */
  readonly fraction: number;
  readonly label: string;
}

export function roundTicks([low, high]: Range, count = 6): Tick[] {
  return ticks(low, high, count).map((value) => ({
    fraction: (value - low) / (high - low),
    label: formatValue(value, 10),
  }));
}

/** Both ends of the scale, and round values that keep clear of them. */
export function scaleTicks(range: Range): Tick[] {
  const [low, high] = range;
  const digits = Math.min(8, 4 + Math.max(0, Math.floor(Math.log10(Math.max(-low, high) / (high - low)))));
  // An end that is zero but for round-off reads as 0.
  const shown = (value: number): number => (Math.abs(value) < 1e-7 * (high - low) ? 0 : value);
  const ends = range.map((value, fraction) => ({ fraction, label: formatValue(shown(value), digits) }));
  return [ends[0], ...roundTicks(range).filter(({ fraction }) => fraction > 0.07 && fraction < 0.93), ends[1]];
}
