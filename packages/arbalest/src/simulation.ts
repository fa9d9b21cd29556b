import { resolve } from "node:path";
import { ArbalestError, type Diagnostic, PhaseClock } from "@arbalest/diagnostics";
import type { Model } from "@arbalest/input";
import type { Mesh } from "@arbalest/mesh";
import { OutputFolder } from "@arbalest/results";
import {
  type CheckReport,
  checkModel,
  type FieldValues,
  type ProcessShare,
  Run,
  type RunEvent,
  type RunOptions,
} from "@arbalest/simulation";
import { createThreadPool } from "@arbalest/threads";
import { builtInFeatures } from "./features.js";
import type { SimulationOptions } from "./options.js";
import { type Input, readInput } from "./read-input.js";
import { programVersion } from "./version.js";

/** How long a run may keep the event loop waiting, in milliseconds, before it pauses at the next Newton step. */
const longestTurn = 50;
/** A small mesh gets workers only once it proves to be long work: till then the engine's compiler needs the cores. */
const secondsBeforeWorkers = 0.5;

export interface RunResult {
  /** `stopped` is by a touch file, and `cancelled` by the signal. */
  readonly status: "finished" | "stopped" | "cancelled";
  readonly timesteps: number;
  readonly newtonSteps: number;
  readonly residual: number;
  readonly outputs: Readonly<Record<string, number>>;
}

type Listener = (event: RunEvent) => void;
type Resources = RunOptions & Required<Pick<RunOptions, "pool" | "clock">> & Pick<SimulationOptions, "petsc">;

/** A problem that has been read, meshed and compiled. Bad input and failed runs throw an `ArbalestError`. */
export class Simulation {
  private isBusy = false;
  private isClosed = false;

  private constructor(
    /** What the input says, merged and with its defaults. */
    readonly model: Model,
    private readonly engine: Run,
    private readonly resources: Resources,
    private readonly listeners: Set<Listener>,
    /** An absolute path, if files are written. */
    readonly outputFolder: string | undefined,
  ) {}

  static fromFiles(paths: string | readonly string[], options: SimulationOptions = {}): Promise<Simulation> {
    return Simulation.create(paths, options);
  }

  static fromText(text: string, options: SimulationOptions = {}): Promise<Simulation> {
    return Simulation.create({ text }, options);
  }

  /** Reports what is wrong with an input, without solving it or writing anything. Bad input does not throw. */
  static async check(input: Input, options: SimulationOptions = {}): Promise<CheckReport> {
    const early: Diagnostic[] = [];
    const onEvent: Listener = (event) =>
      event.type === "warning" ? void early.push(event.diagnostic) : options.onEvent?.(event);
    const resources = resourcesFor(options, onEvent);
    try {
      const model = resources.clock.time("read", () => readInput(input, options, onEvent));
      const { diagnostics, summary } = await checkModel(model, resources);
      return { diagnostics: [...early, ...diagnostics], summary };
    } catch (error) {
      if (!(error instanceof ArbalestError)) throw error;
      return { diagnostics: [...early, ...error.diagnostics] };
    } finally {
      resources.pool.close();
    }
  }

  private static async create(input: Input, options: SimulationOptions): Promise<Simulation> {
    const listeners = new Set<Listener>(options.onEvent && [options.onEvent]);
    const emit: Listener = (event) => {
      for (const listener of listeners) listener(event);
    };
    const resources = resourcesFor(options, emit);
    const ownFolder = options.petsc?.processes.rank ? undefined : resources.folder;
    let unwrapped: string | undefined;
    const keep = (text: string, paths: readonly string[]): void => {
      if (paths.length > 0) unwrapped = text;
    };
    try {
      const model = resources.clock.time("read", () => readInput(input, options, emit, keep));
      ownFolder?.lock();
      const path = options.output === undefined ? undefined : resolve(options.workingDirectory ?? ".", options.output);
      return new Simulation(model, await Run.create(model, resources), resources, listeners, path);
    } catch (error) {
      if (unwrapped !== undefined) ownFolder?.saveRefusedInput(unwrapped);
      release(resources);
      throw error;
    }
  }

  get mesh(): Mesh {
    return this.engine.mesh;
  }

  get timestep(): number {
    return this.engine.timestep;
  }

  /** `<time>`, or a transient run's own `<t>`. */
  get time(): number | undefined {
    return this.engine.time;
  }

  get clock(): PhaseClock {
    return this.resources.clock;
  }

