import { SingularMatrixError } from "@arbalest/sparse";
import { createThreadPool, serialPool, type Task, type ThreadPool } from "@arbalest/threads";
import { afterAll, describe, expect, it } from "vitest";
import { analyseLu } from "../src/direct/index.js";
import {
  backwardError,
  coupledGridEntries,
  fromEntries,
  greatestDifference,
  gridEdges,
  gridLayout,
  multiply,
  neumannEntries,
  seededRandom,
  wavyVector,
} from "./direct-matrices.js";

const matrix = fromEntries(3 * 12 ** 3, coupledGridEntries(12, 12, 12, 3, seededRandom(5)));
const layout = gridLayout(12, 12, 12, 3);
const b = multiply(matrix, wavyVector(matrix.size));

/** Deals the chunks out in turn and runs them backwards, so that every thread's space is used whatever the timing. */
function dealingPool(threads: number) {
  const pool = {
    ...serialPool,
    threads,
    sharedRuns: 0,
    prepare<Data>(task: Task<Data>, data: Data) {
      const runners = Array.from({ length: threads }, (_, thread) => task.start(data, thread));
      const run = (chunkCount: number, ...args: number[]) => {
        if (chunkCount > 1) pool.sharedRuns++;
        for (let chunk = chunkCount - 1; chunk >= 0; chunk--) runners[chunk % threads](chunk, Float64Array.from(args));
      };
      return { run, dispose() {} };
    },
  };
  return pool;
}

describe.each(["double", "single"] as const)("LU in %s precision", (precision) => {
  const workers = createThreadPool(3);
  afterAll(() => workers.close());

  function solveOn(pool: ThreadPool) {
    const lu = analyseLu(matrix, { layout, pool, precision });
    const x = new Float64Array(matrix.size);
    lu.factorise(matrix);
    lu.solve(b, x);
    lu.dispose();
    return x;
  }

  it("gives the same unrefined solution, to round-off, on any number of threads", () => {
    const serial = solveOn(serialPool);
    expect(backwardError(matrix, serial, b)).toBeLessThan(precision === "double" ? 1e-10 : 1e-2);
    for (const pool of [dealingPool(2), dealingPool(7)]) {
      expect(greatestDifference(solveOn(pool), serial)).toBeLessThan(1e-8);
      expect(pool.sharedRuns).toBeGreaterThan(3);
    }
    // Workers take a while to start, and join the later rounds.
    for (let round = 0; round < 4; round++) expect(greatestDifference(solveOn(workers), serial)).toBeLessThan(1e-8);
  });

  it("finds a matrix singular on several threads", () => {
    const singular = fromEntries(
      24 ** 3,
      neumannEntries(gridEdges(24, 24, 24), (cell) => 1.5 + Math.sin(cell)),
    );
    const pool = dealingPool(3);
    const lu = analyseLu(singular, { layout: gridLayout(24, 24, 24), pool, precision });
    expect(() => lu.factorise(singular)).toThrow(SingularMatrixError);
    expect(pool.sharedRuns).toBeGreaterThan(0);
  });
});

it("leaves the pool alone for a small system", () => {
  const small = fromEntries(300, coupledGridEntries(10, 10, 1, 3, seededRandom(6)));
  const pool = dealingPool(4);
  analyseLu(small, { pool }).factorise(small);
  expect(pool.sharedRuns).toBe(0);
});
