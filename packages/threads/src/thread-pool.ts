import { availableParallelism } from "node:os";
import { debuglog } from "node:util";
import { greatestArgCount } from "./control.js";
import { BufferUses, sharedBuffersOf } from "./shared-buffers.js";
import { type Job, serialPool, type Task, type ThreadPool } from "./task.js";
import { WorkerTeam } from "./worker-team.js";

const debug = debuglog("arbalest");

/**
 * A pool of `threads` threads, the calling one among them. It starts none until `warmUp`, or until the caller has spent
 * `patience` seconds alone on jobs of several chunks.
 */
export function createThreadPool(threads: number = availableParallelism(), { patience = 0 } = {}): ThreadPool {
  if (!Number.isInteger(threads) || threads < 1) {
    throw new RangeError(`the number of threads must be a whole number from 1 up, not ${threads}`);
  }
  return threads === 1 ? serialPool : new WorkerPool(threads, patience);
}

class WorkerPool implements ThreadPool {
  private team: WorkerTeam | undefined;
  private readonly bufferUses = new BufferUses();
  private jobCount = 0;
  private isClosed = false;
  private isRunning = false;

  constructor(
    readonly threads: number,
    private patience: number,
  ) {}

  prepare<Data>(task: Task<Data>, data: Data): Job {
    const id = ++this.jobCount;
    const runChunk = task.start(data, 0);
    const values = new Float64Array(greatestArgCount);
    let state: "unsent" | "shared" | "local" = "unsent";
    let buffers: SharedArrayBuffer[] | undefined;
    return {
      run: (chunkCount, ...args) => {
        for (let k = 0; k < args.length; k++) values[k] = args[k];
        // A run from within a chunk stays on its thread: the workers are taken.
        const wantsWorkers = chunkCount > 1 && !this.isRunning && !this.isClosed;
        if (wantsWorkers && !this.team && this.patience > 0) {
          const start = performance.now();
          for (let chunk = 0; chunk < chunkCount; chunk++) runChunk(chunk, values);
          this.patience -= (performance.now() - start) / 1000;
          return;
        }
        if (wantsWorkers && state === "unsent") {
          buffers = this.send(id, task, data);
          state = buffers ? "shared" : "local";
        }
        if (!(wantsWorkers && state === "shared" && this.team)) {
          for (let chunk = 0; chunk < chunkCount; chunk++) runChunk(chunk, values);
          return;
        }
        this.isRunning = true;
        try {
          this.team.run(id, runChunk, Math.ceil(chunkCount), values);
        } finally {
          this.isRunning = false;
        }
      },
      dispose: () => {
        if (buffers) this.team?.broadcast({ id, bytes: this.bufferUses.remove(buffers) });
        buffers = undefined;
        state = "local";
      },
    };
  }

  warmUp(): void {
    if (!this.isClosed) this.team ??= new WorkerTeam(this.threads - 1);
  }

  close(): void {
    this.isClosed = true;
    this.team?.close();
    this.team = undefined;
  }

  /** Returns the buffers shared, or undefined if the job has to stay on this thread. */
  private send<Data>(id: number, { moduleUrl, name }: Task<Data>, data: Data): SharedArrayBuffer[] | undefined {
    const buffers = sharedBuffersOf(data);
    if (!buffers) {
      debug("the task %s runs on one thread: its data holds an unshared buffer", name);
      return undefined;
    }
    this.warmUp();
    this.team?.broadcast({ id, moduleUrl, name, data });
    this.bufferUses.add(buffers);
    return buffers;
  }
}
