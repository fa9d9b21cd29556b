import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const isInstalled = spawnSync("gmsh", ["--version"]).status === 0;

export function needGmsh(context) {
  context.skip(!isInstalled && !process.env.CI, "gmsh is not installed");
}

/** Runs Gmsh on a script in a scratch folder, and returns the files that it was to save. */
export function runGmsh(script, saved, inputs = {}) {
  const cwd = mkdtempSync(join(tmpdir(), "arbalest-gmsh-"));
  try {
    for (const [name, bytes] of Object.entries({ ...inputs, "script.geo": `${script}\n` }))
      writeFileSync(join(cwd, name), bytes);
    const run = spawnSync("gmsh", ["script.geo", "-"], { cwd, encoding: "utf8" });
    if (run.status !== 0 || /^Error/m.test(run.stderr)) throw new Error(run.error?.message ?? run.stderr);
    return Object.fromEntries(saved.map((name) => [name, readFileSync(join(cwd, name))]));
  } finally {
    rmSync(cwd, { recursive: true });
  }
}
