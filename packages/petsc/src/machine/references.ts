// Plain data as text, in which each typed array is only a reference to the machine's shared memory.
import type { Block, MachineMemory } from "./machine-memory.js";

const arrayTypes = { Float64Array, Float32Array, Int32Array, Uint8Array, Int8Array };
type TypeName = keyof typeof arrayTypes;

interface Reference {
  readonly arrayType: TypeName;
  readonly block: Block;
  readonly byteOffset: number;
  readonly length: number;
}

/** Returns the text, and the buffers that it refers to. */
export function writeReferences(data: unknown, memory: MachineMemory): { text: string; buffers: Set<ArrayBufferLike> } {
  const buffers = new Set<ArrayBufferLike>();
  const text = JSON.stringify(data, (key, value: unknown) => {
    if (!ArrayBuffer.isView(value)) return value;
    const arrayType = value.constructor.name as TypeName;
    const block = memory.blockOf(value.buffer);
    if (!block) throw new TypeError(`the array "${key}" is not on shared memory`);
    buffers.add(value.buffer);
    const length = value.byteLength / arrayTypes[arrayType].BYTES_PER_ELEMENT;
    return { arrayType, block, byteOffset: value.byteOffset, length } satisfies Reference;
  });
  return { text, buffers };
}

export function readReferences(text: string, memory: MachineMemory): unknown {
  return JSON.parse(text, (_key, value: unknown) => {
    if (!isReference(value)) return value;
    return new arrayTypes[value.arrayType](memory.bufferOf(value.block), value.byteOffset, value.length);
  });
}

function isReference(value: unknown): value is Reference {
  return typeof value === "object" && value !== null && "arrayType" in value;
}
