import { findTask, serialPool, type Task, type ThreadPool, withAllocator } from "@arbalest/threads";
import type { Session } from "../session.js";
import type { Team } from "../team.js";
import { MachineMemory } from "./machine-memory.js";
import { readReferences, writeReferences } from "./references.js";

/** One run of a job. */
interface Order {
  readonly task: string;
  readonly data: unknown;
  readonly chunkCount: number;
  readonly args: readonly number[];
}

/** What the first process tells the others. */
type Message<Result> = Order | { readonly result: Result };

/**
 * Makes one copy of some plain data for all the processes of a machine, none of which may then change it. The first of
 * them calls `make`, and the others serve as its pool. Where they cannot share memory, each makes its own.
 */
export function makeOncePerMachine<Result>({ api, machine }: Session, make: (pool: ThreadPool) => Result): Result {
  if (machine.size === 1) return make(serialPool);
  return machine.runSync(() => {
    const isFirst = machine.rank === 0;
    const created = isFirst ? MachineMemory.create(api.library) : undefined;
    const address = machine.broadcast(created && JSON.stringify(created.address));
    const memory = isFirst || !address ? created : MachineMemory.open(api.library, JSON.parse(address));
    try {
      if (machine.any(!memory) || !memory) return make(serialPool);
      return isFirst ? lead(machine, memory, make) : follow(machine, memory);
    } finally {
      memory?.close();
    }
  });
}

function lead<Result>(machine: Team, memory: MachineMemory, make: (pool: ThreadPool) => Result): Result {
  const tell = (message: Message<Result>): Set<ArrayBufferLike> => {
    const { text, buffers } = writeReferences(message, memory);
    machine.broadcast(text);
    return buffers;
  };
  const pool: ThreadPool = {
    ...serialPool,
    threads: machine.size,
    prepare: <Data>(task: Task<Data>, data: Data) => ({
      run(chunkCount, ...args) {
        const order = { task: task.name, data, chunkCount, args };
        tell(order);
        takePart(machine, order);
      },
      dispose() {},
    }),
  };
  const result = withAllocator(
    (bytes) => memory.allocate(bytes),
    () => make(pool),
  );
  memory.keepOnly(tell({ result }));
  return result;
}

function follow<Result>(machine: Team, memory: MachineMemory): Result {
  for (;;) {
    const message = readReferences(machine.broadcast(), memory) as Message<Result>;
    if ("result" in message) return message.result;
    takePart(machine, message);
  }
}

/** Each process takes consecutive chunks, so that the pages that it fills are mostly those that it will later read. */
function takePart(machine: Team, { task, data, chunkCount, args }: Order): void {
  const { rank, size } = machine;
  const runChunk = findTask(task)?.start(data, rank);
  if (!runChunk) throw new Error(`the task ${task} has not been loaded`);
  const values = Float64Array.from(args);
  const end = Math.floor((chunkCount * (rank + 1)) / size);
  for (let chunk = Math.floor((chunkCount * rank) / size); chunk < end; chunk++) runChunk(chunk, values);
  machine.meet();
}
