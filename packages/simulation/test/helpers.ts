import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { readModel } from "@arbalest/input";
import { OutputFolder } from "@arbalest/results";
import { Run } from "@arbalest/simulation";
import { onTestFinished } from "vitest";

export const modelOf = (text) => readModel([{ name: "case.arb", text }]);

export function scratchFolder() {
  const path = mkdtempSync(join(tmpdir(), "arbalest-test-"));
  onTestFinished(() => rmSync(path, { recursive: true, force: true }));
  return path;
}

/** Sets a run up. With `files` (true, or a working directory) it writes to the folder `output` there. */
export async function prepare(text, { files = false, output = "output", onEvent = () => {}, features = [] } = {}) {
  const workingDirectory = files === true ? scratchFolder() : files || undefined;
  const folder = workingDirectory && new OutputFolder(output, { workingDirectory });
  const events = [];
  const listener = (event) => {
    events.push(event);
    onEvent(event, folder?.path);
  };
  const run = await Run.create(modelOf(text), { workingDirectory, folder, features, onEvent: listener });
  const read = (name) => readFileSync(join(folder.path, name), "utf8");
  return {
    run,
    workingDirectory,
    read,
    events: (type) => events.filter((event) => event.type === type),
    warnings: () => events.flatMap((event) => event.diagnostic?.code ?? []),
    fieldFiles: () =>
      readdirSync(folder.path)
        .filter((name) => /^(debug\.)?output.*\.msh$/.test(name))
        .sort(),
    column(name, file = "output_step.csv") {
      const [header, , ...rows] = read(file)
        .split("\n")
        .filter((line) => line && !line.startsWith("#"));
      const index = JSON.parse(`[${header}]`).indexOf(name);
      if (index < 0) throw new Error(`no column ${name} in ${header}`);
      return rows.map((row) => Number(row.split(",")[index]));
    },
    finish() {
      try {
        while (run.advance());
      } finally {
        run.dispose();
        folder?.close();
      }
    },
  };
}

export async function solve(text, options) {
  const job = await prepare(text, options);
  job.finish();
  return job;
}

/** The error that a run ends with, and the run if its set-up succeeded. */
export async function failure(text, options) {
  let job = {};
  try {
    job = await prepare(text, options);
    job.finish();
  } catch (error) {
    if (!error.diagnostics) throw error;
    return { ...job, kind: error.kind, code: error.diagnostics[0].code, text: error.message };
  }
  throw new Error("the run did not fail");
}

export const squareRoot = `
NONE_UNKNOWN <x> "1"
NONE_EQUATION <square> "<x>^2-2"
`;

/** Counts time steps in <n>. */
export const counter = `
NONE_TRANSIENT <n[r=1]> "<n>"
NONE_TRANSIENT <n> "0" "<n[r=1]>+1"
`;

export const largestDifference = (a, b) => Math.max(...a.map((value, i) => Math.abs(value - b[i])));
