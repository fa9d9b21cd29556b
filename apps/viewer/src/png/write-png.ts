import { join } from "node:path";
import { closestName, inputError } from "@arbalest/diagnostics";
import { initWasm, Resvg } from "@resvg/resvg-wasm";
import { type FrameFile, type LoadedFrame, SavedRun } from "../data/saved-run.js";
import { readAsset, savePicture } from "../files.js";
import { hasArrows } from "../scene/arrows.js";
import type { Slice } from "../scene/build-surface.js";
import { COLOUR_MAPS, type ColourMapName } from "../scene/colours.js";
import { componentIndex, formatValue, MAGNITUDE, plainName } from "../scene/scalars.js";
import type { ViewField } from "../scene/view-data.js";
import { AXIS_NAMES, viewpointOf } from "../scene/viewpoint.js";
import { type Drawing, fieldFigure } from "./field-figure.js";
import { profileFigure } from "./profile-figure.js";
import { FAINT, INK, svgText } from "./svg.js";

const MARGINS = { left: 96, right: 160, top: 72, bottom: 64 };
const SIZE_LIMITS = [320, 4000];

export interface PngOptions {
  /** `T`, `<u>` for its magnitude, or `<u[l=2]>`. The first unknown unless given. */
  readonly field?: string;
  /** The time step. The last output unless given. */
  readonly step?: number;
  /** `view.png` in the folder unless given. */
  readonly file?: string;
  /** In pixels: 1200 unless given. */
  readonly width?: number;
  /** Follows from the mesh's shape unless given. */
  readonly height?: number;
  /** The input's title unless given. */
  readonly title?: string;
  /** The ends of the colour scale. */
  readonly range?: readonly [number, number];
  /** `viridis`, `inferno`, `turbo` or `blue to red`. */
  readonly colours?: string;
  /** Blends a cell field from node to node, instead of giving each cell one colour. */
  readonly smooth?: boolean;
  readonly meshLines?: boolean;
  /** A vector at cells, to draw as arrows. */
  readonly vectors?: string;
  /** Cuts a 3D mesh open: `z=0.5`, or just `z` for the middle. */
  readonly slice?: string;
}

let rendererReady: Promise<void> | undefined;

/**
 * Draws one field, with a title and a colour bar, and needs no browser. Returns the file's path.
 * @param path an output folder, or one .msh file
 */
export async function writePng(path: string, options: PngOptions = {}): Promise<string> {
  const run = new SavedRun(path);
  const loaded = run.load(chooseFile(run, options.step));
  if (!loaded) throw run.nothingToShow();
  const drawing = chooseDrawing(loaded, options);
  const { width = 1200, height = naturalHeight(loaded, width) } = options;
  if (![width, height].every((side) => side >= SIZE_LIMITS[0] && side <= SIZE_LIMITS[1])) {
    throw badOption(
      `a picture cannot be ${width} by ${height} pixels`,
      `each side must be from ${SIZE_LIMITS.join(" to ")}`,
    );
  }
  const { left, right, top, bottom } = MARGINS;
  const isProfile = loaded.mesh.dimension === 1;
  const room = { left, top, width: width - left - (isProfile ? 40 : right), height: height - top - bottom };
  const svg = [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" font-size="13" fill="${INK}">`,
    (isProfile ? profileFigure : fieldFigure)(drawing, room),
    svgText(options.title ?? run.index([]).title, 24, 36, 'font-size="20"'),
    svgText(loaded.frame.label, width - 24, 36, `font-size="15" text-anchor="end" fill="${FAINT}"`),
    "</svg>",
  ];
  rendererReady ??= initWasm(readAsset("resvg.wasm"));
  await rendererReady;
  const font = { fontBuffers: [readAsset("font.ttf")], defaultFontFamily: "DejaVu Sans" };
  const renderer = new Resvg(svg.join(""), { font, background: "white" });
  const image = renderer.render();
  const bytes = image.asPng();
  image.free();
  renderer.free();
  return savePicture(options.file ?? join(run.folder, "view.png"), [bytes]);
}

function badOption(message: string, help: string): Error {
  return inputError({ code: "view/option", message, help });
}

