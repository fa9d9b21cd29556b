import { PNG } from "pngjs";
import { ARROW_LIFT, arrowLines } from "../scene/arrows.js";
import { buildSurface, clipLimit, type Scene, type Slice } from "../scene/build-surface.js";
import { colouringOf, type Shown } from "../scene/colouring.js";
import { type ColourMapName, colourTable } from "../scene/colours.js";
import { type Range, scalarLabel } from "../scene/scalars.js";
import { vertexValues } from "../scene/surface.js";
import type { ViewField } from "../scene/view-data.js";
import { AXIS_NAMES, dot, plus, pointAt, type Viewpoint, viewpointOf } from "../scene/viewpoint.js";
import { Raster, type ScreenPoints } from "./raster.js";
import { axes, type Box, colourBar, FAINT, svgText } from "./svg.js";

/** The field is drawn at this many times the size, and scaled down, which smooths its edges. */
const OVERSAMPLING = 2;
/** Pixels round the mesh, for the rods and arrows that stand out from it. */
const BORDER = 6;

export interface Drawing extends Shown {
  readonly range?: Range;
  readonly colours: ColourMapName;
  readonly meshLines: boolean;
  readonly vectors?: ViewField;
  readonly slice?: Slice;
}

/** A field on a 2D or 3D mesh, as large as fits in `room`, with its colour bar and axes outside that. */
export function fieldFigure(drawing: Drawing, room: Box): string {
  const { mesh, nodes, field, component, slice } = drawing;
  const viewpoint = viewpointOf(nodes.x);
  const scale = Math.min(room.width / viewpoint.width, room.height / viewpoint.height);
  const [width, height] = [scale * viewpoint.width, scale * viewpoint.height];
  const [left, top] = [room.left + (room.width - width) / 2, room.top + (room.height - height) / 2].map(Math.round);
  const box = { left, top, width, height };

  const { centring, shown, scalars, range: fullRange } = colouringOf(drawing);
  const range = drawing.range ?? fullRange;
  const raster = rasterise(
    drawing,
    { mesh, x: nodes.x, viewpoint, centring, slice, shown },
    scalars,
    range,
    box,
    scale,
  );
  const size = `width="${raster.width / OVERSAMPLING}" height="${raster.height / OVERSAMPLING}"`;
  const place = `x="${left - BORDER}" y="${top - BORDER}" ${size}`;

  const barHeight = Math.min(room.height, Math.max(height, 200), 420);
  const bar = { left: left + width + 28, top: top + (height - barHeight) / 2, width: 16, height: barHeight };
  const [x, y] = (viewpoint.plane ?? []).map((axis) => ({
    label: AXIS_NAMES[axis],
    range: [viewpoint.low[axis] + nodes.origin[axis], viewpoint.high[axis] + nodes.origin[axis]] as const,
  }));
  return [
    `<image ${place} href="data:image/png;base64,${encode(raster)}"/>`,
    field ? colourBar(bar, range, scalarLabel(field, component), drawing.colours) : "",
    viewpoint.plane ? axes(box, x, y, false) : triad(viewpoint, 56, room.top + room.height + 16),
  ].join("");
}

function rasterise(
  drawing: Drawing,
  scene: Scene,
  scalars: Float32Array,
  range: Range,
  box: Box,
  scale: number,
): Raster {
  const { viewpoint, slice } = scene;
  const size = (side: number) => OVERSAMPLING * Math.ceil(side + 2 * BORDER);
  const raster = new Raster(size(box.width), size(box.height));
  const pixels = OVERSAMPLING * scale;
  const project = (positions: Float32Array, clipped = true): ScreenPoints => {
    const points = new Float32Array((positions.length / 3) * 4);
    for (let k = 0; k < positions.length / 3; k++) {
      const offset = plus(pointAt(positions, k), viewpoint.centre, -1);
      points[4 * k] = OVERSAMPLING * (BORDER + box.width / 2) + pixels * dot(offset, viewpoint.right);
      points[4 * k + 1] = OVERSAMPLING * (BORDER + box.height / 2) - pixels * dot(offset, viewpoint.up);
      points[4 * k + 2] = pixels * dot(offset, viewpoint.towardsEye);
      points[4 * k + 3] = slice && clipped ? positions[3 * k + slice.axis] - clipLimit(slice, viewpoint) : -1;
    }
    return points;
  };
  const surface = buildSurface(scene);
  const values = vertexValues(surface, scalars);
  raster.fillTriangles(project(surface.positions), values, range, colourTable(drawing.colours), !viewpoint.plane);
  if (drawing.meshLines) raster.drawLines(project(surface.edges), [13, 18, 26], 0.55, 1, viewpoint.plane ? 0.5 : 4);
  if (drawing.vectors) {
    const arrows = project(arrowLines(scene, surface, drawing.vectors), false);
    const lift = ARROW_LIFT * viewpoint.diagonal * pixels;
    raster.drawLines(arrows, [13, 18, 26], 0.35, 4, lift);
    raster.drawLines(arrows, [255, 255, 255], 1, 2, lift);
  }
  return raster;
}

function encode({ width, height, pixels }: Raster): string {
  const image = Object.assign(new PNG(), { width, height, data: Buffer.from(pixels.buffer) });
  return PNG.sync
    .write(image, { colorType: 2, inputColorType: 2, inputHasAlpha: false, filterType: 0 })
    .toString("base64");
}

/** Which way the axes point. */
function triad({ right, up }: Viewpoint, x: number, y: number): string {
  return AXIS_NAMES.map((name, axis) => {
    const label = svgText(name, x + 42 * right[axis], y - 42 * up[axis] + 4, `text-anchor="middle" fill="${FAINT}"`);
    return `<path d="M${x} ${y}l${30 * right[axis]} ${-30 * up[axis]}" stroke="${FAINT}" stroke-width="1.5"/>${label}`;
  }).join("");
}
