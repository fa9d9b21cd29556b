import { scalarFunction } from "@arbalest/expression";
import { defineTask } from "@arbalest/threads";
import { RowAccumulator, rehearseAccumulator } from "../jacobian/row-accumulator.js";
import { Stop } from "./stop-site.js";

/** Generated code, with all that it reads, in a form that can be sent to a worker. */
export interface FormulaJob {
  readonly source: string;
  readonly bindings: readonly unknown[];
  /** The number of unknowns if the code assembles derivative rows, else 0. */
  readonly columnCount: number;
  /** Set to 1 by a thread whose code stopped. */
  readonly stopped: Int32Array;
}

type FormulaFunction = (begin: number, end: number, run: number, row: RowAccumulator) => void;
type Factory = (bindings: readonly unknown[], runtime: object) => FormulaFunction;

/** Members for each call: few enough that the engine sees many calls and optimises the code early. */
export const chunkSize = 512;

const runtime = {
  function: (name: string) => scalarFunction(name).evaluate,
  applyStencil(
    rowStart: Int32Array,
    index: Int32Array,
    weight: Float64Array,
    row: number,
    values: Float64Array,
  ): number {
    const end = rowStart[row + 1];
    let sum = 0;
    for (let k = rowStart[row]; k < end; k++) sum += weight[k] * values[index[k]];
    return sum;
  },
  stop(site: number, element: number, ...values: number[]): never {
    throw new Stop({ site, element, values });
  },
};

/** Formulas of one shape, such as the components of a vector, share their machine code. */
const factories = new Map<string, Factory>();
const mostFactories = 2000;
let accumulator = new RowAccumulator(0);

/** Makes the function that does one chunk of the `count` members. */
export function instantiate(job: FormulaJob): (chunk: number, count: number, run: number) => void {
  let factory = factories.get(job.source);
  if (!factory) {
    if (factories.size === mostFactories) factories.clear();
    factory = new Function("bindings", "runtime", job.source) as Factory;
    factories.set(job.source, factory);
  }
  const formula = factory(job.bindings, runtime);
  return (chunk, count, run) => {
    if (accumulator.columnCount < job.columnCount) {
      if (job.columnCount > chunkSize) rehearseAccumulator();
      accumulator = new RowAccumulator(job.columnCount);
    }
    formula(chunk * chunkSize, Math.min(count, (chunk + 1) * chunkSize), run, accumulator);
  };
}

export const formulaTask = defineTask(import.meta.url, "compiler/formula", (job: FormulaJob) => {
  const runChunk = instantiate(job);
  return (chunk, args) => {
    try {
      if (job.stopped[0] === 0) runChunk(chunk, args[0], args[1]);
    } catch (error) {
      if (!(error instanceof Stop)) throw error;
      job.stopped[0] = 1;
    }
  };
});
