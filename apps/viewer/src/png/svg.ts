import { type ColourMapName, colourStops, roundTicks, scaleTicks } from "../scene/colours.js";
import type { Range } from "../scene/scalars.js";

export const INK = "#1c2430";
export const FAINT = "#566070";

export interface Box {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

/** @param attributes more of the element's, as markup */
export function svgText(text: string, x: number, y: number, attributes = ""): string {
  const safe = text.replace(/\p{Cc}|\p{Cs}|[\ufffe\uffff]/gu, " ").replace(/[<>&]/g, (c) => `&#${c.charCodeAt(0)};`);
  return `<text x="${x}" y="${y}" ${attributes}>${safe}</text>`;
}

export function svgRectangle({ left, top, width, height }: Box, attributes: string): string {
  return `<rect x="${left}" y="${top}" width="${width}" height="${height}" ${attributes}/>`;
}

/** Turned on its side, unless it is so short that it could then be misread. */
function uprightText(text: string, x: number, y: number): string {
  const turn = text.length > 2 ? ` transform="rotate(-90 ${x} ${y})"` : "";
  return svgText(text, x, y, `text-anchor="middle" font-size="15"${turn}`);
}

/** A bar with its values to the right, and its label beyond them. */
export function colourBar(box: Box, range: Range, label: string, colours: ColourMapName): string {
  const stops = colourStops(colours).map(
    (colour, k, all) => `<stop offset="${k / (all.length - 1)}" stop-color="${colour}"/>`,
  );
  const right = box.left + box.width;
  const ticks = scaleTicks(range);
  const marks = ticks.map(({ fraction, label }) => {
    const y = box.top + (1 - fraction) * box.height;
    return `<path d="M${right} ${y}h4" stroke="${FAINT}"/>${svgText(label, right + 8, y + 4.5)}`;
  });
  const widest = Math.max(...ticks.map((tick) => tick.label.length));
  return [
    `<linearGradient id="scale" x1="0" y1="1" x2="0" y2="0">${stops.join("")}</linearGradient>`,
    svgRectangle(box, 'fill="url(#scale)"'),
    ...marks,
    uprightText(label, right + 30 + 8 * widest, box.top + box.height / 2),
  ].join("");
}

export interface Axis {
  readonly range: Range;
  readonly label: string;
}

/** Ticks and labels below and to the left of a box; with `grid`, lines across it too. */
export function axes(box: Box, x: Axis, y: Axis, grid: boolean): string {
  const bottom = box.top + box.height;
  const line = (path: string, colour: string) => `<path d="${path}" fill="none" stroke="${colour}"/>`;
  const across = roundTicks(x.range, Math.max(2, box.width / 110)).map(({ fraction, label }) => {
    const at = box.left + fraction * box.width;
    const mark = grid ? line(`M${at} ${box.top}V${bottom}`, "#e8ebef") : line(`M${at} ${bottom + 6}v5`, FAINT);
    return mark + svgText(label, at, bottom + 26, `text-anchor="middle" fill="${FAINT}"`);
  });
  const upTicks = roundTicks(y.range, Math.max(2, box.height / 80));
  const up = upTicks.map(({ fraction, label }) => {
    const at = bottom - fraction * box.height;
    const mark = grid ? line(`M${box.left} ${at}h${box.width}`, "#e8ebef") : line(`M${box.left - 6} ${at}h-5`, FAINT);
    return mark + svgText(label, box.left - 15, at + 4.5, `text-anchor="end" fill="${FAINT}"`);
  });
  const widest = Math.max(1, ...upTicks.map((tick) => tick.label.length));
  return [
    ...across,
    ...up,
    grid ? "" : line(`M${box.left} ${bottom + 6}h${box.width}M${box.left - 6} ${box.top}v${box.height}`, FAINT),
    svgText(x.label, box.left + box.width / 2, bottom + 48, 'text-anchor="middle" font-size="15"'),
    uprightText(y.label, Math.max(16, box.left - 28 - 8 * widest), box.top + box.height / 2),
  ].join("");
}
