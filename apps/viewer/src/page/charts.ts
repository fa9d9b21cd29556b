import uPlot from "uplot";
import type { Shown } from "../scene/colouring.js";
import { SERIES_COLOURS } from "../scene/colours.js";
import { formatValue, scalarLabel, scalarValues, withUnits } from "../scene/scalars.js";
import type { Plot } from "../scene/view-data.js";
import { AXIS_NAMES } from "../scene/viewpoint.js";
import { textElement, ui } from "./elements.js";

const FONT = "12px system-ui, sans-serif";
const LABEL_CHARACTER_WIDTH = 7;

interface ChartLook {
  readonly xLabel: string;
  readonly yLabel?: string;
  readonly logarithmic?: boolean;
  /** Told of the values under the cursor; of the last ones when it leaves. */
  onCursor(x: number, y: number | undefined): void;
}

/** A line chart that fills its holder. */
class Chart {
  private readonly plot: uPlot;
  private readonly resizing: ResizeObserver;

  constructor(holder: HTMLElement, data: uPlot.AlignedData, look: ChartLook) {
    const size = () => ({ width: holder.clientWidth, height: holder.clientHeight });
    const report = ({ data: [x, ...ys], cursor }: uPlot) => {
      const k = cursor.idx ?? x.length - 1;
      if (k >= 0)
        look.onCursor(
          x[k],
          ys.map((y) => y[k]).find((y) => typeof y === "number"),
        );
    };
    const lines = data.slice(1).map((_, k) => ({ stroke: SERIES_COLOURS[k % SERIES_COLOURS.length], width: 2 }));
    const options: uPlot.Options = {
      ...size(),
      legend: { show: false },
      padding: [10, 14, 0, 0],
      scales: { x: { time: false }, y: look.logarithmic ? { distr: 3 } : {} },
      axes: [
        { ...axisLook(look.xLabel), size: 26 },
        { ...axisLook(look.yLabel), space: 24, size: labelWidth, ...(look.logarithmic && DECADES) },
      ],
      series: [{}, ...lines],
      hooks: { setCursor: [report], setData: [report] },
    };
    this.plot = new uPlot(options, data, holder);
    this.resizing = new ResizeObserver(() => this.plot.setSize(size()));
    this.resizing.observe(holder);
  }

  setData(data: uPlot.AlignedData): void {
    this.plot.setData(data);
  }

  destroy(): void {
    this.resizing.disconnect();
    this.plot.destroy();
  }
}

function axisLook(label?: string): uPlot.Axis {
  const line = { stroke: "#e8ebef", width: 1 };
  const values = (_: uPlot, ticks: number[]) => ticks.map((tick) => formatValue(tick, 10));
  return {
    label,
    values,
    font: FONT,
    labelFont: FONT,
    labelSize: 20,
    stroke: "#566070",
    grid: line,
    ticks: { ...line, size: 4 },
  };
}

function labelWidth(_: uPlot, labels: string[] | null): number {
  return 16 + LABEL_CHARACTER_WIDTH * Math.max(3, ...(labels ?? []).map((label) => label.length));
}

/** About five powers of ten. */
const DECADES: uPlot.Axis = {
  filter: (_, ticks) => ticks,
  splits(_plot, _axis, least, greatest) {
    const [low, high] = [Math.ceil(Math.log10(least)), Math.floor(Math.log10(greatest))];
    const step = Math.max(1, Math.ceil((high - low) / 4));
    return Array.from({ length: Math.floor((high - low) / step) + 1 }, (_, k) => 10 ** (high - step * k)).reverse();
  },
};

let histories = new Map<string, { card: HTMLElement; chart: Chart }>();

/** A card for each plot. Those already there only get their new points. */
export function showPlots(plots: readonly Plot[]): void {
  const old = histories;
  histories = new Map();
  for (const plot of plots) {
    const key = JSON.stringify([plot.title, plot.units, plot.xLabel]);
    const data: uPlot.AlignedData = [[...plot.x], [...plot.y]];
    old.get(key)?.chart.setData(data);
    histories.set(key, old.get(key) ?? addCard(plot, data));
    old.delete(key);
  }
  for (const { card, chart } of old.values()) {
    chart.destroy();
    card.remove();
  }
  for (const [k, { card }] of [...histories.values()].entries()) {
    if (ui.plots.children[k] !== card) ui.plots.insertBefore(card, ui.plots.children[k]);
  }
}

function addCard(plot: Plot, data: uPlot.AlignedData): { card: HTMLElement; chart: Chart } {
  const card = document.createElement("figure");
  const [caption, reading, holder] = ["figcaption", "output", "div"].map((tag) => document.createElement(tag));
  caption.append(textElement("strong", withUnits(plot.title, plot.units)), reading);
  card.append(caption, holder);
  ui.plots.append(card);
  const onCursor = (x: number, y?: number) => {
    reading.textContent = y === undefined ? "" : `${formatValue(y, 7)} at ${formatValue(x)}`;
  };
  return { card, chart: new Chart(holder, data, { ...plot, onCursor }) };
}

let profileChart: Chart | undefined;

/** A field on a mesh of lines, against the coordinate along which the mesh is longest. */
export function showProfile({ nodes: { profiles }, field, component }: Shown): void {
  profileChart?.destroy();
  profileChart = undefined;
  if (!profiles || !field) return;
  const values = scalarValues(field, component);
  const tables = profiles[field.centring].map(
    ({ element, position }): uPlot.AlignedData => [
      Array.from(position),
      Array.from(element, (k) => (Number.isFinite(values[k]) ? values[k] : null)),
    ],
  );
  const [xLabel, yLabel] = [AXIS_NAMES[profiles.axis], scalarLabel(field, component)];
  const onCursor = (x: number, y?: number) => {
    const reading = `${yLabel}: ${y === undefined ? "no value" : formatValue(y)}`;
    ui.readout.replaceChildren(textElement("strong", reading), textElement("span", `${xLabel} = ${formatValue(x)}`));
    ui.readout.removeAttribute("style");
    ui.readout.hidden = !ui.profile.matches(":hover");
  };
  profileChart = new Chart(ui.profile, uPlot.join(tables), { xLabel, yLabel, onCursor });
}
