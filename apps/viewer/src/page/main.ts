import { hasArrows } from "../scene/arrows.js";
import { COLOUR_MAPS } from "../scene/colours.js";
import { itemFromText } from "../scene/item-text.js";
import { componentIndex, MAGNITUDE, plainName } from "../scene/scalars.js";
import type { Frame, RunIndex, ViewField, ViewMesh, ViewNodes } from "../scene/view-data.js";
import { AXIS_NAMES } from "../scene/viewpoint.js";
import { showPlots, showProfile } from "./charts.js";
import { setOptions, ui } from "./elements.js";
import { FieldView } from "./field-view.js";
import { isLive, itemSource, loadItem } from "./items.js";

const POLL_MILLISECONDS = 700;
const FRAME_MILLISECONDS = 80;

let frames: readonly string[] = [];
let fieldView: FieldView | undefined;
let isPlaying = false;
let isStale = false;
let drawing: Promise<void> | undefined;

const pause = (milliseconds: number) => new Promise((resume) => setTimeout(resume, milliseconds));

/** Brings the picture up to the controls. Changes made while a frame loads are met by one more pass, not one each. */
function update(): Promise<void> {
  isStale = true;
  drawing ??= (async () => {
    document.body.ariaBusy = "true";
    while (isStale) {
      isStale = false;
      await showFrame().then(() => report(""), report);
      await new Promise(requestAnimationFrame);
    }
    document.body.ariaBusy = "false";
    drawing = undefined;
  })();
  return drawing;
}

function report(problem: unknown): void {
  const normal = !isLive ? "" : frames.length > 0 ? "Following the run" : "Waiting for fields";
  ui.status.textContent = problem instanceof Error ? problem.message : String(problem) || normal;
  ui.status.classList.toggle("problem", problem !== "");
}

async function showFrame(): Promise<void> {
  if (frames.length === 0) return;
  const frame = await loadItem<Frame>(frames[ui.time.valueAsNumber]);
  const [mesh, nodes] = await Promise.all([loadItem<ViewMesh>(frame.mesh), loadItem<ViewNodes>(frame.nodes)]);
  const field = offerChoices(frame, mesh);
  const shown = { frame, mesh, nodes, field, component: Number(ui.component.value), smooth: ui.smooth.checked };
  document.body.classList.toggle("lines", mesh.dimension === 1);
  ui.summary.textContent = `${mesh.cellDimension.length.toLocaleString("en")} cells, ${mesh.dimension}D`;
  ui.timeLabel.textContent = frame.label;
  showProfile(shown);
  if (mesh.dimension === 1) return;
  fieldView ??= new FieldView();
  fieldView.show(shown);
}

/** Fills the menus from a frame, and returns the field that is chosen. */
function offerChoices({ fields }: Frame, mesh: ViewMesh): ViewField | undefined {
  const choice = ({ name, centring }: ViewField) =>
    [name, plainName(name) + (centring === "cell" ? "" : ` (${centring}s)`)] as const;
  setOptions(ui.field, fields.map(choice));
  setOptions(ui.arrows, [["", "none"], ...fields.filter(hasArrows).map(choice)]);
  const field = fields.find(({ name }) => name === ui.field.value);
  const components = field?.components.map((_, c) => [String(c), `l=${componentIndex(field, c)}`] as const) ?? [];
  setOptions(ui.component, [[String(MAGNITUDE), "magnitude"], ...(components.length > 1 ? components : [])]);
  ui.componentRow.hidden = components.length < 2;
  ui.arrowsRow.hidden = ui.arrows.length < 2;
  ui.sliceRow.hidden = mesh.dimension < 3;
  return field;
}

/** A slider that is at its end stays at the end as more outputs come. */
function showIndex(index: RunIndex): void {
  const wasAtEnd = ui.time.value === ui.time.max;
  const before = frames[ui.time.valueAsNumber];
  frames = index.frames;
  ui.title.textContent = document.title = index.title;
  ui.notes.textContent = index.notes.join(" ");
  ui.time.max = String(Math.max(frames.length - 1, 0));
  if (wasAtEnd) ui.time.value = ui.time.max;
  ui.timeline.hidden = frames.length < 2;
  document.body.classList.toggle("no-fields", frames.length === 0);
  showPlots(index.plots);
  if (before === undefined || before !== frames[ui.time.valueAsNumber]) void update();
}

async function play(): Promise<void> {
  isPlaying = !isPlaying;
  ui.play.textContent = isPlaying ? "Pause" : "Play";
  if (isPlaying && ui.time.value === ui.time.max) ui.time.value = "0";
  while (isPlaying) {
    await Promise.all([update(), pause(FRAME_MILLISECONDS)]);
    if (isPlaying && ui.time.value === ui.time.max) return play();
    if (isPlaying) ui.time.stepUp();
  }
}

async function keepUp(): Promise<void> {
  for (let shown = ""; ; await pause(POLL_MILLISECONDS)) {
    try {
      const text = await itemSource("index");
      if (text !== shown) showIndex(itemFromText<RunIndex>(text));
      if (shown === "") report("");
      shown = text;
    } catch {
      report("The viewer has stopped");
      shown = "";
    }
    if (!isLive) return;
  }
}

setOptions(
  ui.colours,
  Object.keys(COLOUR_MAPS).map((name) => [name, name]),
);
setOptions(ui.sliceAxis, [
  ["", "none"],
  ...AXIS_NAMES.map((name, axis) => [String(axis), `normal to ${name}`] as const),
]);
ui.controls.addEventListener("input", ({ target }) => {
  if (target === ui.low || target === ui.high) ui.fixed.checked = true;
  if (target === ui.field || target === ui.component) ui.fixed.checked = false;
  void update();
});
ui.time.addEventListener("input", update);
ui.play.addEventListener("click", play);
void keepUp();
