import fs from "node:fs";
import type { Model, StepOutput, VariableType } from "@arbalest/input";
import { csvText, type FortranFormat, formatNumber } from "@arbalest/output";
import { appendWhole } from "../folder/whole-files.js";
import type { RunData, StoredValues } from "../run-data.js";
import { byType } from "./variable-order.js";

/** A scalar variable or a probe that has columns in the step file. */
export interface StepVariable {
  readonly name: string;
  readonly units?: string;
  /** False for `stepoutputnoupdate`. */
  readonly refresh: boolean;
}

export function stepVariables(model: Model): StepVariable[] {
  const groups: { type: VariableType; position: number; variables: StepVariable[] }[] = [];
  for (const { type, components, options, units } of model.compounds) {
    const defined = components.filter((definition) => definition !== undefined);
    const variables = defined.flatMap(({ name, options: own }) => {
      const settings: StepOutput[] = [options.stepOutput, own.component.stepOutput];
      return settings.every((setting) => setting === "off")
        ? []
        : [{ name, units, refresh: settings.includes("update") }];
    });
    groups.push({ type, position: Math.min(...defined.map(({ position }) => position)), variables });
  }
  for (const { name, units, position } of model.probes) {
    groups.push({ type: "output", position, variables: [{ name, units, refresh: true }] });
  }
  return byType(groups.sort((a, b) => a.position - b.position)).flatMap(({ variables }) => variables);
}

/** A CSV file with a row of names, a row of units, and then a row of numbers for each call of `writeRow`. */
export class StepFile {
  constructor(
    private readonly path: string,
    private readonly run: RunData,
    private readonly variables: readonly StepVariable[],
    private readonly format: FortranFormat,
  ) {}

  /** In a file that is being continued, the names and units become comments. */
  writeHeader(comments: string, leading: readonly { name: string; units?: string }[]): void {
    const columns = [...leading];
    for (const { name, units } of this.variables) {
      const members = membersOf(this.run.variable(name));
      if (!members) columns.push({ name, units });
      else for (let n = 1; n <= members.length; n++) columns.push({ name: withElementIndex(name, n), units });
    }
    const prefix = fs.existsSync(this.path) ? "# " : "";
    const rows = [columns.map(({ name }) => name), columns.map(({ units }) => `[${units || "1"}]`)];
    appendWhole(this.path, [comments + rows.map((row) => `${prefix}${row.map(csvText).join(",")}\n`).join("")]);
  }

  writeRow(leading: readonly (number | string)[]): void {
    const cells = [...leading];
    for (const { name } of this.variables) {
      const stored = this.run.variable(name);
      for (const element of membersOf(stored) ?? [0])
        cells.push(formatNumber(stored?.values[element] ?? 0, this.format));
    }
    appendWhole(this.path, [`${cells.join(",")}\n`]);
  }
}

/** The columns cannot change, so a variable on a changing region has those of the region that contains it. */
function membersOf(stored?: StoredValues): Int32Array | undefined {
  return (stored?.region?.storage ?? stored?.region)?.members;
}

function withElementIndex(name: string, n: number): string {
  return /\[[lr]=[^[]*\]>$/.test(name) ? `${name.slice(0, -2)},n=${n}]>` : `${name.slice(0, -1)}[n=${n}]>`;
}
