import fs from "node:fs";
import { join } from "node:path";
import { plainName } from "../scene/scalars.js";
import type { Plot } from "../scene/view-data.js";

const MOST_PLOTS = 48;
const MOST_POINTS = 4000;

interface Column {
  readonly name: string;
  readonly units?: string;
  readonly values: number[];
}

export interface History {
  readonly title?: string;
  readonly plots: Plot[];
  readonly notes: string[];
}

/** The residuals, the columns of the step file and those of any probe file. */
export function readHistory(folder: string): History {
  const read = (name: string) => (fs.existsSync(join(folder, name)) ? fs.readFileSync(join(folder, name), "utf8") : "");
  const details = read("convergence_details.txt");
  const residuals = dataLines(details).map((line) => Number(line.split(" ")[2]));
  const times = details.matchAll(/^# step (\d+) is at time (.*)\n/gm);
  const timeOfStep = new Map(Array.from(times, ([, step, time]) => [Number(step), Number(time)]));
  const stepFile = read("output_step.csv");
  const others = fs.existsSync(folder) ? fs.readdirSync(folder).filter((name) => name.endsWith(".csv")) : [];
  const probes = others.map((name) => readColumns(read(name))).filter((columns) => columns[0]?.name === "<time>");
  const byName = new Map<string, Plot>();
  for (const columns of [readColumns(stepFile), ...probes]) {
    for (const plot of columnPlots(columns, timeOfStep)) if (!byName.has(plot.title)) byName.set(plot.title, plot);
  }
  const plots = [...residualPlot(residuals), ...byName.values()];
  const notes = plots.length > MOST_PLOTS ? [`Only the first ${MOST_PLOTS} of ${plots.length} plots are shown.`] : [];
  const [title, fileName] = ["TITLE", "FILENAME"].map((key) => new RegExp(`^# ${key} = (.*)`, "m").exec(stepFile)?.[1]);
  return { title: title ?? fileName, plots: plots.slice(0, MOST_PLOTS).map(thinned), notes };
}

/** A last line with no end is still being written. */
function dataLines(text: string): string[] {
  return text
    .split(/\r?\n/)
    .slice(0, -1)
    .filter((line) => line !== "" && !line.startsWith("#"));
}

function readColumns(text: string): Column[] {
  const [nameRow = "", unitRow = "", ...rows] = dataLines(text);
  const cells = (row: string) =>
    Array.from(row.matchAll(/"((?:[^"]|"")*)"/g), ([, cell]) => cell.replaceAll('""', '"'));
  const units = cells(unitRow).map((cell) => (cell === "[1]" ? undefined : cell.slice(1, -1)));
  const columns = cells(nameRow).map((name, k): Column => ({ name, units: units[k], values: [] }));
  for (const row of rows) {
    const numbers = row.split(",");
    if (numbers.length === columns.length)
      for (const [k, number] of numbers.entries()) columns[k].values.push(Number(number));
  }
  return columns;
}

function residualPlot(residuals: readonly number[]): Plot[] {
  const y = residuals.map((residual) => (residual > 0 && residual < Infinity ? residual : null));
  if (!y.some(Boolean)) return [];
  return [{ title: "Residual", xLabel: "Newton steps", x: y.map((_, k) => k + 1), y, logarithmic: true }];
}

function columnPlots(columns: readonly Column[], timeOfStep: ReadonlyMap<number, number>): Plot[] {
  if (columns.length === 0) return [];
  const [counter] = columns;
  const named = (name: string) => columns.find((column) => column.name === name);
  const isTransient = counter.name !== "<newtstep>";
  const clock = isTransient ? (named("<time>") ?? named("<t>")) : undefined;
  const rows = finalRows(counter.values);
  const times = rows.map((row) => clock?.values[row] ?? timeOfStep.get(counter.values[row]) ?? Number.NaN);
  const hasTimes = isTransient && times.every((time, k) => time > (times[k - 1] ?? -Infinity));
  const x = hasTimes ? times : rows.map((row) => counter.values[row]);
  const xLabel = hasTimes ? "time" : isTransient ? "time step" : "Newton step";
  return columns
    .filter((column) => !(hasTimes && column === clock) && column !== counter && column.name !== "<newtstep>")
    .map(({ name, units, values }) => ({
      title: plainName(name),
      units,
      xLabel,
      x,
      y: rows.map((row) => (Number.isFinite(values[row]) ? values[row] : null)),
    }));
}

/** Rows are superseded by any later one whose step is no higher, as after a rewind or a restart. */
function finalRows(steps: readonly number[]): number[] {
  const rows: number[] = [];
  for (const [row, step] of steps.entries()) {
    while (rows.length > 0 && steps[rows[rows.length - 1]] >= step) rows.pop();
    rows.push(row);
  }
  return rows;
}

/** A long series keeps its ends, and the lowest and highest point of each stretch. */
function thinned(plot: Plot): Plot {
  const { x, y } = plot;
  if (x.length <= MOST_POINTS) return plot;
  const stretch = Math.ceil((2 * x.length) / MOST_POINTS);
  const kept = new Set([0, x.length - 1]);
  for (let start = 0; start < x.length; start += stretch) {
    const values = y.slice(start, start + stretch).map((value) => value ?? 0);
    kept.add(start + values.indexOf(Math.min(...values))).add(start + values.indexOf(Math.max(...values)));
  }
  const rows = [...kept].sort((a, b) => a - b);
  return { ...plot, x: rows.map((row) => x[row]), y: rows.map((row) => y[row]) };
}
