import { runError } from "@arbalest/diagnostics";
import { defineTask } from "@arbalest/threads";

/** Adds args[0] to the chunk's total and notes which thread did so. */
export const addTask = defineTask<{ totals: Float64Array; threadOf: Int32Array }>(
  import.meta.url,
  "test/add",
  ({ totals, threadOf }, thread) =>
    (chunk, args) => {
      totals[chunk] += args[0];
      threadOf[chunk] = thread;
    },
);

/** Holds the caller in its chunk until a worker has run one, in which the worker does what args[0] selects. */
export const meetTask = defineTask<{ met: Int32Array; module?: WebAssembly.Module; memory?: WebAssembly.Memory }>(
  import.meta.url,
  "test/meet",
  ({ met, module, memory }, thread) =>
    (_chunk, args) => {
      if (thread === 0) {
        Atomics.wait(met, 0, 0, 10_000);
        return;
      }
      if (memory && module instanceof WebAssembly.Module) new Int32Array(memory.buffer)[0] = 42;
      Atomics.store(met, 0, 1);
      Atomics.notify(met, 0);
      if (args[0] === 1) throw runError({ code: "test/failure", message: "it went wrong", help: "try again" });
      if (args[0] === 2) throw Object.assign(new RangeError("too far"), { row: 7 });
      if (args[0] === 3) process.exit(1);
    },
);

export const throwTask = defineTask<null>(import.meta.url, "test/throw", () => (chunk) => {
  if (chunk === 5) throw new Error("chunk 5");
});
