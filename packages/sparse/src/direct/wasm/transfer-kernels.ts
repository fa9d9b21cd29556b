// Moving numbers into and out of fronts. See `Kernels` for what each function does.
import { type Code, defineFunction, type WasmFunction } from "./emitter.js";
import { forRange, i32, increase, type Real, repeatWhile, set, times, toBytes, v128 } from "./instructions.js";

export function transferKernels(real: Real): WasmFunction[] {
  return [clear(real), extendAdd(real), copySquare(real)];
}

function clear(real: Real): WasmFunction {
  return defineFunction("clear", ["from", "count"], ({ from, count }, declare) => {
    const [at, end] = [declare("i32"), declare("i32")];
    const clearPair = times(2, (v) => v128.store(at, v128.zero, 16 * v));
    return [toBytes(real.bytes, from, count), set(end, i32.add(from, count)), forRange(at, from, end, 32, clearPair)];
  });
}

function extendAdd(real: Real): WasmFunction {
  const { bytes } = real;
  const widest = 4;
  const names = ["front", "stride", "block", "order", "places"] as const;
  return defineFunction("extendAdd", names, (parameters, declare) => {
    const { front, stride, block, order, places } = parameters;
    const [columns, columnPlace, rowPlace, placesEnd, row, from, to] = times(7, () => declare("i32"));
    const targets = times(widest, () => declare("i32"));
    const addEntry = (j: number): Code => [
      set(from, j === 0 ? block : i32.add(from, order)),
      set(to, i32.add(targets[j], row)),
      real.store(to, real.add(real.load(to), real.load(from))),
    ];
    const addColumns = (width: number): Code =>
      repeatWhile(i32.less(width - 1, columns), [
        times(width, (j) => set(targets[j], i32.add(front, i32.multiply(i32.load(columnPlace, 4 * j), stride)))),
        forRange(rowPlace, places, placesEnd, 4, [
          set(row, i32.multiply(i32.load(rowPlace), bytes)),
          times(width, addEntry),
          increase(block, bytes),
        ]),
        increase(block, i32.multiply(order, width - 1)),
        increase(columnPlace, 4 * width),
        increase(columns, -width),
      ]);
    return [
      set(placesEnd, i32.add(places, order)),
      set(columnPlace, places),
      set(columns, order),
      toBytes(4, places, placesEnd, columnPlace),
      toBytes(bytes, front, stride, block, order),
      addColumns(widest),
      addColumns(1),
    ];
  });
}

function copySquare(real: Real): WasmFunction {
  return defineFunction("copySquare", ["to", "from", "stride", "order"], ({ to, from, stride, order }, declare) => {
    const [column, row] = [declare("i32"), declare("i32")];
    return [
      toBytes(real.bytes, to, from, stride, order),
      forRange(column, 0, order, real.bytes, [
        forRange(row, 0, order, 16, v128.store(i32.add(to, row), v128.load(i32.add(from, row)))),
        increase(to, order),
        increase(from, stride),
      ]),
    ];
  });
}
