// The loops that iterations spend their time in, as WebAssembly: it runs them two to three times as fast as JavaScript,
// which checks every index. Each takes a range of rows and the addresses of its arrays, and returns a partial sum. The
// JavaScript loop that names a kernel says what it computes.
import { assembleModule, type Code, type Declare, defineFunction, type Variable } from "../direct/wasm/emitter.js";
import {
  forRange,
  i32,
  increase,
  realInstructions,
  repeatWhile,
  set,
  times,
  v128,
} from "../direct/wasm/instructions.js";

export type KernelName = "multiply" | "residual" | "substitute" | "dot" | "weightedDot" | "combine" | "addThenDot";

export interface KernelCall {
  readonly name: KernelName;
  readonly arrays: readonly ArrayBufferView[];
  /** Kernels read these from the start of the heap. */
  readonly factors?: readonly number[];
}

export type Kernels = Record<KernelName, (start: number, end: number, ...addresses: number[]) => number>;

let compiled: WebAssembly.Module | undefined;

export function kernelModule(): WebAssembly.Module {
  compiled ??= new WebAssembly.Module(assembleModule(new KernelWriter().functions()));
  return compiled;
}

type Rows = Record<"rowStart" | "column" | "value", Variable>;
type Range = Record<"start" | "end", Variable>;

/** Arithmetic on one element of each vector at a time, or on two. */
interface Lanes {
  readonly load: (vector: Variable) => Code;
  readonly store: (vector: Variable, value: Code) => Code;
  readonly factor: (index: number) => Code;
  readonly add: (a: Code, b: Code) => Code;
  readonly multiply: (a: Code, b: Code) => Code;
  readonly addToSum: (term: Code) => Code;
}

const element = (array: Code, index: Code, bytes: number): Code => i32.add(array, i32.multiply(index, bytes));

class KernelWriter {
  private readonly double = realInstructions("double", false);
  private readonly single = realInstructions("single", false);

  functions() {
    return [this.product("multiply"), this.product("residual"), this.substitute(), ...this.vectorKernels()];
  }

  /** Code that sets `sum` to Σ value[k] x[column[k]] over a row. Four terms at a time keep the additions apart. */
  private rowProduct(
    rows: Rows,
    real: typeof this.double,
    x: Variable,
    row: Variable,
    sum: Variable,
    declare: Declare,
  ) {
    const { double } = this;
    const [column, value, last] = [declare("i32"), declare("i32"), declare("i32")];
    const first = i32.load(element(rows.rowStart, row, 4));
    const term = (k: number) =>
      double.multiply(
        real.toDouble(real.load(value, real.bytes * k)),
        double.load(element(x, i32.load(column, 4 * k), 8)),
      );
    const step = (count: number, terms: Code): Code =>
      repeatWhile(
        i32.below(i32.add(column, 4 * (count - 1)), last),
        set(sum, double.add(sum, terms)),
        increase(column, 4 * count),
        increase(value, real.bytes * count),
      );
    return [
      set(sum, double.constant(0)),
      set(column, element(rows.column, first, 4)),
      set(value, element(rows.value, first, real.bytes)),
      set(last, element(rows.column, i32.load(element(rows.rowStart, row, 4), 4), 4)),
      step(4, double.add(double.add(term(0), term(1)), double.add(term(2), term(3)))),
      step(1, term(0)),
    ];
  }

  private product(name: "multiply" | "residual") {
    const { double } = this;
    const parameters = ["start", "end", "rowStart", "column", "value", "x", "out", "b"] as const;
    const emit = (given: Record<(typeof parameters)[number], Variable>, declare: Declare): Code => {
      const [row, sum] = [declare("i32"), declare("f64")];
      const result = name === "multiply" ? sum : double.subtract(double.load(element(given.b, row, 8)), sum);
      return [
        forRange(row, given.start, given.end, 1, [
          this.rowProduct(given, double, given.x, row, sum, declare),
          double.store(element(given.out, row, 8), result),
        ]),
        double.constant(0),
      ];
    };
    return defineFunction(name, [...parameters], emit, "f64");
  }

