import { arrowLines } from "../scene/arrows.js";
import { buildSurface, type Scene, type Slice } from "../scene/build-surface.js";
import { colouringOf, type Shown } from "../scene/colouring.js";
import { type ColourMapName, colourStops, scaleTicks } from "../scene/colours.js";
import { formatValue, type Range, scalarLabel } from "../scene/scalars.js";
import { NO_VALUE, type Surface, vertexValues } from "../scene/surface.js";
import { AXIS_NAMES, type Viewpoint, viewpointOf } from "../scene/viewpoint.js";
import { textElement, ui } from "./elements.js";
import { pick } from "./pick.js";
import { Picture } from "./picture.js";

interface Drawn {
  readonly scene: Scene;
  readonly surface: Surface;
  readonly values: Float32Array;
  readonly shown: Shown;
}

/** A field on a 2D or 3D mesh, as the controls ask for it, with its colour scale and the value under the cursor. */
export class FieldView {
  private readonly picture = new Picture(ui.picture);
  private drawn?: Drawn;

  constructor() {
    ui.reset.addEventListener("click", () => this.drawn && this.picture.resetView(this.drawn.scene.viewpoint));
    ui.picture.addEventListener("pointermove", (event) => this.readOut(event));
    ui.picture.addEventListener("pointerleave", () => ui.readout.toggleAttribute("hidden", true));
  }

  show(shown: Shown): void {
    const { frame, mesh, nodes, field, component } = shown;
    const last = this.drawn;
    const colouring = colouringOf(shown);
    const viewpoint = last?.scene.x === nodes.x ? last.scene.viewpoint : viewpointOf(nodes.x);
    const slice = chosenSlice(shown, viewpoint);
    const scene = { mesh, x: nodes.x, viewpoint, slice, centring: colouring.centring, shown: colouring.shown };
    const surface = last && hasSameSurface(last.scene, scene) ? last.surface : buildSurface(scene);
    if (surface !== last?.surface) this.picture.setSurface(scene, surface);
    if (last?.shown.frame.mesh !== frame.mesh) this.picture.resetView(viewpoint);

    const values = vertexValues(surface, colouring.scalars);
    const range = chosenRange(colouring.range);
    const colours = ui.colours.value as ColourMapName;
    const vectors = frame.fields.find(({ name }) => name === ui.arrows.value);
    const arrows = vectors ? arrowLines(scene, surface, vectors) : new Float32Array(0);
    this.picture.paint(values, range, colours, ui.edges.checked || !field, arrows);
    this.drawn = { scene, surface, values, shown };
    ui.scale.hidden = !field;
    if (field) showScale(scalarLabel(field, component), range, colours);
    ui.hint.textContent = viewpoint.plane
      ? "Drag to move, scroll to zoom."
      : "Drag to turn, right-drag to move, scroll to zoom.";
    ui.readout.hidden = true;
  }

  private readOut({ offsetX, offsetY, buttons }: PointerEvent): void {
    const { origin, direction } = this.picture.rayAt(offsetX, offsetY);
    const hit = this.drawn && buttons === 0 ? pick(this.drawn.scene, this.drawn.surface, origin, direction) : undefined;
    ui.readout.hidden = !hit;
    if (!hit || !this.drawn) return;
    const { scene, surface, values, shown } = this.drawn;
    const first = 3 * hit.triangle;
    const value = hit.weights.reduce((sum, weight, k) => sum + weight * values[first + k], 0);
    const isFace = scene.centring === "face" && surface.from[first] >= 0;
    const element = isFace ? `face ${surface.from[first] + 1}` : `cell ${surface.cells[hit.triangle] + 1}`;
    const decimals = Math.min(20, Math.max(0, 4 - Math.ceil(Math.log10(scene.viewpoint.diagonal))));
    const place = (scene.viewpoint.plane ?? [0, 1, 2]).map(
      (axis) => `${AXIS_NAMES[axis]} = ${(hit.point[axis] + shown.nodes.origin[axis]).toFixed(decimals)}`,
    );
    const number = value < NO_VALUE / 2 ? "no value" : formatValue(value);
    const reading = shown.field ? `${scalarLabel(shown.field, shown.component)}: ${number}` : "";
    ui.readout.replaceChildren(textElement("strong", reading), textElement("span", [element, ...place].join(", ")));
    const fitsRight = offsetX + ui.readout.offsetWidth + 24 < ui.stage.clientWidth;
    ui.readout.style.left = `${fitsRight ? offsetX + 14 : offsetX - 14 - ui.readout.offsetWidth}px`;
    ui.readout.style.top = `${Math.min(offsetY + 14, ui.stage.clientHeight - ui.readout.offsetHeight)}px`;
  }
}

function hasSameSurface(a: Scene, b: Scene): boolean {
  const isSameCut = a.slice?.axis === b.slice?.axis && a.slice?.at === b.slice?.at;
  const isSameMesh = a.mesh === b.mesh && a.x === b.x && a.centring === b.centring;
  return isSameCut && isSameMesh && a.shown.every((flag, k) => flag === b.shown[k]);
}

function chosenSlice({ mesh, nodes }: Shown, { low, high }: Viewpoint): Slice | undefined {
  const isOn = mesh.dimension === 3 && ui.sliceAxis.value !== "";
  ui.sliceAt.hidden = ui.sliceLabel.hidden = !isOn;
  if (!isOn) return undefined;
  const axis = Number(ui.sliceAxis.value);
  // At the very ends the plane would miss every cell.
  const fraction = Math.min(Math.max(ui.sliceAt.valueAsNumber / Number(ui.sliceAt.max), 1e-4), 1 - 1e-4);
  const at = low[axis] + fraction * (high[axis] - low[axis]);
  ui.sliceLabel.textContent = `${AXIS_NAMES[axis]} = ${formatValue(at + nodes.origin[axis], 4)}`;
  return { axis, at };
}

function chosenRange(range: Range): Range {
  const typed: Range = [ui.low.valueAsNumber, ui.high.valueAsNumber];
  if (ui.fixed.checked && typed[0] < typed[1]) return typed;
  if (!ui.fixed.checked) [ui.low.value, ui.high.value] = range.map((end) => formatValue(end));
  return range;
}

function showScale(label: string, range: Range, colours: ColourMapName): void {
  ui.scaleTitle.textContent = label;
  ui.scaleBar.style.background = `linear-gradient(to top, ${colourStops(colours).join()})`;
  const ticks = scaleTicks(range).map(({ fraction, label }) => {
    const tick = textElement("span", label);
    tick.style.bottom = `${100 * fraction}%`;
    return tick;
  });
  ui.scaleBar.replaceChildren(...ticks);
}
