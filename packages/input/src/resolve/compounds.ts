import type { Compound, FileOptions, VariableDefinition } from "../model/variable.js";
import type { Report } from "../report.js";
import type { ResolvedVariable } from "./variables.js";

/** What the components of a compound must agree in. */
const sharedProperties: Readonly<Record<string, (variable: ResolvedVariable) => string | undefined>> = {
  rank: ({ definition }) => String(definition.l.length),
  type: ({ definition }) => definition.type,
  centring: ({ definition }) => definition.centring,
  region: ({ definition }) => definition.region?.name,
  units: ({ definition }) => `[${definition.units ?? "1"}]`,
  multiplier: ({ multiplier }) => multiplier,
};

/** @param oldestLevel the highest r of any transient variable or region */
export function resolveCompounds(
  variables: readonly ResolvedVariable[],
  oldestLevel: number,
  report: Report,
): Compound[] {
  const groups = new Map<string, ResolvedVariable[]>();
  for (const variable of variables) {
    const group = groups.get(variable.definition.compoundName);
    if (!group) groups.set(variable.definition.compoundName, [variable]);
    else if (agrees(variable, group[0], report)) group.push(variable);
  }
  return [...groups].map(([name, group]) => {
    const first = group[0].definition;
    const { baseName, r, type, centring, region, units } = first;
    const rank = first.l.length;
    const components = new Array<VariableDefinition | undefined>(3 ** rank).fill(undefined);
    for (const { definition } of group) components[definition.l.reduce((at, i) => 3 * at + i - 1, 0)] = definition;
    const options = Object.assign(defaultFileOptions(first, oldestLevel), ...group.map((one) => one.compoundOptions));
    return { name, baseName, r, rank, type, centring, region, units, components, options };
  });
}

function agrees(later: ResolvedVariable, first: ResolvedVariable, report: Report): boolean {
  const difference = Object.entries(sharedProperties).find(([, read]) => read(later) !== read(first));
  if (!difference) return true;
  const [property, read] = difference;
  const { name, span } = first.definition;
  report.error({
    code: "input/compound-mismatch",
    span: later.definition.span,
    message: `${later.definition.name} has the ${property} ${read(later)}, but ${name} has ${read(first)}`,
    help: "the components of a vector or tensor must agree in rank, type, centring, region, units and multiplier",
    notes: [`${name} is defined at ${span.file}:${span.line}`],
  });
  return false;
}

function defaultFileOptions({ type, centring, r, l }: VariableDefinition, oldestLevel: number): FileOptions {
  const isState = type === "unknown" || type === "transient";
  // The oldest time level is left out of field files: a restart does not need it.
  const inFieldFiles = (isState || (type === "derived" && centring === "cell")) && r < Math.max(1, oldestLevel);
  const inStepFile = centring === "none" && (type === "output" || ((isState || type === "derived") && r === 0));
  return {
    output: type === "output" || inFieldFiles,
    stepOutput: inStepFile ? "update" : "off",
    input: isState,
    elementData: l.length === 0 ? "elementnodelimiteddata" : "elementdata",
  };
}
