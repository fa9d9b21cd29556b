import type { PhaseClock, Warn } from "@arbalest/diagnostics";
import type { Model } from "@arbalest/input";
import { regionUses } from "@arbalest/lowering";
import { buildMesh, type Mesh } from "@arbalest/mesh";
import { groupCentrings } from "@arbalest/regions";
import { type LoadedMesh, openRestart, type Restart, type RunMesh } from "@arbalest/results";
import type { ThreadPool } from "@arbalest/threads";
import type { FeatureModule } from "../extension.js";
import { savedState } from "../state/initialise.js";

interface OpenMesh {
  readonly mesh: Mesh;
  readonly restart: Restart;
}

/** Builds the mesh and finds the data saved with it. If a feature reshapes its sources, that is done again. */
export function openMesh(
  run: Omit<RunMesh, "mesh"> & { readonly warn: Warn },
  features: readonly FeatureModule[],
  { pool, clock }: { readonly pool: ThreadPool; readonly clock: PhaseClock },
): OpenMesh {
  const { model, loaded } = run;
  const open = (warn: Warn): OpenMesh => {
    const mesh = clock.time("mesh", () => makeMesh(model, loaded, features, { pool, warn }));
    const restart = clock.time("read", () => openRestart({ ...run, mesh, warn }));
    const saved = savedState({ model, restart });
    if (saved) for (const feature of features) feature.resumeMesh?.(mesh, saved);
    return { mesh, restart };
  };
  let opened = open(run.warn);
  for (const feature of features) {
    const present = loaded.flatMap(({ sources }) => sources);
    const reshaped = clock.time("mesh", () => feature.reshape?.(model, opened.mesh, present));
    if (!reshaped) continue;
    for (const file of loaded) file.sources = reshaped.splice(0, file.sources.length);
    // Its warnings have all been given.
    opened = open(() => {});
  }
  return opened;
}

function makeMesh(
  model: Model,
  loaded: readonly LoadedMesh[],
  features: readonly FeatureModule[],
  { pool, warn }: { readonly pool: ThreadPool; readonly warn: Warn },
): Mesh {
  const uses = [...regionUses(model), ...features.flatMap((feature) => feature.regionUses?.(model) ?? [])];
  const glue = model.glues.map((glue) => ({ ...glue, first: glue.first.name, second: glue.second.name }));
  const sources = loaded.flatMap((mesh) => mesh.sources);
  const options = { centrings: groupCentrings(model.regions, uses), glue, curved: model.kernel.accuracy > 2, warn };
  const build = (builders: ThreadPool): Mesh => buildMesh(sources, { ...options, pool: builders });
  return features.find((feature) => feature.buildMesh)?.buildMesh?.({ model, sources, pool, build }) ?? build(pool);
}
