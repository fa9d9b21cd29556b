// Copying the factors out of a front, into the layout of factor-layout.ts.
import { groupWidth } from "../factor-layout.js";
import { type Code, type Declare, defineFunction, type Variable, type WasmFunction } from "./emitter.js";
import { copy, forRange, i32, increase, type Real, repeatWhile, set, times, toBytes } from "./instructions.js";

const parameterNames = ["to", "front", "stride", "order", "pivots"] as const;
type Parameters = Record<(typeof parameterNames)[number], Variable>;

export function storageKernels({ bytes }: Real): WasmFunction[] {
  return [
    defineFunction("storeLower", parameterNames, (parameters, declare) => storeLower(bytes, parameters, declare)),
    defineFunction("storeUpper", parameterNames, (parameters, declare) => storeUpper(bytes, parameters, declare)),
  ];
}

function storeLower(bytes: number, { to, front, stride, order, pivots }: Parameters, declare: Declare): Code {
  const [first, row] = [declare("i32"), declare("i32")];
  const columns = times(groupWidth, () => declare("i32"));
  const append = (column: Variable, at: Code, offset: number, length: number): Code => [
    copy(to, 0, i32.add(column, at), offset, length),
    increase(to, length),
  ];
  const groups = (width: number): Code =>
    repeatWhile(i32.less(width - 1, pivots), [
      times(width, (k) => [set(columns[k], front), increase(front, stride)]),
      times(width, (i) => times(i, (k) => append(columns[k], first, i * bytes, bytes))),
      increase(first, width * bytes),
      forRange(
        row,
        first,
        order,
        2 * bytes,
        times(width, (k) => append(columns[k], row, 0, 2 * bytes)),
      ),
      increase(pivots, -width),
    ]);
  return [toBytes(bytes, to, front, stride, order), groups(groupWidth), groups(1)];
}

function storeUpper(bytes: number, { to, front, stride, order, pivots }: Parameters, declare: Declare): Code {
  const [top, column, from] = times(3, () => declare("i32"));
  const append = (source: Code, offset: number, length: number): Code => [
    copy(to, 0, source, offset, length),
    increase(to, length),
  ];
  const inColumn = (j: Code): Code => i32.add(top, i32.multiply(j, stride));
  const triangleRow = (k: number, width: number): Code =>
    times(width - k, (fromRight) => append(inColumn(i32.add(pivots, width - 1 - fromRight)), k * bytes, bytes));
  const groups = (width: number): Code =>
    repeatWhile(i32.less(width - 1, pivots), [
      increase(pivots, -width),
      set(top, i32.add(front, i32.multiply(pivots, bytes))),
      set(from, inColumn(i32.add(pivots, width))),
      forRange(column, i32.add(pivots, width), order, 1, append(from, 0, width * bytes), increase(from, stride)),
      times(width, (fromBottom) => triangleRow(width - 1 - fromBottom, width)),
    ]);
  return [toBytes(bytes, to, front, stride), groups(groupWidth), groups(1)];
}
