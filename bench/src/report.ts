import { isRight, type Result, type Run } from "./measure.js";
import { millionCellBox, type Workload } from "./workloads.js";

/** Schäfer and Turek's drag coefficient for benchmark 2D-1. */
const publishedDrag = 5.57954;

/** The command's phases under each heading. What no phase claims is start-up: Node, loading the code, and exit. */
const phaseColumns: Record<string, readonly string[]> = {
  Mesh: ["mesh", "regions"],
  Kernels: ["kernels"],
  Compile: ["read", "lower", "compile"],
  Assembly: ["assembly", "evaluate"],
  Factorisation: ["factorisation"],
  Solve: ["solve"],
  Output: ["output"],
};

export function table(rows: readonly string[][]): string {
  const widths = rows[0].map((_, k) => Math.max(3, ...rows.map((row) => row[k].length)));
  const line = (cells: string[]) => `| ${cells.map((cell, k) => cell.padEnd(widths[k])).join(" | ")} |`;
  return [rows[0], widths.map((width) => "-".repeat(width)), ...rows.slice(1)].map(line).join("\n");
}

const time = (seconds: number) => `${seconds.toFixed(seconds < 0.2 ? 3 : 2)} s`;
const sum = (numbers: number[]) => numbers.reduce((total, number) => total + number, 0);
const lastRun = ({ runs }: Result): Run => runs[runs.length - 1];

function peerName({ peer }: Workload): string {
  if (peer === millionCellBox) return "F";
  return peer?.kind === "node" ? "node -e 0" : "OpenFOAM";
}

/** "met", what was missed, or that there was nothing to compare with. */
export function verdict(result: Result): string {
  const { workload, runs, peer } = result;
  const wrong = runs.find((run) => !isRight(workload, run));
  if (wrong) return `WRONG: ${wrong.value}, not ${workload.answer.value}`;
  const { seconds, megabytes } = lastRun(result);
  const unit = workload.peer ? peer?.seconds : 1;
  const missed = [];
  if (workload.timeLimit && unit && seconds > workload.timeLimit * unit) missed.push("time");
  if (workload.megabyteLimit && megabytes > workload.megabyteLimit) missed.push("memory");
  if (missed.length > 0) return `missed: ${missed.join(", ")}`;
  if (!workload.timeLimit) return "right";
  return unit ? "met" : "right; no peer";
}

function summaryTable(results: readonly Result[]): string {
  const threadHeadings = results[0].runs.map(({ threads }) => (threads === 1 ? "1 thread" : `${threads} threads`));
  const rows = results.map((result) => {
    const { workload, runs, peer } = result;
    const { seconds, megabytes } = lastRun(result);
    const { timeLimit, megabyteLimit } = workload;
    return [
      workload.name,
      workload.cells.toLocaleString("en"),
      ...runs.map((run) => time(run.seconds)),
      peer ? `${time(peer.seconds)} (${peerName(workload)})` : "",
      peer ? (seconds / peer.seconds).toFixed(2) : "",
      timeLimit ? `${timeLimit}${workload.peer ? "" : " s"}` : "",
      `${megabytes.toFixed(0)} MB`,
      megabyteLimit ? `${megabyteLimit} MB` : "",
      verdict(result),
    ];
  });
  return table([
    ["Workload", "Cells", ...threadHeadings, "Peer", "Ratio", "Target", "Memory", "Limit", "Result"],
    ...rows,
  ]);
}

function phaseTable(results: readonly Result[]): string {
  const rows = results.flatMap(({ workload, runs }) =>
    runs.map(({ threads, seconds, phases }) => {
      const listed = Object.values(phaseColumns).map((names) => sum(names.map((name) => phases[name] ?? 0)));
      const clocked = sum(Object.values(phases));
      const parts = [seconds - clocked, ...listed, Math.max(0, clocked - sum(listed))];
      return [workload.name, `${threads}`, ...parts.map((part) => part.toFixed(2))];
    }),
  );
  const headings = ["Workload", "Threads", "Start-up", ...Object.keys(phaseColumns), "Other"];
  return `Seconds by phase:\n\n${table([headings, ...rows])}`;
}

/** For each of OpenFOAM's results, our quickest run that is at least as close to the published drag. */
function equalErrorTable(results: readonly Result[]): string | undefined {
  const cylinders = results.filter(({ workload }) => workload.peer?.kind === "cylinder");
  const error = (drag: number) => Math.abs(drag / publishedDrag - 1);
  const percent = (drag: number) => `${(100 * error(drag)).toFixed(3)}%`;
  const quickestFirst = cylinders.toSorted((a, b) => lastRun(a).seconds - lastRun(b).seconds);
  // A variant of a workload has the same peer run.
  const peerRuns = cylinders.filter(
    ({ peer }, k) => cylinders.findIndex((other) => other.peer?.value === peer?.value) === k,
  );
  const rows = peerRuns.flatMap(({ workload, peer }) => {
    if (peer?.value === undefined) return [];
    const theirs = [workload.name, percent(peer.value), time(peer.seconds)];
    const match = quickestFirst.find((result) => error(lastRun(result).value) <= error(Number(peer.value)));
    if (!match) return [[...theirs, "none", "", "", ""]];
    const { value, seconds } = lastRun(match);
    return [[...theirs, match.workload.name, percent(value), time(seconds), (seconds / peer.seconds).toFixed(2)]];
  });
  if (rows.length === 0) return undefined;
  const headings = ["OpenFOAM on", "Error", "Time", "Arbalest on", "Error", "Time", "Ratio"];
  return `Time to equal error in the cylinder's drag:\n\n${table([headings, ...rows])}`;
}

function growth(results: readonly Result[]): string | undefined {
  const [small, large] = ["box-50", "box-100"].map((name) => results.find(({ workload }) => workload.name === name));
  if (!small || !large) return undefined;
  const factor = (key: "seconds" | "megabytes") => (lastRun(large)[key] / lastRun(small)[key]).toFixed(1);
  const grown = `time grows ${factor("seconds")} times and memory ${factor("megabytes")} times`;
  return `From box-50 to box-100, 8 times the cells, ${grown}; the target is at most 10.`;
}

/** All the tables, as Markdown. */
export function formatReport(results: readonly Result[]): string {
  const parts = [summaryTable(results), growth(results), phaseTable(results), equalErrorTable(results)];
  return parts.filter((part) => part !== undefined).join("\n\n");
}

const [openingMark, closingMark] = ["<!-- bench: start -->", "<!-- bench: end -->"];

/** Puts `report` between the marks of a page. */
export function replaceReport(page: string, report: string): string {
  const [start, end] = [page.indexOf(openingMark), page.indexOf(closingMark)];
  if (start < 0 || end < start) throw new Error(`the page needs the lines ${openingMark} and ${closingMark}`);
  return `${page.slice(0, start)}${openingMark}\n\n${report}\n\n${page.slice(end)}`;
}
