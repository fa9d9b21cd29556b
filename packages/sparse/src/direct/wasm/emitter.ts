// Assembles WebAssembly modules whose functions take 32-bit integers and work in one imported, shared memory.

/** Bytes of WebAssembly, nested as they were put together. An expression is the code that leaves its value. */
export type Code = readonly (number | Code)[];

/** A parameter or local variable. As code, it is the instruction that reads it. */
export type Variable = readonly [opcode: 0x20, index: Code];

const typeCode = { i32: 0x7f, f32: 0x7d, f64: 0x7c, v128: 0x7b } as const;
export type ValueType = keyof typeof typeCode;

export interface WasmFunction {
  readonly name: string;
  readonly signature: Code;
  readonly body: Code;
}

/** The most pages that a memory may have: one short of 4 GiB, so that the end of any array is still an address. */
export const maximumPages = 65535;
export const pageBytes = 65536;

/** LEB128, the variable-length form of all integers in a module. */
export function unsigned(value: number): Code {
  return value < 0x80 ? [value] : [(value & 0x7f) | 0x80, unsigned(value >>> 7)];
}

export function signed(value: number): Code {
  return value >= -0x40 && value < 0x40 ? [value & 0x7f] : [(value & 0x7f) | 0x80, signed(value >> 7)];
}

function flatten(code: Code, bytes: number[] = []): number[] {
  for (let k = 0; k < code.length; k++) {
    const part = code[k];
    if (typeof part === "number") bytes.push(part);
    else flatten(part, bytes);
  }
  return bytes;
}

function list(items: Code): Code {
  return [unsigned(items.length), items];
}

function text(name: string): Code {
  return list(Array.from(name, (letter) => letter.charCodeAt(0)));
}

function withLength(code: Code): Code {
  return list(flatten(code));
}

/** Declares a local variable of the function being defined. */
export type Declare = (type: ValueType) => Variable;

export function defineFunction<const Parameter extends string>(
  name: string,
  parameterNames: readonly Parameter[],
  emit: (parameters: Record<Parameter, Variable>, declare: Declare) => Code,
  result?: ValueType,
): WasmFunction {
  const variable = (index: number): Variable => [0x20, unsigned(index)];
  const parameters = Object.fromEntries(parameterNames.map((parameter, index) => [parameter, variable(index)]));
  const locals: Code[] = [];
  const code = emit(parameters as Record<Parameter, Variable>, (type) => {
    locals.push([1, typeCode[type]]);
    return variable(parameterNames.length + locals.length - 1);
  });
  const signature = [0x60, list(parameterNames.map(() => typeCode.i32)), list(result ? [typeCode[result]] : [])];
  return { name, signature, body: [list(locals), code, 0x0b] };
}

const section = { type: 1, import: 2, function: 3, export: 7, code: 10 } as const;
const magicAndVersion = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];

/** A module that exports every function by name, and imports its memory as `env.memory`. */
export function assembleModule(functions: readonly WasmFunction[]): Uint8Array<ArrayBuffer> {
  const sharedMemory = [0x02, 0x03, unsigned(1), unsigned(maximumPages)];
  const sections: [number, Code][] = [
    [section.type, functions.map(({ signature }) => signature)],
    [section.import, [[text("env"), text("memory"), sharedMemory]]],
    [section.function, functions.map((_, index) => unsigned(index))],
    [section.export, functions.map(({ name }, index) => [text(name), 0x00, unsigned(index)])],
    [section.code, functions.map(({ body }) => withLength(body))],
  ];
  return new Uint8Array(flatten([magicAndVersion, sections.map(([id, items]) => [id, withLength(list(items))])]));
}