function naturalHeight({ mesh, nodes }: LoadedFrame, width: number): number {
  const seen = viewpointOf(nodes.x);
  const fitted = ((width - MARGINS.left - MARGINS.right) * seen.height) / seen.width + MARGINS.top + MARGINS.bottom;
  return Math.round(
    Math.max(SIZE_LIMITS[0] + 20, mesh.dimension === 1 ? 0.55 * width : Math.min(fitted, 0.75 * width)),
  );
}

function chooseFile(run: SavedRun, step?: number): FrameFile {
  const files = run.frameFiles();
  if (files.length === 0) throw run.nothingToShow();
  const file = files.findLast(({ timestep = 0 }) => step === undefined || timestep === step);
  if (file) return file;
  const steps = [...new Set(files.map(({ timestep = 0 }) => timestep))];
  const listed = steps.length > 12 ? [...steps.slice(0, 8), "…", ...steps.slice(-2)] : steps;
  throw inputError({
    code: "view/unknown-step",
    message: `no output is of step ${step}`,
    help: `there are steps ${listed.join(", ")}`,
  });
}

function chooseDrawing(loaded: LoadedFrame, options: PngOptions): Drawing {
  const { fields } = loaded.frame;
  const { colours = "viridis", range } = options;
  if (!Object.hasOwn(COLOUR_MAPS, colours)) {
    throw badOption(`there are no colours called ${colours}`, `choose from ${Object.keys(COLOUR_MAPS).join(", ")}`);
  }
  if (range && !(range[0] < range[1]))
    throw badOption(`the range ${range.join(" to ")} is empty`, "give the lower end first");
  const chosen =
    options.field === undefined ? { field: fields.at(0), component: MAGNITUDE } : findScalar(fields, options.field);
  if (loaded.mesh.dimension === 1 && (!chosen.field || options.vectors || options.meshLines)) {
    throw badOption("a 1D mesh is drawn as the curve of a field", "name a field, and leave out vectors and mesh lines");
  }
  return {
    ...loaded,
    ...chosen,
    range,
    colours: colours as ColourMapName,
    smooth: options.smooth ?? false,
    meshLines: options.meshLines ?? !chosen.field,
    vectors:
      options.vectors === undefined
        ? undefined
        : findScalar(fields.filter(hasArrows), options.vectors, "vector at cells").field,
    slice: options.slice === undefined ? undefined : parseSlice(options.slice, loaded),
  };
}

function findScalar(
  fields: readonly ViewField[],
  wanted: string,
  kind = "field",
): { field: ViewField; component: number } {
  const name = plainName(wanted);
  for (const field of fields) {
    const own = plainName(field.name);
    if (own === name) return { field, component: MAGNITUDE };
    const [, base, level] = /^(.*?)(?:\[(r=\d+)\])?$/s.exec(own) ?? [];
    const nameOf = (c: number) => `${base}[l=${componentIndex(field, c)}${level ? `,${level}` : ""}]`;
    const component = field.components.findIndex((_, c) => field.components.length > 1 && nameOf(c) === name);
    if (component >= 0) return { field, component };
  }
  const names = fields.map((field) => field.name);
  const guess = closestName(`<${name}>`, names);
  throw inputError({
    code: "view/unknown-field",
    message: `the output has no ${kind} called <${name}>`,
    help: guess ? `did you mean ${guess}?` : "give the variable the option output, and run again",
    notes: [`it has: ${names.join(", ") || "none"}`],
  });
}

function parseSlice(text: string, { mesh, nodes }: LoadedFrame): Slice {
  if (mesh.dimension < 3) throw badOption("only a 3D mesh can be sliced", "leave out the slice");
  const [, letter, position] = /^\s*([xyz])\s*(?:=(.+))?$/.exec(text) ?? [];
  if (!letter) throw badOption(`${text} is not a slice`, "write it as z=0.5, or as z for the middle");
  const axis = AXIS_NAMES.indexOf(letter);
  const { low, high, centre } = viewpointOf(nodes.x);
  const at = position === undefined ? centre[axis] : Number(position) - nodes.origin[axis];
  if (at > low[axis] && at <= high[axis]) return { axis, at };
  const ends = [low, high].map((corner) => formatValue(corner[axis] + nodes.origin[axis]));
  throw badOption(`the slice ${text} misses the mesh`, `${letter} runs from ${ends.join(" to ")}`);
}
