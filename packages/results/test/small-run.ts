import fs from "node:fs";
import { join } from "node:path";
import { readModel } from "@arbalest/input";
import { createKernels } from "@arbalest/kernels";
import { buildMesh, elementCentres, elementCount, gridSource } from "@arbalest/mesh";
import { createRegions, groupCentrings } from "@arbalest/regions";
import { loadMshFile, OutputFolder, openRestart, openResults } from "@arbalest/results";
import { onTestFinished } from "vitest";

/**
 * Sets up an input as a simulation would, but evaluates nothing: `fill` gives the variables their values.
 * `source` stands in for a mesh file whose name does not end in .msh.
 */
export function setUp(workingDirectory, text, { source, holes, ...folderOptions } = {}) {
  fs.writeFileSync(join(workingDirectory, "case.arb"), text);
  const model = { ...readModel([{ name: "case.arb", text }]), files: [{ path: "case.arb", included: false }] };
  const folder = new OutputFolder("output", { workingDirectory, ...folderOptions });
  folder.lock();
  onTestFinished(() => folder.close());
  const warnings = [];
  const warn = (warning) => warnings.push(warning);
  const loaded = model.meshes.flatMap((entry) => {
    if (entry.kind === "grid") return { entry, sources: [gridSource(entry.shape)] };
    if (!entry.input) return [];
    return entry.path.endsWith(".msh")
      ? loadMshFile(entry, { folder, warn, regions: model.regions })
      : { entry, sources: [source] };
  });
  const glue = model.glues.map(({ first, second }) => ({ first: first.name, second: second.name }));
  const mesh = buildMesh(
    loaded.flatMap(({ sources }) => sources),
    { centrings: groupCentrings(model.regions, []), glue, warn, curved: model.kernel.accuracy > 2 },
  );
  const regions = createRegions(mesh, model.regions, { warn });
  const stored = new Map(
    [...model.variables, ...model.probes].map(({ name, region: reference }) => {
      const region = reference && regions.get(reference.name);
      return [name, { region, values: new Float64Array(region ? elementCount(mesh, region.centring) : 1) }];
    }),
  );
  const cellKernels = (ls) =>
    createKernels(mesh).build(
      "cell",
      ls.map((l) => ({ l })),
    );
  const run = {
    model,
    mesh,
    loaded,
    regions,
    warn,
    cellKernels,
    variable: (name) => stored.get(name),
    holes: () => holes,
  };
  return {
    ...run,
    folder,
    warnings,
    stored,
    open: (options) => openResults(folder, run, options),
    read: (name) => fs.readFileSync(join(folder.path, name), "utf8"),
    files: (under = "") =>
      fs
        .readdirSync(join(folder.path, under))
        .filter((name) => !name.startsWith("."))
        .sort(),
    /** Gives the k-th variable the values f(x, y, z, k) on its region. */
    fill(f = (x, y, z, k) => Math.sin(1 + k + 3 * x + 5 * y * y + 7 * z) / 3) {
      for (const [k, { region, values }] of [...stored.values()].entries()) {
        const x = region ? elementCentres(mesh, region.centring) : [0, 0, 0];
        for (const e of region?.members ?? [0]) values[e] = f(x[3 * e], x[3 * e + 1], x[3 * e + 2], k);
      }
      return this;
    },
    restart() {
      const restart = openRestart(run);
      for (const definition of model.variables) restart.overwrite(definition, stored.get(definition.name));
      return restart;
    },
  };
}

/** Runs an input as far as one output, and closes its folder. */
export function writeOnce(
  workingDirectory,
  text,
  { step = { timestep: 0, newtstep: 2 }, occasion, fill, ...options } = {},
) {
  const run = setUp(workingDirectory, text, options).fill(fill);
  const results = run.open(options);
  results.writeOutput(step, occasion);
  results.writeRow(step);
  run.folder.close();
  return run;
}
