import { fileURLToPath } from "node:url";
import type { InputSource, Model, ReadOptions } from "@arbalest/input";
import { readModelFiles } from "@arbalest/input/node";
import type { RunEvent } from "@arbalest/simulation";
import type { SimulationOptions } from "./options.js";

/** Paths of input files, read in turn as one input; or the text of one. An empty list finds every `*.arb`. */
export type Input = string | readonly string[] | { readonly text: string; readonly name?: string };

export function readInput(
  input: Input,
  options: SimulationOptions,
  emit: (event: RunEvent) => void,
  onUnwrapped?: ReadOptions["onUnwrapped"],
): Model {
  const { workingDirectory, set, allowPerl, templates = [] } = options;
  const model = readModelFiles(sourcesOf(input), {
    workingDirectory,
    set,
    allowPerl,
    onUnwrapped,
    templateRoots: [...templates, fileURLToPath(new URL("../templates", import.meta.url))],
    warn: (problem) => emit({ type: "warning", diagnostic: { ...problem, severity: "warning" } }),
    print: (text) => emit({ type: "message", text }),
  });
  return refineStep(model, options.refine?.step ?? 1);
}

function refineStep(model: Model, factor: number): Model {
  if (!(factor > 0 && Number.isFinite(factor))) throw new RangeError(`refine.step must be above 0, not ${factor}`);
  const { time } = model;
  if (!time || factor === 1) return model;
  return { ...model, time: { ...time, dt: time.dt && time.dt / factor, dtMax: time.dtMax && time.dtMax / factor } };
}

function sourcesOf(input: Input): readonly InputSource[] {
  if (typeof input === "string") return [input];
  return "text" in input ? [{ name: input.name ?? "input.arb", text: input.text }] : input;
}
