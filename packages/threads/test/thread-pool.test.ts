import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ArbalestError } from "@arbalest/diagnostics";
import { createThreadPool, sharedFloat64, sharedInt32 } from "@arbalest/threads";
import { buildSync } from "esbuild";
import { afterAll, expect, test } from "vitest";
import { addTask, meetTask, throwTask } from "./tasks.js";

const pool = createThreadPool(2);
afterAll(() => pool.close());

function failureOf(work) {
  try {
    work();
  } catch (error) {
    return error;
  }
}

test("a worker joins, and gets WebAssembly modules and shared memory", () => {
  const module = new WebAssembly.Module(Uint8Array.of(0, 97, 115, 109, 1, 0, 0, 0));
  const memory = new WebAssembly.Memory({ initial: 1, maximum: 1, shared: true });
  pool.prepare(meetTask, { met: sharedInt32(1), module, memory }).run(2, 0);
  expect(new Int32Array(memory.buffer)[0]).toBe(42);
});

test("every chunk of every run is done once, with that run's arguments", () => {
  const sets = [3, 50].map((length) => ({ totals: sharedFloat64(length), threadOf: sharedInt32(length) }));
  const jobs = sets.map((data) => pool.prepare(addTask, data));
  const runs = 20_000;
  for (let run = 1; run <= runs; run++) {
    jobs[0].run(3, run);
    jobs[1].run(50, -run);
  }
  expect(new Set(sets[0].totals)).toEqual(new Set([(runs * (runs + 1)) / 2]));
  expect(new Set(sets[1].totals)).toEqual(new Set([(-runs * (runs + 1)) / 2]));
});

test("a job with an unshared array stays on the caller", () => {
  const data = { totals: new Float64Array(2000), threadOf: sharedInt32(2000) };
  const job = pool.prepare(addTask, data);
  for (let run = 0; run < 200; run++) job.run(2000, 1);
  expect(new Set(data.totals)).toEqual(new Set([200]));
  expect(new Set(data.threadOf)).toEqual(new Set([0]));
});

test("a worker's exception is rethrown on the caller, and the pool goes on working", () => {
  const diagnosed = failureOf(() => pool.prepare(meetTask, { met: sharedInt32(1) }).run(2, 1));
  expect(diagnosed).toBeInstanceOf(ArbalestError);
  expect(diagnosed).toMatchObject({ kind: "run", diagnostics: [{ code: "test/failure", help: "try again" }] });
  const plain = failureOf(() => pool.prepare(meetTask, { met: sharedInt32(1) }).run(2, 2));
  expect(plain).toBeInstanceOf(RangeError);
  expect(plain).toMatchObject({ message: "too far", row: 7 });
  expect(() => pool.prepare(throwTask, null).run(100)).toThrow("chunk 5");
});

test("a worker that exits in a chunk gives an error, not a hang", () => {
  const doomed = createThreadPool(2);
  expect(() => doomed.prepare(meetTask, { met: sharedInt32(1) }).run(2, 3)).toThrow("exited");
  doomed.close();
});

test("workers find their task in a minified bundle, and do not keep the process alive", () => {
  const outdir = mkdtempSync(join(tmpdir(), "arbalest-threads-"));
  const contents = `
    import { isMainThread } from "node:worker_threads";
    import { createThreadPool, sharedInt32 } from "@arbalest/threads";
    async function main() {
      const { meetTask } = await import("./tasks.ts");
      const met = sharedInt32(1);
      createThreadPool(3).prepare(meetTask, { met }).run(2, 0);
      process.stdout.write(String(met[0]));
    }
    if (isMainThread) main();`;
  try {
    buildSync({
      stdin: { contents, resolveDir: import.meta.dirname },
      bundle: true,
      splitting: true,
      minify: true,
      format: "esm",
      platform: "node",
      conditions: ["arbalest-source"],
      outExtension: { ".js": ".mjs" },
      outdir,
    });
    expect(execFileSync(process.execPath, [join(outdir, "stdin.mjs")], { encoding: "utf8", timeout: 100_000 })).toBe(
      "1",
    );
  } finally {
    rmSync(outdir, { recursive: true });
  }
});

test("a thread count that makes no sense is refused", () => {
  for (const threads of [0, -1, 1.5, Number.NaN]) expect(() => createThreadPool(threads)).toThrow("whole number");
});

test("a patient pool leaves its first work to the caller, and still brings in workers after a warm-up", () => {
  const patient = createThreadPool(2, { patience: 1e6 });
  const data = { totals: sharedFloat64(64), threadOf: sharedInt32(64).fill(-1) };
  const job = patient.prepare(addTask, data);
  for (let run = 0; run < 20_000; run++) job.run(64, 1);
  expect(new Set([...data.threadOf, ...data.totals])).toEqual(new Set([0, 20_000]));
  patient.warmUp();
  const met = sharedInt32(1);
  patient.prepare(meetTask, { met }).run(2, 0);
  patient.close();
  expect(met[0]).toBe(1);
});
