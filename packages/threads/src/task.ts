/** Does one chunk of a job. `args` holds the numbers given to `Job.run`. */
export type ChunkRunner = (chunk: number, args: Float64Array) => void;

/** Work that any thread can do. */
export interface Task<Data> {
  readonly moduleUrl: string;
  readonly name: string;
  /** Called once on each thread that joins a job (0 is the calling thread): the place to allocate scratch space. */
  readonly start: (data: Data, thread: number) => ChunkRunner;
}

export interface Job {
  /**
   * Runs chunks 0 to `chunkCount` − 1 and returns when all are done. Threads claim chunks in rising order, the caller
   * among them, so a worker that is still starting delays nothing. Takes at most 16 `args`.
   */
  run(chunkCount: number, ...args: number[]): void;
  /** Lets the workers drop the job's data. */
  dispose(): void;
}

export interface ThreadPool {
  /** The greatest number of threads at work, the calling one included. */
  readonly threads: number;
  /** `data` reaches workers by structured clone: its typed arrays must be shared. Workers start on first need. */
  prepare<Data>(task: Task<Data>, data: Data): Job;
  /** Starts the workers now, in the background, when a large problem is known to be coming. */
  warmUp(): void;
  close(): void;
}

const registryKey = Symbol.for("arbalest.tasks");

/** The tasks of every module loaded on this thread, by name. */
export function taskRegistry(): Map<string, Task<never>> {
  const holder = globalThis as { [registryKey]?: Map<string, Task<never>> };
  holder[registryKey] ??= new Map();
  return holder[registryKey];
}

/** Call at the top level of a module, with its `import.meta.url`: a worker finds the task by importing that module. */
export function defineTask<Data>(moduleUrl: string, name: string, start: Task<Data>["start"]): Task<Data> {
  const task = { moduleUrl, name, start };
  taskRegistry().set(name, task);
  return task;
}

/** The task of this name, if its module has been loaded. */
export function findTask(name: string): Task<unknown> | undefined {
  return taskRegistry().get(name) as Task<unknown> | undefined;
}

/** Runs every chunk on the calling thread. */
export const serialPool: ThreadPool = {
  threads: 1,
  prepare(task, data) {
    const runChunk = task.start(data, 0);
    const values = new Float64Array(16);
    return {
      run(chunkCount, ...args) {
        values.set(args);
        for (let chunk = 0; chunk < chunkCount; chunk++) runChunk(chunk, values);
      },
      dispose() {},
    };
  },
  warmUp() {},
  close() {},
};
