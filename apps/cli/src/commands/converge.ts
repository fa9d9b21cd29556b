import { inputError } from "@arbalest/diagnostics";
import { fittedOrder, richardson } from "@arbalest/manufactured";
import { Simulation } from "arbalest";
import { type CaseFlags, caseOptions } from "../case-flags.js";
import { exitStatus } from "../report-failure.js";
import { formatNumber, formatTable, groupDigits } from "../screen/format.js";
import type { Screen } from "../screen/screen.js";

export interface ConvergeFlags extends CaseFlags {
  readonly levels: number;
  readonly ratio: number;
  readonly refine: "both" | "space" | "time";
}

interface Level {
  readonly cells: number;
  readonly timesteps: number;
  /** Falls in proportion to the size of the cells, or of the steps if only those are refined. */
  readonly spacing: number;
  readonly outputs: Readonly<Record<string, number>>;
  /** The outputs that measure the distance from an exact solution. */
  readonly errorNames: readonly string[];
}

export async function converge(files: readonly string[], flags: ConvergeFlags, screen: Screen): Promise<number> {
  if (flags.levels < 3 || flags.ratio <= 1) {
    throw inputError({ code: "command/levels", message: "converge needs at least 3 levels, and a ratio above 1" });
  }
  const levels: Level[] = [];
  for (let k = 0; k < flags.levels; k++) {
    screen.status(`Level ${k + 1} of ${flags.levels} ...`);
    levels.push(await solveLevel(files, flags, flags.ratio ** k, screen));
    if (k > 0 && !(levels[k].spacing < levels[k - 1].spacing)) throw notRefined(flags);
  }
  const { errorNames, outputs } = levels[0];
  const spacings = levels.map(({ spacing }) => spacing);
  const valuesOf = (name: string) => levels.map((level) => level.outputs[name]);
  const orders = errorNames.map((name) => [name, fittedOrder(spacings, valuesOf(name))] as const);
  const estimated = errorNames.length > 0 ? [] : Object.keys(outputs);
  const estimates = estimated.map((name) => [name, richardson(spacings, valuesOf(name))] as const);

  const lines = errorNames.length > 0 ? errorTable(levels, orders) : estimateTable(levels, estimates);
  for (const line of lines) screen.line(line);
  screen.result({
    status: "finished",
    levels: levels.map(({ cells, timesteps, outputs }) => ({ cells, timesteps, outputs })),
    orders: Object.fromEntries(orders),
    estimates: Object.fromEntries(estimates),
  });
  return exitStatus.success;
}

async function solveLevel(
  files: readonly string[],
  flags: ConvergeFlags,
  factor: number,
  screen: Screen,
): Promise<Level> {
  const simulation = await Simulation.fromFiles(files, {
    ...caseOptions(flags),
    refine: { grid: flags.refine === "time" ? 1 : factor, step: flags.refine === "space" ? 1 : factor },
    // Each level would repeat the warnings of the first.
    onEvent: (event) => factor === 1 && event.type === "warning" && screen.diagnostic(event.diagnostic),
  });
  try {
    const { timesteps, outputs } = await simulation.run();
    const { domainCellCount: cells, dimension } = simulation.mesh;
    const inSpace = flags.refine === "space" || (flags.refine === "both" && cells > 0);
    const errorNames = simulation.model.exact.map(({ unknown }) =>
      unknown.name.replace(/(\[l=[^\]]*\])?>$/, " error>"),
    );
    const spacing = inSpace ? cells ** (-1 / dimension) : 1 / timesteps;
    return {
      cells,
      timesteps,
      spacing,
      outputs,
      errorNames: [...new Set(errorNames)].filter((name) => name in outputs),
    };
  } finally {
    simulation.close();
  }
}

function notRefined({ refine }: ConvergeFlags): Error {
  return inputError({
    code: "command/not-refined",
    message: `refining gave this case no more ${{ both: "cells or time steps", space: "cells", time: "time steps" }[refine]}`,
    help: "it needs a GRID, a .msh file, a .geo file with mesh sizes, or TIME_OPTIONS with dt and end",
  });
}

function sizeColumns({ cells, timesteps }: Level): string[] {
  return [groupDigits(cells), timesteps > 0 ? groupDigits(timesteps) : "-"];
}

function errorTable(levels: readonly Level[], orders: readonly (readonly [string, number])[]): string[] {
  const errorAndRatio = (k: number, name: string) => {
    const error = levels[k].outputs[name];
    return [error.toExponential(3), k > 0 ? (levels[k - 1].outputs[name] / error).toFixed(2) : ""];
  };
  return formatTable([
    ["cells", "steps", ...orders.flatMap(([name]) => [name, "ratio"])],
    ...levels.map((level, k) => [...sizeColumns(level), ...orders.flatMap(([name]) => errorAndRatio(k, name))]),
    ["order", "", ...orders.flatMap(([, order]) => [Number.isFinite(order) ? order.toFixed(2) : "exact", ""])],
  ]);
}

function estimateTable(
  levels: readonly Level[],
  estimates: readonly (readonly [string, ReturnType<typeof richardson>])[],
): string[] {
  if (estimates.length === 0)
    return ["This case has nothing to compare: give it a NONE_OUTPUT, a PROBE or an EXACT statement."];
  const row = (label: string, part: "order" | "limit" | "error", digits: number) => [
    label,
    "",
    ...estimates.map(([, estimate]) => (estimate ? formatNumber(estimate[part], digits) : "-")),
  ];
  const table = formatTable([
    ["cells", "steps", ...estimates.map(([name]) => name)],
    ...levels.map((level) => [
      ...sizeColumns(level),
      ...estimates.map(([name]) => formatNumber(level.outputs[name], 10)),
    ]),
    row("order", "order", 3),
    row("limit", "limit", 10),
    row("error", "error", 2),
  ]);
  const unsettled = estimates.some(([, estimate]) => !estimate);
  return [
    ...table,
    ...(unsettled ? ["A dash marks an output that is constant, or does not yet approach a limit from one side."] : []),
  ];
}
