import { closestName } from "@arbalest/diagnostics";
import type { ExactSolution, Model } from "../model/model.js";
import type { GeneralOptions } from "../model/run-options.js";
import type { Reading } from "../reader/reading.js";
import type { Report } from "../report.js";
import type { Draft } from "../statements/draft.js";
import { checkStringsAreSet } from "./checks.js";
import { resolveCompounds } from "./compounds.js";
import { resolveRegions } from "./regions.js";
import { resolveVariables } from "./variables.js";

/** Applies the defaults, and makes the checks that need the whole input. Errors go to the report. */
export function resolveModel({ draft, report, unwrapped, filesRead }: Reading): Model {
  const resolved = resolveVariables(draft, report);
  const variables = resolved.map(({ definition }) => definition);
  const regions = resolveRegions(draft, report);
  const transients = [...variables, ...regions].filter(({ type }) => type === "transient");
  const transient = draft.general.transientSimulation || transients.length > 0 || draft.time !== undefined;
  const oldestLevel = transients.reduce((oldest, { r }) => Math.max(oldest, r), 0);
  const compounds = resolveCompounds(resolved, oldestLevel, report);
  checkMeshes(draft, report);
  checkExtensions(draft, report);

  return {
    variables,
    compounds,
    regions,
    meshes: [...draft.meshes.values()],
    glues: draft.glues,
    general: resolveGeneralOptions(draft, transient, report),
    solver: draft.solver,
    kernel: draft.kernel,
    optionSpans: draft.optionSpans,
    transient,
    newtient: draft.general.newtientSimulation || [...variables, ...regions].some(({ type }) => type === "newtient"),
    time: draft.time,
    probes: [...draft.probes.values()],
    probeOptions: draft.probeOptions,
    motions: draft.motions,
    overlaps: draft.overlaps,
    interfaces: draft.interfaces,
    exact: resolveExactSolutions(draft, report),
    info: draft.info,
    unwrapped: unwrapped.text,
    files: [...filesRead].map(([path, included]) => ({ path, included })),
  };
}

function resolveGeneralOptions({ general, optionSpans }: Draft, transient: boolean, report: Report): GeneralOptions {
  if (general.timestepRewind > 0 && !transient && !report.failed) {
    report.error({
      code: "input/option-value",
      span: optionSpans.get("timesteprewind"),
      message: "the option timesteprewind needs a transient run, and this one is steady",
      help: "remove it, or add the option transientsimulation",
    });
  }
  const byKindOfRun = transient ? "timestep" : "newtstep";
  return { ...general, outputStepFile: general.outputStepFile === "default" ? byKindOfRun : general.outputStepFile };
}

function checkMeshes({ meshes }: Draft, report: Report): void {
  const wholeRun = meshes.get("output");
  const readsMesh = [...meshes.values()].some((mesh) => mesh.kind === "grid" || mesh.input);
  if (readsMesh || wholeRun?.kind !== "file" || !wholeRun.span) return;
  report.warn({
    code: "input/output-not-read",
    span: wholeRun.span,
    message: `${wholeRun.path} is not read, because its basename is output, so the run has no mesh`,
    help: "add the option input to read it",
  });
}

function checkExtensions(draft: Draft, report: Report): void {
  const { time, probes, motions } = draft;
  if (time?.end !== undefined && time.end <= time.start) {
    const message = `the end time ${time.end} is not after the start time ${time.start}`;
    report.error({ code: "input/option-value", span: draft.optionSpans.get("end"), message });
  }
  for (const { name, span } of probes.values()) {
    if (!draft.variables.has(name) && !draft.regions.has(name)) continue;
    const message = `the probe ${name} has the name of a variable or region`;
    report.error({ code: "input/bad-name", span, message, help: "give the probe a name of its own" });
  }
  for (const { expression } of [...probes.values(), ...motions]) report.attempt(() => checkStringsAreSet(expression));
}

/** Of a whole tensor's exact solution, only the components that are unknowns are kept. */
function resolveExactSolutions(draft: Draft, report: Report): ExactSolution[] {
  const all = [...draft.exact.values()];
  const kept = all.filter(({ unknown }) => draft.variables.get(unknown.name)?.type === "unknown");
  const usedSources = new Set(kept.map(({ source }) => source));
  for (const { unknown, source } of all) {
    report.attempt(() => checkStringsAreSet(source));
    if (usedSources.has(source)) continue;
    usedSources.add(source);
    const unknowns = [...draft.variables].flatMap(([name, { type }]) => (type === "unknown" ? [name] : []));
    const guess = closestName(unknown.name, unknowns);
    report.error({
      code: "input/exact-without-unknown",
      span: unknown.span,
      message: `EXACT gives the solution for an unknown, and ${unknown.name} is not one`,
      help: guess && `did you mean ${guess}?`,
    });
  }
  return kept;
}
