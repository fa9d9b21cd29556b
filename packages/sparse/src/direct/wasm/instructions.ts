// The WebAssembly instructions that the kernels use, as functions from operands to code.
import { type Code, signed, unsigned, type Variable } from "./emitter.js";

export type Precision = "double" | "single";

/** An integer expression, or a constant. */
export type Integer = Code | number;

function integer(value: Integer): Code {
  return typeof value === "number" ? [0x41, signed(value)] : value;
}

const simd = (opcode: number): Code => [0xfd, unsigned(opcode)];
const unary = (opcode: Code) => (a: Code) => [a, opcode] as Code;
const binary = (opcode: Code) => (a: Integer, b: Integer) => [integer(a), integer(b), opcode] as Code;

function loader(opcode: Code): (address: Code, offset?: number) => Code {
  return (address, offset = 0) => [address, opcode, 0, unsigned(offset)];
}

function storer(opcode: Code): (address: Code, value: Code, offset?: number) => Code {
  return (address, value, offset = 0) => [address, value, opcode, 0, unsigned(offset)];
}

export const i32 = {
  load: loader([0x28]),
  add: binary([0x6a]),
  subtract: binary([0x6b]),
  multiply: binary([0x6c]),

  less: binary([0x48]),
  /** Compares addresses, which have no sign. */
  below: binary([0x49]),
};

export const v128 = {
  load: loader(simd(0)),
  store: storer(simd(11)),
  and: binary(simd(78)),
  andNot: binary(simd(79)),
  zero: [simd(12), new Array<number>(16).fill(0)] as Code,
};

/** Copies 4, 8 or a multiple of 16 bytes. */
export function copy(to: Code, toOffset: number, from: Code, fromOffset: number, bytes: number): Code {
  if (bytes === 4) return storer([0x36])(to, i32.load(from, fromOffset), toOffset);
  if (bytes === 8) return storer([0x37])(to, loader([0x29])(from, fromOffset), toOffset);
  return times(bytes / 16, (v) => v128.store(to, v128.load(from, fromOffset + 16 * v), toOffset + 16 * v));
}

export function set(variable: Variable, value: Integer): Code {
  return [integer(value), 0x21, variable[1]];
}

export function increase(variable: Variable, step: Integer): Code {
  return set(variable, i32.add(variable, step));
}

/** Turns counts of array elements into counts of bytes. */
export function toBytes(bytes: number, ...variables: Variable[]): Code {
  return variables.map((variable) => set(variable, i32.multiply(variable, bytes)));
}

export function repeatWhile(condition: Code, ...body: Code[]): Code {
  const [ifBlock, loopBlock, noResult, branchIf, end] = [0x04, 0x03, 0x40, 0x0d, 0x0b];
  return [condition, ifBlock, noResult, loopBlock, noResult, body, condition, branchIf, 0, end, end];
}

/** for (counter = from; counter < to; counter += step), over numbers without sign. */
export function forRange(counter: Variable, from: Integer, to: Integer, step: Integer, ...body: Code[]): Code {
  return [set(counter, from), repeatWhile(i32.below(counter, to), body, increase(counter, step))];
}

/** Unrolls: one item for each of 0 … count − 1. */
export function times<Item>(count: number, item: (index: number) => Item): Item[] {
  return Array.from({ length: count }, (_, index) => item(index));
}

/** Scalar and vector arithmetic in one precision. */
export type Real = ReturnType<typeof realInstructions>;

/** `fused` selects the multiply-add of relaxed SIMD. */
export function realInstructions(precision: Precision, fused: boolean) {
  const pick = <Choice>(single: Choice, double: Choice): Choice => (precision === "single" ? single : double);
  const bytes = pick(4, 8);
  const encode = (values: number[]): Code => [
    ...new Uint8Array((bytes === 4 ? new Float32Array(values) : new Float64Array(values)).buffer),
  ];
  const add = binary(simd(pick(228, 240)));
  const subtract = binary(simd(pick(229, 241)));
  const multiply = binary(simd(pick(230, 242)));
  return {
    type: pick("f32", "f64") as "f32" | "f64",
    bytes,
    lanes: 16 / bytes,
    constant: (value: number): Code => [pick(0x43, 0x44), encode([value])],
    fromInteger: unary([pick(0xb2, 0xb7)]),
    toDouble: unary(pick([0xbb], [])),
    load: loader([pick(0x2a, 0x2b)]),
    store: storer([pick(0x38, 0x39)]),
    add: binary([pick(0x92, 0xa0)]),
    subtract: binary([pick(0x93, 0xa1)]),
    multiply: binary([pick(0x94, 0xa2)]),
    divide: binary([pick(0x95, 0xa3)]),
    max: binary([pick(0x97, 0xa5)]),
    vector: {
      constant: (values: number[]): Code => [simd(12), encode(values)],
      splat: unary(simd(pick(19, 20))),
      loadSplat: loader(simd(pick(9, 10))),
      /** Loads two numbers as a vector of doubles. */
      loadAsDoubles: (address: Code, offset = 0): Code =>
        pick([loader(simd(93))(address, offset), simd(95)], v128.load(address, offset)),
      lane: (a: Code, lane: number): Code => [a, simd(pick(31, 33)), lane],
      splatLane: (a: Variable, lane: number): Code => [a, a, simd(13), times(16, (k) => lane * bytes + (k % bytes))],
      abs: unary(simd(pick(224, 236))),
      max: binary(simd(pick(235, 247))),
      less: binary(simd(pick(67, 73))),
      add,
      subtract,
      multiply,
      /** c + a b */
      addProduct: (c: Code, a: Code, b: Code): Code =>
        fused ? [a, b, c, simd(pick(0x105, 0x107))] : add(c, multiply(a, b)),
      /** c − a b */
      subtractProduct: (c: Code, a: Code, b: Code): Code =>
        fused ? [a, b, c, simd(pick(0x106, 0x108))] : subtract(c, multiply(a, b)),
    },
  };
}
