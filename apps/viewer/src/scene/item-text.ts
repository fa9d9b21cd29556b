import type { Item } from "./view-data.js";

const ARRAY_TYPES = { Uint8Array, Int32Array, Float32Array, Float64Array };

/** JSON with typed arrays in base 64. It has no `<`, so a user's text cannot end the script element that holds it. */
export function itemToText(item: Item, toBase64: (array: ArrayBufferView) => string): string {
  const replace = (_: string, value: unknown) =>
    ArrayBuffer.isView(value) ? { arrayType: value.constructor.name, base64: toBase64(value) } : value;
  return JSON.stringify(item, replace).replaceAll("<", "\\u003c");
}

export function itemFromText<T extends Item>(text: string): T {
  return JSON.parse(text, (_, value) => {
    if (!value?.arrayType) return value;
    const binary = atob(value.base64);
    const bytes = new Uint8Array(binary.length);
    for (let k = 0; k < bytes.length; k++) bytes[k] = binary.charCodeAt(k);
    return new ARRAY_TYPES[value.arrayType as keyof typeof ARRAY_TYPES](bytes.buffer);
  });
}