  /** Adds a listener, and returns the function that removes it. */
  on(listener: Listener): () => void {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  }

  /**
   * Runs to the end. If the signal is aborted, the present time step (or a steady run's Newton step) is finished and
   * the state is written for a restart; `run` may then be called again to go on.
   */
  async run({ signal }: { readonly signal?: AbortSignal } = {}): Promise<RunResult> {
    const { engine } = this;
    const isUnfinished = await this.advanceUntil(() => this.isTrueAnywhere(signal?.aborted === true));
    if (isUnfinished) engine.checkpoint();
    const status = isUnfinished ? "cancelled" : engine.status === "stopped" ? "stopped" : "finished";
    const { timestep: timesteps, newtonSteps, residual } = engine;
    return { status, timesteps, newtonSteps, residual, outputs: engine.outputs() };
  }

  /** Makes one time step, or one Newton step of a steady run. False once the run is over. */
  step(): Promise<boolean> {
    return this.advanceUntil(() => true);
  }

  /** Gives a constant a new value from now on. The constants that depend on it follow. */
  set(name: string, value: number): void {
    this.requireAtRest("set a constant");
    this.engine.set(name, value);
  }

  /** Goes back to the start. With `keepSolution` the unknowns start from their present values, as a sweep wants. */
  reset(options: { readonly keepSolution?: boolean } = {}): void {
    this.requireAtRest("reset it");
    this.engine.reset(options);
  }

  /** A none-centred variable or a probe. The angle brackets may be left out. */
  value(name: string): number {
    return this.engine.value(name);
  }

  /** A copy of any variable: a scalar, one component, or a whole vector or tensor. */
  field(name: string): FieldValues {
    return this.engine.field(name);
  }

  /** The none-centred columns of the step file, by name. */
  outputs(): Record<string, number> {
    return this.engine.outputs();
  }

  /** The cells, kernels, matrix entries and memory of each process. All of them must ask together. */
  shares(): ProcessShare[] {
    return this.engine.shares();
  }

  /** Frees the threads, the solver's memory and the output folder. */
  close(): void {
    if (this.isClosed) return;
    this.isClosed = true;
    this.engine.dispose();
    release(this.resources);
  }

  /** Returns false if the run came to its end first. */
  private async advanceUntil(shouldPause: () => boolean): Promise<boolean> {
    const { engine } = this;
    this.requireAtRest("run it again");
    if (engine.status === "failed") throw new Error("this simulation has failed: reset it before running it again");
    this.isBusy = true;
    try {
      for (let turnStart = performance.now(); engine.advance(); ) {
        if (performance.now() - turnStart > longestTurn) {
          await new Promise((resume) => setImmediate(resume));
          turnStart = performance.now();
          if (this.isClosed) throw new Error("the simulation was closed while it ran");
        }
        if (engine.isBetweenSteps && shouldPause()) return true;
      }
      return false;
    } finally {
      this.isBusy = false;
    }
  }

  /** A signal reaches each process at a different moment, and all must stop at the same step. */
  private isTrueAnywhere(condition: boolean): boolean {
    const count = Float64Array.of(condition ? 1 : 0);
    this.resources.petsc?.processes.sum(count);
    return count[0] > 0;
  }

  private requireAtRest(action: string): void {
    if (this.isClosed) throw new Error(`cannot ${action}: the simulation is closed`);
    if (this.isBusy) throw new Error(`cannot ${action} while the simulation runs: use step(), or cancel the run first`);
  }
}

function resourcesFor(options: SimulationOptions, onEvent: Listener): Resources {
  const { workingDirectory, output, previousOutput, vtu, petsc, features = [], clock = new PhaseClock() } = options;
  const folder =
    output === undefined
      ? undefined
      : new OutputFolder(output, { workingDirectory, continue: options.continue, previousOutput });
  const threads = options.threads ?? (petsc && petsc.processes.size > 1 ? 1 : undefined);
  const pool = createThreadPool(threads, { patience: secondsBeforeWorkers });
  const gridRefinement = options.refine?.grid;
  return {
    workingDirectory,
    folder,
    vtu,
    version: folder && programVersion(),
    gridRefinement,
    features: [...(petsc ? [{ load: () => petsc.feature }] : []), ...features, ...builtInFeatures],
    petsc,
    pool,
    clock,
    onEvent,
  };
}

function release({ pool, folder }: Resources): void {
  pool.close();
  folder?.close();
}
