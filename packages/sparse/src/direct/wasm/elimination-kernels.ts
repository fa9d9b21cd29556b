// The arithmetic of dense LU. See `Kernels` for what each function does.
import { type Code, type Declare, defineFunction, type Variable, type WasmFunction } from "./emitter.js";
import { forRange, i32, increase, type Real, repeatWhile, set, times, toBytes, v128 } from "./instructions.js";

/** A tile is two vectors high and four columns wide. More than eight sums would not stay in registers. */
const tileVectors = 2;
const tileColumns = 4;
const tileBytes = 16 * tileVectors;

export function eliminationKernels(real: Real): WasmFunction[] {
  return [largest(real), eliminate(real), solveTile(real), pack(real), subtractProduct(real)];
}

/** Zeroes numbers so small that their products would be subnormal, which many processors handle very slowly. */
function flushed({ vector, bytes, lanes }: Real, value: Variable): Code {
  const negligible = vector.constant(times(lanes, () => (bytes === 4 ? 1e-18 : 1e-150)));
  return v128.andNot(value, vector.less(vector.abs(value), negligible));
}

/** The numbers, within a tile, of the rows that its vector `v` holds. */
function rowNumbers({ vector, lanes }: Real, v: number): Code {
  return vector.constant(times(lanes, (lane) => v * lanes + lane));
}

function rowsBefore(real: Real, v: number, count: Code): Code {
  return real.vector.less(rowNumbers(real, v), real.vector.splat(real.fromInteger(count)));
}

function largest(real: Real): WasmFunction {
  const { vector } = real;
  const emit = ({ from, count }: Record<"from" | "count", Variable>, declare: Declare): Code => {
    const [at, best] = [declare("i32"), declare("v128")];
    return [
      toBytes(real.bytes, from, count),
      forRange(at, from, i32.add(from, count), 16, set(best, vector.max(best, vector.abs(v128.load(at))))),
      times(real.lanes, (lane) => vector.lane(best, lane)).reduce((a, b) => real.max(a, b)),
    ];
  };
  return defineFunction("largest", ["from", "count"], emit, real.type);
}

function eliminate(real: Real): WasmFunction {
  const { vector, bytes } = real;
  return defineFunction("eliminate", ["pivot", "stride", "rows", "columns"], (parameters, declare) => {
    const { pivot, stride, rows, columns } = parameters;
    const [row, column, top, factor] = [declare("i32"), declare("i32"), declare("i32"), declare("v128")];
    const below = (start: Code): Code => v128.load(i32.add(start, row), bytes);
    const updateBelow = (start: Code, value: Code): Code =>
      forRange(row, 0, rows, 16, v128.store(i32.add(start, row), value, bytes));
    return [
      toBytes(bytes, pivot, stride, rows),
      set(factor, vector.splat(real.divide(real.constant(1), real.load(pivot)))),
      updateBelow(pivot, vector.multiply(below(pivot), factor)),
      set(top, pivot),
      forRange(column, 0, columns, 1, [
        increase(top, stride),
        set(factor, vector.loadSplat(top)),
        updateBelow(top, vector.subtractProduct(below(top), below(pivot), factor)),
      ]),
    ];
  });
}

