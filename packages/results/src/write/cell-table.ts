import { csvText, type FortranFormat, formatNumber } from "@arbalest/output";
import type { RunData, Step } from "../run-data.js";
import { counterLines } from "./stat-file.js";
import { byType } from "./variable-order.js";

const PIECE_LENGTH = 1 << 16;

/** One table of output.txt, in pieces: a row for each cell, with its number, its centre and every cell variable. */
export function* cellTable(run: RunData, step: Step, format: FortranFormat): Iterable<string> {
  const { mesh } = run;
  const columns = byType(run.model.variables).flatMap(({ name, units, type, centring }) => {
    const stored = centring === "cell" && type !== "local" ? run.variable(name) : undefined;
    return stored ? [{ title: `${name} [${units || "1"}]`, values: stored.values, mask: stored.region?.mask }] : [];
  });
  const titles = ["<icell> [1]", ...[1, 2, 3].map((l) => `<cellx[l=${l}]> [m]`), ...columns.map(({ title }) => title)];
  let piece = `${counterLines(step)}${titles.map(csvText).join(" ")}\n`;
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    piece += String(cell + 1).padStart(8);
    for (let axis = 0; axis < 3; axis++) piece += ` ${formatNumber(mesh.cellX[3 * cell + axis], format)}`;
    for (const { values, mask } of columns) piece += ` ${formatNumber(mask?.[cell] === 1 ? values[cell] : 0, format)}`;
    piece += "\n";
    if (piece.length < PIECE_LENGTH) continue;
    yield piece;
    piece = "";
  }
  yield piece;
}
