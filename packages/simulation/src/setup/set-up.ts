import { type CompiledSystem, type Compiler, createCompiler, MeshAlgebra, type Partition } from "@arbalest/compiler";
import { inputError, PhaseClock, type Warn } from "@arbalest/diagnostics";
import type { Model } from "@arbalest/input";
import { createKernels, type Kernels } from "@arbalest/kernels";
import { type LoweredModel, lowerModel } from "@arbalest/lowering";
import type { MeshSource } from "@arbalest/mesh";
import { elementType } from "@arbalest/msh";
import { createRegions, type RegionSet } from "@arbalest/regions";
import type { Restart, RunMesh } from "@arbalest/results";
import { serialPool, type ThreadPool } from "@arbalest/threads";
import { Stepper } from "@arbalest/time";
import type { RunEvent } from "../events.js";
import type { ExtensionContext, RunExtension } from "../extension.js";
import type { RunOptions } from "../run-options.js";
import { loadFeatures } from "./features.js";
import { warnOfFrozenConstants } from "./frozen-constants.js";
import { createLanguage } from "./language.js";
import { loadMeshes, warnOfNoCells } from "./load-meshes.js";
import { type ProblemSize, requireMemory } from "./memory.js";
import { openMesh } from "./open-mesh.js";
import { type Program, writeProgram } from "./program.js";

/** Worker threads take a while to start, and earn that back only on a mesh of about this many cells. */
const cellsWorthThreads = 8_000;
/** Less than the faces, geometry and kernels of any mesh take. */
const leastBytesPerCell = 200;

/** Everything about a run that is settled before a value is computed. */
export interface Setup extends RunMesh {
  readonly regions: RegionSet;
  readonly algebra: MeshAlgebra;
  readonly lowered: LoweredModel;
  readonly program: Program;
  readonly compiler: Compiler;
  /** Present if several processes share the run. */
  readonly partition?: Partition;
  readonly stepper?: Stepper;
  readonly extensions: readonly RunExtension[];
  readonly restart: Restart;
  readonly pool: ThreadPool;
  readonly clock: PhaseClock;
  readonly warn: Warn;
  readonly emit: (event: RunEvent) => void;
  holes(): Uint8Array | undefined;
}

/**
 * From a model to compiled formulas. `size` and `extensions` are filled in along the way, so that if it fails the
 * caller can say how large the problem was, and dispose of the extensions.
 */
