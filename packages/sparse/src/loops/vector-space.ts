import { defineLoop, type Split, splitRows, withKernel } from "./row-loop.js";
import { type LooseMatrix, splitMatrix } from "./rows.js";
import type { Workspace } from "./workspace.js";

type Vector = Float64Array;

const multiply = defineLoop(import.meta.url, "multiply", (start, end, a: LooseMatrix, x: Vector, out: Vector) => {
  const { rowStart, column, value } = a;
  for (let row = start, k = rowStart[start]; row < end; row++) {
    let sum = 0;
    for (const last = rowStart[row + 1]; k < last; k++) sum += value[k] * x[column[k]];
    out[row] = sum;
  }
  return 0;
});

const residual = defineLoop(
  import.meta.url,
  "residual",
  (start, end, a: LooseMatrix, x: Vector, b: Vector, out: Vector) => {
    const { rowStart, column, value } = a;
    for (let row = start, k = rowStart[start]; row < end; row++) {
      let sum = b[row];
      for (const last = rowStart[row + 1]; k < last; k++) sum -= value[k] * x[column[k]];
      out[row] = sum;
    }
    return 0;
  },
);

const dot = defineLoop(import.meta.url, "dot", (start, end, x: Vector, y: Vector) => {
  let sum = 0;
  for (let i = start; i < end; i++) sum += x[i] * y[i];
  return sum;
});

const weightedDot = defineLoop(import.meta.url, "weighted dot", (start, end, x: Vector, y: Vector, weight: Vector) => {
  let sum = 0;
  for (let i = start; i < end; i++) sum += weight[i] * x[i] * (weight[i] * y[i]);
  return sum;
});

const combine = defineLoop(
  import.meta.url,
  "combine",
  (start, end, out: Vector, a: number, x: Vector, b: number, y: Vector) => {
    for (let i = start; i < end; i++) out[i] = a * x[i] + b * y[i];
    return 0;
  },
);

const addThenDot = defineLoop(
  import.meta.url,
  "add then dot",
  (start, end, y: Vector, a: number, x: Vector, z: Vector, weight: Vector) => {
    let sum = 0;
    for (let i = start; i < end; i++) {
      const updated = y[i] + a * x[i];
      y[i] = updated;
      sum += weight[i] * updated * (weight[i] * z[i]);
    }
    return sum;
  },
);

const multiplyLoop = withKernel(multiply, (a, x, out) => ({
  name: "multiply",
  arrays: [a.rowStart, a.column, a.value, x, out],
}));
const residualLoop = withKernel(residual, (a, x, b, out) => ({
  name: "residual",
  arrays: [a.rowStart, a.column, a.value, x, out, b],
}));
const dotLoop = withKernel(dot, (...arrays) => ({ name: "dot", arrays }));
const weightedDotLoop = withKernel(weightedDot, (...arrays) => ({ name: "weightedDot", arrays }));
const combineLoop = withKernel(combine, (out, a, x, b, y) => ({
  name: "combine",
  arrays: [out, x, y],
  factors: [a, b],
}));
const addThenDotLoop = withKernel(addThenDot, (y, a, x, z, weight) => ({
  name: "addThenDot",
  arrays: [y, x, z, weight],
  factors: [a],
}));

/** Threaded arithmetic on vectors of one length. Outputs may be among the inputs, except in matrix products. */
export class VectorSpace {
  readonly split: Split;
  private readonly scratch: Vector[] = [];

  constructor(
    readonly size: number,
    readonly workspace: Workspace,
  ) {
    this.split = splitRows(size);
  }

  /** Work vector number `index`, made on first use. It holds whatever its last user left. */
  vector(index: number): Vector {
    this.scratch[index] ??= this.workspace.float64(this.size, "any");
    return this.scratch[index];
  }

  /** out = A x */
  multiply(a: LooseMatrix, x: Vector, out: Vector): void {
    this.workspace.run(multiplyLoop, splitMatrix(a), a, x, out);
  }

  /** out = b − A x */
  residual(a: LooseMatrix, x: Vector, b: Vector, out: Vector): void {
    this.workspace.run(residualLoop, splitMatrix(a), a, x, b, out);
  }

  /** Σ x y, or Σ (w x)(w y) with weights w. */
  dot(x: Vector, y: Vector, weight?: Vector): number {
    return weight
      ? this.workspace.run(weightedDotLoop, this.split, x, y, weight)
      : this.workspace.run(dotLoop, this.split, x, y);
  }

  norm(x: Vector, weight?: Vector): number {
    return Math.sqrt(this.dot(x, x, weight));
  }

  /** out = a x + b y */
  combine(out: Vector, a: number, x: Vector, b: number, y: Vector): void {
    this.workspace.run(combineLoop, this.split, out, a, x, b, y);
  }

  /** y += a x; returns the weighted product of the new y with z. One pass over memory does both. */
  addThenDot(y: Vector, a: number, x: Vector, z: Vector, weight: Vector): number {
    return this.workspace.run(addThenDotLoop, this.split, y, a, x, z, weight);
  }
}
