import { ArbalestError } from "@arbalest/diagnostics";
import { readModel } from "@arbalest/input";

/** Files in memory. Relative paths lie in /case. */
export function memoryFiles(files) {
  const contents = new Map(
    Object.entries(files).map(([path, text]) => [path.startsWith("/") ? path : `/case/${path}`, text]),
  );
  const list = (folder) => {
    const prefix = folder === "/" ? "/" : `${folder}/`;
    const below = [...contents.keys()].filter((path) => path.startsWith(prefix));
    return [...new Set(below.map((path) => path.slice(prefix.length).split("/")[0]))];
  };
  const kind = (path) => (contents.has(path) ? "file" : list(path).length > 0 ? "folder" : undefined);
  return { kind, list, read: (path) => contents.get(path) };
}

/** Reads `text` as case.arb, beside any further `files`. */
export function read(text, { files = {}, ...options } = {}) {
  const warnings = [];
  const printed = [];
  const model = readModel(["case.arb"], {
    fileSystem: memoryFiles({ "case.arb": text, ...files }),
    workingDirectory: "/case",
    warn: (warning) => warnings.push(warning),
    print: (line) => printed.push(line),
    ...options,
  });
  return {
    model,
    warnings,
    printed,
    warningCodes: warnings.map(({ code }) => code),
    variable: (name) => model.variables.find((variable) => variable.name === name),
    compound: (name) => model.compounds.find((compound) => compound.name === name),
    region: (name) => model.regions.find((region) => region.name === name),
    values: Object.fromEntries(model.variables.map(({ name, value }) => [name, shown(value)])),
  };
}

/** An expression's text, or a number. */
export function shown(value) {
  return value.kind === "expression" ? value.source.text : (value.value ?? value.entries.map((entry) => entry.value));
}

/** The errors of an input that must be refused. */
export function errorsOf(text, options) {
  try {
    read(text, options);
  } catch (error) {
    if (error instanceof ArbalestError) return error.diagnostics;
    throw error;
  }
  throw new Error(`this input was accepted:\n${text}`);
}

/** What a span underlines. */
export function underlined({ lineText, column, length }) {
  return lineText.slice(column - 1, column - 1 + length);
}

/** A model without the places of things, for comparing two spellings of one input. */
export function meaning({ unwrapped, files, optionSpans, ...model }) {
  return JSON.parse(
    JSON.stringify(model, (key, value) => (key === "span" ? undefined : value?.locate ? value.text : value)),
  );
}