export async function setUp(
  model: Model,
  options: RunOptions,
  size: ProblemSize,
  extensions: RunExtension[],
): Promise<Setup> {
  const { pool = serialPool, clock = new PhaseClock(), workingDirectory = process.cwd() } = options;
  const emit = options.onEvent ?? (() => {});
  const warn: Warn = (problem) => emit({ type: "warning", diagnostic: { ...problem, severity: "warning" } });
  refuseRewindOfManagedSteps(model);
  const features = await loadFeatures(model, options.features ?? []);
  const loaded = await timeAsync(clock, "read", () => loadMeshes(model, { ...options, workingDirectory, warn }));

  size.cells = loaded.flatMap(({ sources }) => sources).reduce((total, source) => total + roughCellCount(source), 0);
  requireMemory(size.cells * leastBytesPerCell, size);
  if (size.cells >= cellsWorthThreads) pool.warmUp();
  let currentKernels: Kernels | undefined;
  const holes = (): Uint8Array | undefined => extensions.map((extension) => extension.holes?.()).find(Boolean);
  const kernels = (): Kernels => {
    currentKernels ??= createKernels(mesh, { options: model.kernel, pool, holes: holes() });
    return currentKernels;
  };
  const cellKernels: RunMesh["cellKernels"] = (ls) =>
    clock.time("kernels", () =>
      kernels().build(
        "cell",
        ls.map((l) => ({ l })),
      ),
    );
  const { mesh, restart } = openMesh({ model, loaded, cellKernels, warn }, features, { pool, clock });
  const runMesh = { model, mesh, loaded, cellKernels, warn };
  size.cells = mesh.domainCellCount;
  if (size.cells === 0) warnOfNoCells(model, loaded, warn);
  const supplied = new Map(features.flatMap((feature) => [...(feature.regions?.(model, mesh) ?? [])]));
  const regions = clock.time("regions", () => createRegions(mesh, model.regions, { warn, supplied }));

  const algebra = new MeshAlgebra();
  const stepper = model.time && new Stepper(model.time, { mesh, algebra });
  let compiler: Compiler | undefined;
  const geometryChanged = (): void => {
    currentKernels = undefined;
    compiler?.geometryChanged();
  };
  const time = stepper?.terms;
  const context: ExtensionContext = {
    model,
    loaded,
    mesh,
    regions,
    algebra,
    time,
    pool,
    clock,
    warn,
    geometryChanged,
    calculus: () => language.calculus,
  };
  for (const feature of features) extensions.push(await feature.extend(context));
  const language = createLanguage(context, extensions, holes);

  const { lowered, program } = await timeAsync(clock, "lower", async () => {
    const lowered = await lowerModel({ model, mesh, regions, algebra, kernels, extensions: language.extensions, warn });
    warnOfFrozenConstants(lowered, context);
    return { lowered, program: await writeProgram(model, lowered, language.probes, extensions, stepper) };
  });
  const partition = extensions.find((extension) => extension.partition)?.partition;
  compiler = createCompiler({ mesh, algebra, pool, clock, partition });
  return {
    ...runMesh,
    regions,
    algebra,
    lowered,
    program,
    compiler,
    partition,
    stepper,
    extensions,
    restart,
    pool,
    clock,
    emit,
    holes,
  };
}

/** Plans all formulas, and compiles the equations. */
export function compileSystem({ compiler, program, mesh }: Setup, size: ProblemSize): CompiledSystem {
  size.unknowns = program.system.unknowns.reduce((total, { region }) => total + (region?.members.length ?? 1), 0);
  // Each unknown has its value, Newton's vectors, and a row of the Jacobian with an entry for each neighbour.
  requireMemory(size.unknowns * (8 * 8 + 12 * (2 * mesh.dimension + 1)), size);
  compiler.plan(program.formulas);
  return compiler.system(program.system);
}

/** The elements of the highest dimension; or for polyhedra, one more than the last cell that owns a face. */
function roughCellCount(source: MeshSource): number {
  if (!("msh" in source)) return source.polyhedra.owner.reduce((last, cell) => Math.max(last, cell), -1) + 1;
  const types = source.msh.elements.type;
  const byType = new Int32Array(256);
  for (let element = 0; element < types.length; element++) byType[types[element]]++;
  const byDimension = [0, 0, 0, 0];
  for (const [type, count] of byType.entries()) if (count > 0) byDimension[elementType(type)?.dimension ?? 0] += count;
  return byDimension.findLast((count) => count > 0) ?? 0;
}

function refuseRewindOfManagedSteps({ time, general, optionSpans }: Model): void {
  if (!time || general.timestepRewind === 0) return;
  throw inputError({
    code: "time/rewind",
    span: optionSpans.get("timesteprewind"),
    message: "timesteprewind cannot be used with TIME_OPTIONS, which retries a failed step by itself",
    help: "remove the option; TIME_OPTIONS tolerance= shortens inaccurate steps too",
  });
}

/** Charges a phase with the time that no phase inside it has claimed. */
async function timeAsync<T>(clock: PhaseClock, phase: string, work: () => Promise<T>): Promise<T> {
  const unclaimed = (): number =>
    [...clock.seconds.values()].reduce((left, seconds) => left - seconds, performance.now() / 1000);
  const before = unclaimed();
  const result = await work();
  const spent = unclaimed() - before;
  clock.seconds.set(phase, (clock.seconds.get(phase) ?? 0) + spent);
  return result;
}
