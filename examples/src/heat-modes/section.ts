import type { Section, SectionResult } from "../marked-section.js";
import { tableRow } from "../pages.js";
import { type Comparison, compare, rate, type Solver } from "./compare.js";
import { type Row, rows, type Scheme } from "./published.js";
import { type Method, solve } from "./solve.js";

const schemeNames: Record<Scheme, string> = { pc2: "PC2", cranknicolson: "CN", bdf2: "BDF2", bdf4: "BDF4" };
const columns = ["Spacing", "Cells", "Step", "Theirs", "Ours", "Where that is not enough", "Its cells", "Its error"];

function nameOf({ scheme, accuracy }: Pick<Method, "scheme" | "accuracy">): string {
  return `${schemeNames[scheme]}, order ${accuracy}`;
}

function stepOf({ scheme, step }: Method): string {
  return scheme === "pc2" ? `cfl ${step}` : `${step}`;
}

function levelRow({ theirs, own, stronger, met }: Comparison): string {
  const verdict = (error: number): string => `**${error.toExponential(2)}${met ? "" : " (fails)"}**`;
  const shared = [`1/${own.method.perLength}`, own.cells.toLocaleString("en-US"), stepOf(own.method)];
  const published = theirs.error.toExponential(1);
  if (!stronger) return tableRow([...shared, published, verdict(own.error), "", "", ""]);
  const { method, cells, error } = stronger;
  const other = [`${nameOf(method)}, step ${stepOf(method)}`, cells.toLocaleString("en-US"), verdict(error)];
  return tableRow([...shared, published, own.error.toExponential(2), ...other]);
}

/** The table of one published row, and what in it falls short. */
export function report(row: Row, levels: readonly Comparison[]): SectionResult {
  const title = `${row.problem.title}: ${nameOf(row)}`;
  const failures = levels
    .filter(({ met }) => !met)
    .map(({ own, theirs }) => `${title}: no method reaches ${theirs.error} at spacing 1/${own.method.perLength}`);
  const ours = rate(levels.map(({ own }) => own.error));
  const theirs = rate(levels.map((level) => level.theirs.error));
  const rates = `Mean rate by the row's own method: theirs ${theirs.toFixed(2)}, ours ${ours.toFixed(2)}.`;
  if (row.comparesRate && !(ours >= theirs)) failures.push(`${title}: our rate is too low. ${rates}`);
  const table = [tableRow(columns), tableRow(columns.map(() => "---")), ...levels.map(levelRow)].join("\n");
  return { markdown: [`### ${title}`, table, rates].join("\n\n"), failures };
}

export async function compareAll(solver: Solver): Promise<SectionResult> {
  const reports: SectionResult[] = [];
  for (const row of rows) {
    const levels: Comparison[] = [];
    for (const level of row.errors.keys()) levels.push(await compare(row, level, solver));
    console.log(`  ${levels.every(({ met }) => met) ? "ok  " : "FAIL"} ${row.problem.title}: ${nameOf(row)}`);
    reports.push(report(row, levels));
  }
  return {
    markdown: reports.map(({ markdown }) => markdown).join("\n\n"),
    failures: reports.flatMap(({ failures }) => failures),
  };
}

export const heatModes: Section = {
  name: "heat-modes",
  run: ({ threads }) => compareAll((problem, method) => solve(problem, method, threads)),
};
