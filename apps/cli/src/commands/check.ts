import { Simulation } from "arbalest";
import { type CaseFlags, caseOptions } from "../case-flags.js";
import { exitStatus } from "../report-failure.js";
import { formatCount, formatTable, groupDigits } from "../screen/format.js";
import type { Screen } from "../screen/screen.js";

export async function check(files: readonly string[], flags: CaseFlags, screen: Screen): Promise<number> {
  const { diagnostics, summary } = await Simulation.check(files, caseOptions(flags));
  for (const diagnostic of diagnostics) screen.diagnostic(diagnostic);
  const errorCount = diagnostics.filter(({ severity }) => severity === "error").length;
  if (summary) {
    const rows = [
      ...summary.unknowns.map((item) => ["unknown", item] as const),
      ...summary.equations.map((item) => ["equation", item] as const),
    ].map(([kind, { name, region, count }]) => [kind, name, region ? `on ${region}` : "", groupDigits(count)]);
    for (const line of [formatCount(summary.cells, "cell"), ...formatTable(rows)]) screen.line(line);
  }
  screen.line(`${formatCount(errorCount, "error")}, ${formatCount(diagnostics.length - errorCount, "warning")}`);
  screen.result({ status: errorCount > 0 ? "failed" : "valid", ...summary });
  return errorCount > 0 ? exitStatus.input : exitStatus.success;
}
