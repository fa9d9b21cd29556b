// Solves with one Jacobian in one way, and prints an `LuRun` as JSON. Each run has a process of its own, so that none
// finds code compiled, or memory touched, by another. Arguments: FILE umfpack VARIANT, or FILE PRECISION THREADS.
import { readFileSync } from "node:fs";
import { deserialize } from "node:v8";
import type { Jacobian } from "@arbalest/compiler";
import { analyseLu, type CsrMatrix, type Precision } from "@arbalest/sparse";
import { createThreadPool, sharedFloat64, sharedInt32 } from "@arbalest/threads";
import { type LuTimes, timed } from "./lu-times.js";
import { loadUmfpack, type UmfpackVariant } from "./umfpack.js";

export interface LuRun extends LuTimes {
  readonly seconds: number;
  /** The greatest error in a known solution whose entries are about 1. */
  readonly error: number;
}

function multiply({ size, rowStart, column, value }: CsrMatrix, x: Float64Array): Float64Array {
  const product = new Float64Array(size);
  for (let row = 0; row < size; row++) {
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) product[row] += value[k] * x[column[k]];
  }
  return product;
}

/** As the compiler makes it. */
function onSharedMemory({ size, rowStart, column, value }: CsrMatrix): CsrMatrix {
  const copy = {
    size,
    rowStart: sharedInt32(size + 1),
    column: sharedInt32(column.length),
    value: sharedFloat64(value.length),
  };
  copy.rowStart.set(rowStart);
  copy.column.set(column);
  copy.value.set(value);
  return copy;
}

function runOurs(jacobian: Jacobian, b: Float64Array, x: Float64Array, precision: Precision, threads: number): LuTimes {
  const matrix = onSharedMemory(jacobian.matrix);
  const pool = createThreadPool(threads);
  const start = performance.now();
  pool.warmUp();
  const lu = analyseLu(matrix, { layout: jacobian.layout, pool, precision });
  const analyse = (performance.now() - start) / 1000;
  const factorise = timed(() => lu.factorise(matrix));
  const solve = timed(() => lu.solveRefined(matrix, b, x));
  pool.close();
  return { analyse, factorise, solve, ...lu.estimate };
}

function runUmfpack(matrix: CsrMatrix, b: Float64Array, x: Float64Array, variant: UmfpackVariant): LuTimes {
  const umfpack = loadUmfpack();
  if (!umfpack) throw new Error("UMFPACK is not installed");
  return umfpack(matrix, b, x, variant);
}

const [file, solver, setting] = process.argv.slice(2);
const jacobian: Jacobian = deserialize(readFileSync(file));
const expected = Float64Array.from({ length: jacobian.matrix.size }, (_, k) => 1 + Math.sin(k) / 2);
const b = multiply(jacobian.matrix, expected);
const x = new Float64Array(b.length);
const times =
  solver === "umfpack"
    ? runUmfpack(jacobian.matrix, b, x, setting as UmfpackVariant)
    : runOurs(jacobian, b, x, solver as Precision, Number(setting));
const error = x.reduce((greatest, entry, k) => Math.max(greatest, Math.abs(entry - expected[k])), 0);
console.log(
  JSON.stringify({ ...times, seconds: times.analyse + times.factorise + times.solve, error } satisfies LuRun),
);
