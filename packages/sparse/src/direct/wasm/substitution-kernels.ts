// Triangular solves with the stored factors of one front. See `Kernels` for what each function does.
// Their speed is that of reading the factors from memory, so computing in double precision costs little.
import { groupWidth } from "../factor-layout.js";
import { type Code, defineFunction, type Variable, type WasmFunction } from "./emitter.js";
import { forRange, i32, increase, type Real, repeatWhile, set, times, toBytes, v128 } from "./instructions.js";

export function substitutionKernels(stored: Real, double: Real): WasmFunction[] {
  return [forward(stored, double), backward(stored, double)];
}

/** Runs `body` for i from `first` up to `end`, with the addresses of work[i] and of vector[indices[i]]. */
function forIndexed(
  { i, indices, work }: Record<"i" | "indices" | "work", Variable>,
  [first, end]: [Code | number, Code],
  vector: Variable,
  body: (inWork: Code, inVector: Code) => Code,
): Code {
  const index = i32.load(i32.add(indices, i32.multiply(i, 4)));
  return forRange(i, first, end, 1, body(i32.add(work, i32.multiply(i, 8)), i32.add(vector, i32.multiply(index, 8))));
}

function forward(stored: Real, double: Real): WasmFunction {
  const { bytes } = stored;
  const { vector } = double;
  return defineFunction("forward", ["lower", "order", "pivots", "indices", "y", "work"], (parameters, declare) => {
    const { lower, order, pivots, indices, y, work } = parameters;
    const [i, head, at, end] = times(4, () => declare("i32"));
    const solved = times(groupWidth, () => declare("f64"));
    const splats = times(groupWidth, () => declare("v128"));

    const solveRow = (row: number): Code => [
      set(solved[row], double.load(head, 8 * row)),
      times(row, (k) => subtractNext(stored, double, solved[row], lower, solved[k])),
      double.store(head, solved[row], 8 * row),
      set(splats[row], vector.splat(solved[row])),
    ];
    const subtractColumn = (rest: Code, splat: Code, k: number): Code =>
      vector.subtractProduct(rest, stored.vector.loadAsDoubles(lower, 2 * k * bytes), splat);
    const groups = (width: number): Code =>
      repeatWhile(i32.less(width - 1, pivots), [
        times(width, solveRow),
        increase(head, 8 * width),
        forRange(at, head, end, 16, [
          v128.store(at, splats.slice(0, width).reduce(subtractColumn, v128.load(at))),
          increase(lower, 2 * width * bytes),
        ]),
        increase(pivots, -width),
      ]);
    return [
      [toBytes(bytes, lower), toBytes(4, indices), toBytes(8, y, work)],
      forIndexed({ i, indices, work }, [0, order], y, (inWork, inY) => double.store(inWork, double.load(inY))),
      [set(head, work), set(end, i32.add(work, i32.multiply(order, 8)))],
      groups(groupWidth),
      groups(1),
      forIndexed({ i, indices, work }, [0, order], y, (inWork, inY) => double.store(inY, double.load(inWork))),
    ];
  });
}

/** total ← total − (the next number of the stream) × factor */
function subtractNext(stored: Real, double: Real, total: Variable, stream: Variable, factor: Code): Code {
  const product = double.multiply(stored.toDouble(stored.load(stream)), factor);
  return [set(total, double.subtract(total, product)), increase(stream, stored.bytes)];
}

function backward(stored: Real, double: Real): WasmFunction {
  const { bytes } = stored;
  const { vector } = double;
  const names = ["upper", "order", "pivots", "indices", "y", "x", "work"] as const;
  return defineFunction("backward", names, (parameters, declare) => {
    const { upper, order, pivots, indices, y, x, work } = parameters;
    const [i, head, unsolved, at, end, from] = times(6, () => declare("i32"));
    const solved = times(groupWidth, () => declare("f64"));
    // Even and odd columns have sums of their own, so that an addition need not wait for the one before.
    const [even, odd] = times(2, () => times(groupWidth / 2, () => declare("v128")));

    const addTo = (sum: Variable, entry: number, known: Code): Code =>
      set(sum, vector.addProduct(sum, stored.vector.loadAsDoubles(from, entry * bytes), known));
    const addTwoColumns = (width: number): Code =>
      width === 1
        ? addTo(even[0], 0, v128.load(at))
        : [even, odd].map((sums, j) =>
            sums.map((sum, v) => addTo(sum, j * width + 2 * v, vector.loadSplat(at, 8 * j))),
          );
    const rowSum = (row: number, width: number): Code =>
      width === 1
        ? double.add(vector.lane(even[0], 0), vector.lane(even[0], 1))
        : vector.lane(vector.add(even[row >> 1], odd[row >> 1]), row & 1);
    const solveRow = (row: number, width: number): Code => [
      set(solved[row], double.subtract(double.load(head, 8 * row), rowSum(row, width))),
      times(width - 1 - row, (k) => subtractNext(stored, double, solved[row], upper, solved[width - 1 - k])),
      set(solved[row], double.divide(solved[row], stored.toDouble(stored.load(upper)))),
      increase(upper, bytes),
      double.store(head, solved[row], 8 * row),
    ];
    const groups = (width: number): Code =>
      repeatWhile(i32.less(width - 1, unsolved), [
        [...even, ...odd].map((sum) => set(sum, v128.zero)),
        set(from, upper),
        forRange(at, head, end, 16, addTwoColumns(width), increase(from, 2 * width * bytes)),
        increase(upper, i32.multiply(i32.subtract(order, unsolved), width * bytes)),
        increase(head, -8 * width),
        times(width, (fromBottom) => solveRow(width - 1 - fromBottom, width)),
        increase(unsolved, -width),
      ]);
    const gather = (inWork: Code, inVector: Code): Code => double.store(inWork, double.load(inVector));
    return [
      [toBytes(bytes, upper), toBytes(4, indices), toBytes(8, y, x, work)],
      forIndexed({ i, indices, work }, [0, pivots], y, gather),
      increase(indices, i32.multiply(order, 4)),
      forIndexed({ i, indices, work }, [pivots, order], x, gather),
      [set(head, i32.add(work, i32.multiply(pivots, 8))), set(end, i32.add(work, i32.multiply(order, 8)))],
      set(unsolved, pivots),
      double.store(end, double.constant(0)),
      groups(groupWidth),
      groups(1),
      forIndexed({ i, indices, work }, [0, pivots], x, (inWork, inX) => double.store(inX, double.load(inWork))),
    ];
  });
}