  private substitute() {
    const { double, single } = this;
    const triangles = ["lowerStart", "lowerColumn", "lowerValue", "upperStart", "upperColumn", "upperValue"] as const;
    const parameters = ["start", "end", ...triangles, "inversePivot", "b", "x"] as const;
    const emit = (given: Record<(typeof parameters)[number], Variable>, declare: Declare): Code => {
      const { start, end, inversePivot, b, x } = given;
      const lower = { rowStart: given.lowerStart, column: given.lowerColumn, value: given.lowerValue };
      const upper = { rowStart: given.upperStart, column: given.upperColumn, value: given.upperValue };
      const [row, sum] = [declare("i32"), declare("f64")];
      const entry = (vector: Variable) => double.load(element(vector, row, 8));
      const eliminate = (triangle: Rows, known: Code): Code => [
        this.rowProduct(triangle, single, x, row, sum, declare),
        double.store(element(x, row, 8), double.subtract(known, sum)),
      ];
      return [
        forRange(row, start, end, 1, eliminate(lower, double.multiply(entry(b), entry(inversePivot)))),
        repeatWhile(i32.below(start, row), increase(row, -1), eliminate(upper, entry(x))),
        double.constant(0),
      ];
    };
    return defineFunction("substitute", [...parameters], emit, "f64");
  }

  private vectorKernels() {
    const weighted = ({ multiply, load }: Lanes, x: Variable, y: Variable, weight: Variable) =>
      multiply(multiply(load(weight), load(x)), multiply(load(weight), load(y)));
    return [
      this.elementwise("dot", ["x", "y"], ({ addToSum, multiply, load }, { x, y }) =>
        addToSum(multiply(load(x), load(y))),
      ),
      this.elementwise("weightedDot", ["x", "y", "weight"], (lanes, { x, y, weight }) =>
        lanes.addToSum(weighted(lanes, x, y, weight)),
      ),
      this.elementwise("combine", ["out", "x", "y"], ({ store, add, multiply, factor, load }, { out, x, y }) =>
        store(out, add(multiply(factor(0), load(x)), multiply(factor(1), load(y)))),
      ),
      this.elementwise("addThenDot", ["y", "x", "z", "weight"], (lanes, { y, x, z, weight }) => [
        lanes.store(y, lanes.add(lanes.load(y), lanes.multiply(lanes.factor(0), lanes.load(x)))),
        lanes.addToSum(weighted(lanes, y, z, weight)),
      ]),
    ];
  }

  /** Runs `body` on pairs of elements, and then on the odd one. */
  private elementwise<Name extends string>(
    name: KernelName,
    vectors: Name[],
    body: (lanes: Lanes, vectors: Record<Name, Variable>) => Code,
  ) {
    const { double } = this;
    const { vector } = double;
    const emit = (given: Range & Record<Name, Variable>, declare: Declare): Code => {
      const [at, last, sum, sums] = [declare("i32"), declare("i32"), declare("f64"), declare("v128")];
      const factors = times(2, () => declare("v128"));
      const pairs: Lanes = {
        ...vector,
        load: (array) => v128.load(i32.add(array, at)),
        store: (array, value) => v128.store(i32.add(array, at), value),
        factor: (index) => factors[index],
        addToSum: (term) => set(sums, vector.add(sums, term)),
      };
      const singles: Lanes = {
        ...double,
        load: (array) => double.load(i32.add(array, at)),
        store: (array, value) => double.store(i32.add(array, at), value),
        factor: (index) => vector.lane(factors[index], 0),
        addToSum: (term) => set(sum, double.add(sum, term)),
      };
      return [
        factors.map((factor, index) => set(factor, vector.loadSplat(i32.add(0, 8 * index)))),
        set(at, i32.multiply(given.start, 8)),
        set(last, i32.multiply(given.end, 8)),
        repeatWhile(i32.below(i32.add(at, 8), last), body(pairs, given), increase(at, 16)),
        repeatWhile(i32.below(at, last), body(singles, given), increase(at, 8)),
        double.add(sum, double.add(vector.lane(sums, 0), vector.lane(sums, 1))),
      ];
    };
    return defineFunction<Name | keyof Range>(name, ["start", "end", ...vectors], emit, "f64");
  }
}
