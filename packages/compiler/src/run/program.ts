import { type ArbalestError, type PhaseClock, runError } from "@arbalest/diagnostics";
import type { Mesh } from "@arbalest/mesh";
import { type Job, sharedInt32, type ThreadPool } from "@arbalest/threads";
import type { ValueEmitter } from "../emit/value-emitter.js";
import type { MeshAlgebra } from "../mesh-algebra.js";
import type { MeshDataCache } from "../mesh-data-cache.js";
import type { Formula } from "../primitive.js";
import type { FieldExchange } from "./field-exchange.js";
import { chunkSize, type FormulaJob, formulaTask, instantiate } from "./formula-task.js";
import type { Share } from "./share.js";
import { describeStop, Stop, type StopPlace } from "./stop-site.js";

/** What the parts of one compiler share. */
export interface Workshop {
  readonly mesh: Mesh;
  readonly algebra: MeshAlgebra;
  readonly meshData: MeshDataCache;
  readonly pool: ThreadPool;
  readonly clock: PhaseClock;
  /** Present if several processes share the run. */
  readonly exchange?: FieldExchange;
}

/** The estimated number of statements from which a run is worth sharing among threads. */
const leastSharedWork = 1_000_000;

/** The generated code of one formula, kept bound to the current arrays. */
export class Program {
  private bound?: { readonly job: FormulaJob; onCaller?: ReturnType<typeof instantiate>; onPool?: Job };
  private runCount = 0;
  private readonly stopped = sharedInt32(1);
  private readonly shareable: boolean;

  constructor(
    private readonly workshop: Workshop,
    private readonly formula: Formula,
    private readonly share: Share,
    readonly emitter: ValueEmitter,
    private readonly source: string,
    private readonly columnCount = 0,
  ) {
    // A formula that reads its own target sees the elements already updated, so their order matters.
    const inPlace = columnCount === 0 && emitter.dependencies.fields.has(formula.target);
    this.shareable = workshop.pool.threads > 1 && !inPlace && !emitter.code.bindings.some(({ local }) => local);
  }

  run(): void {
    const stop = this.attempt();
    if (stop) throw this.error(stop);
  }

  /** Runs the code at each member of its share. Returns where it stopped, if it did. */
  attempt(): StopPlace | undefined {
    const count = this.share.members.length;
    if (count === 0) return undefined;
    const bound = this.bind();
    const chunkCount = Math.ceil(count / chunkSize);
    if (this.shareable && chunkCount > 1 && count * this.emitter.code.cost >= leastSharedWork) {
      this.stopped[0] = 0;
      bound.onPool ??= this.workshop.pool.prepare(formulaTask, bound.job);
      bound.onPool.run(chunkCount, count, this.runCount++);
      // After a stop the run is repeated in order, so that the same element is named on any number of threads.
      if (this.stopped[0] === 0) return undefined;
    }
    bound.onCaller ??= instantiate(bound.job);
    const run = this.runCount++;
    try {
      for (let chunk = 0; chunk < chunkCount; chunk++) bound.onCaller(chunk, count, run);
    } catch (error) {
      if (error instanceof Stop) return error.place;
      throw error;
    }
    return undefined;
  }

  error(stop: StopPlace): ArbalestError {
    return runError(describeStop(stop, this.emitter.stopSites[stop.site], this.formula, this.workshop.mesh));
  }

  /** Lets go of the arrays, on every thread. The next run binds them again. */
  release(): void {
    this.bound?.onPool?.dispose();
    this.bound = undefined;
  }

  private bind(): NonNullable<Program["bound"]> {
    const bindings = this.emitter.code.bindings.map((binding) => binding.fetch());
    if (this.bound?.job.bindings.some((old, k) => old !== bindings[k])) this.release();
    this.bound ??= { job: { source: this.source, bindings, columnCount: this.columnCount, stopped: this.stopped } };
    return this.bound;
  }
}
