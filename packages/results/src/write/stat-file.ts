import type { VariableDefinition } from "@arbalest/input";
import { type FortranFormat, formatNumber } from "@arbalest/output";
import type { RunData, Step, StoredValues } from "../run-data.js";
import { byType } from "./variable-order.js";

/** The two counters, as comments. */
export function counterLines({ newtstep, timestep }: Step): string {
  return `# NEWTSTEP = ${String(newtstep).padStart(8)}\n# TIMESTEP = ${String(timestep).padStart(8)}\n`;
}

/** One block of output.stat: the extremes of each stored variable, and the size of each dynamic region. */
export function statBlock(run: RunData, step: Step, format: FortranFormat): string {
  const lines: string[] = [];
  for (const definition of byType(run.model.variables)) {
    const stored = definition.type === "local" ? undefined : run.variable(definition.name);
    if (stored)
      lines.push(`variable ${definition.type} ${definition.name}: ${describe(run, definition, stored, format)}`);
  }
  for (const { type, name } of run.model.regions) {
    if (type === "static" || type === "gmsh") continue;
    lines.push(`region ${type} ${name}: elements = ${run.regions.find(name)?.members.length ?? 0}`);
  }
  return `\n${"#".repeat(80)}\n${counterLines(step)}\n${lines.map((line) => `${line}\n`).join("")}`;
}

function describe(run: RunData, definition: VariableDefinition, stored: StoredValues, format: FortranFormat): string {
  const { name, type, centring } = definition;
  const members = stored.region?.members ?? Int32Array.of(0);
  if (members.length === 0) return "contains no elements";
  const extreme = (label: string, sign: number) => {
    const element = placeOfGreatest(stored.values, members, sign);
    return `${label} = ${formatNumber(stored.values[element], format)} at ${centring} ${element + 1}`;
  };
  const parts = [extreme("max", 1), extreme("min", -1)];
  if (type === "unknown" || type === "equation") {
    parts.push(`magnitude = ${formatNumber(run.magnitude?.(name) ?? -1, format)}`);
  }
  return parts.join(": ");
}

/** The first member where sign · value is greatest, or else the first where it is NaN. */
function placeOfGreatest(values: Float64Array, members: Int32Array, sign: number): number {
  let place = members[0];
  let greatest = -Infinity;
  for (let k = 0; k < members.length; k++) {
    const value = sign * values[members[k]];
    if (value <= greatest) continue;
    place = members[k];
    greatest = value;
    if (Number.isNaN(value)) break;
  }
  return place;
}