function solveTile(real: Real): WasmFunction {
  const { vector, lanes } = real;
  return defineFunction("solveTile", ["triangle", "target", "stride", "rows", "columns"], (parameters, declare) => {
    const { triangle, target, stride, rows, columns } = parameters;
    const [column, solved] = [declare("i32"), declare("v128")];
    const x = times(tileVectors, () => declare("v128"));
    const lower = times(tileVectors * lanes - 1, () => times(tileVectors, () => declare("v128")));
    const belowDiagonal = (j: number, code: (v: number) => Code): Code =>
      times(tileVectors, (v) => ((v + 1) * lanes - 1 > j ? code(v) : []));
    const loadLower = (j: number, v: number): Code => {
      const wanted = v128.and(
        vector.less(vector.splat(real.constant(j)), rowNumbers(real, v)),
        rowsBefore(real, v, rows),
      );
      return set(lower[j][v], v128.and(v128.load(triangle, 16 * v), wanted));
    };
    // A short triangle has no more columns to read: stay on its last one, which is masked out entirely.
    const nextColumn = (j: number): Code => increase(triangle, i32.multiply(stride, i32.less(j + 1, rows)));
    return [
      toBytes(real.bytes, triangle, target, stride),
      lower.map((_, j) => [belowDiagonal(j, (v) => loadLower(j, v)), nextColumn(j)]),
      forRange(column, 0, columns, 1, [
        x.map((part, v) => set(part, v128.load(target, 16 * v))),
        lower.map((multipliers, j) => [
          set(solved, vector.splatLane(x[Math.floor(j / lanes)], j % lanes)),
          belowDiagonal(j, (v) => set(x[v], vector.subtractProduct(x[v], multipliers[v], solved))),
        ]),
        x.map((part, v) => v128.store(target, flushed(real, part), 16 * v)),
        increase(target, stride),
      ]),
    ];
  });
}

function pack(real: Real): WasmFunction {
  return defineFunction("pack", ["to", "from", "stride", "rows", "depth"], (parameters, declare) => {
    const { to, from, stride, rows, depth } = parameters;
    const [k, source, value] = [declare("i32"), declare("i32"), declare("v128")];
    const masks = times(tileVectors, () => declare("v128"));
    return [
      toBytes(real.bytes, to, from, stride),
      repeatWhile(i32.less(0, rows), [
        masks.map((mask, v) => set(mask, rowsBefore(real, v, rows))),
        set(source, from),
        forRange(k, 0, depth, 1, [
          masks.map((mask, v) => [
            set(value, v128.and(v128.load(source, 16 * v), mask)),
            v128.store(to, flushed(real, value), 16 * v),
          ]),
          increase(source, stride),
          increase(to, tileBytes),
        ]),
        increase(from, tileBytes),
        increase(rows, -tileVectors * real.lanes),
      ]),
    ];
  });
}

function subtractProduct(real: Real): WasmFunction {
  const { vector, bytes } = real;
  const names = ["target", "packed", "right", "stride", "rows", "columns", "depth"] as const;
  return defineFunction("subtractProduct", names, (parameters, declare) => {
    const { target, packed, right, stride, rows, columns, depth } = parameters;
    const [row, left, leftEnd, at] = times(4, () => declare("i32"));
    const rightAt = times(tileColumns, () => declare("i32"));
    const a = times(tileVectors, () => declare("v128"));
    const b = declare("v128");
    const sums = times(tileColumns, () => times(tileVectors, () => declare("v128")));

    const tile = (width: number): Code => [
      times(width, (j) => set(rightAt[j], j === 0 ? right : i32.add(rightAt[j - 1], stride))),
      times(width, (j) => sums[j].map((sum) => set(sum, v128.zero))),
      set(leftEnd, i32.add(left, i32.multiply(depth, tileBytes))),
      repeatWhile(i32.below(left, leftEnd), [
        a.map((part, v) => set(part, v128.load(left, 16 * v))),
        times(width, (j) => [
          set(b, vector.loadSplat(rightAt[j])),
          sums[j].map((sum, v) => set(sum, vector.addProduct(sum, a[v], b))),
          increase(rightAt[j], bytes),
        ]),
        increase(left, tileBytes),
      ]),
      set(at, i32.add(target, row)),
      times(width, (j) => [
        sums[j].map((sum, v) => v128.store(at, vector.subtract(v128.load(at, 16 * v), sum), 16 * v)),
        increase(at, stride),
      ]),
    ];
    const strips = (width: number): Code =>
      repeatWhile(i32.less(width - 1, columns), [
        set(left, packed),
        forRange(row, 0, rows, tileBytes, tile(width)),
        [target, right].map((start) => increase(start, i32.multiply(stride, width))),
        increase(columns, -width),
      ]);
    return [toBytes(bytes, target, packed, right, stride, rows), strips(tileColumns), strips(1)];
  });
}
