import type { MshDataRows } from "@arbalest/msh";
import type { OutputField } from "./field.js";
import type { Listing } from "./listing.js";

export interface FieldRows extends MshDataRows {
  /** The mesh's cell, face or node of each row. */
  readonly element: Int32Array;
}

/** A row of components for each listed element where the field has a value. A none-centred field has one row. */
export function fieldRows(listing: Listing, field: OutputField): FieldRows {
  const { tag, element } =
    field.centring === "none"
      ? { tag: Int32Array.of(1), element: Int32Array.of(0) }
      : elementsWithValues(listing.tag, listing[field.centring], field.mask);
  const width = field.components.length;
  const values = new Float64Array(width * tag.length);
  for (const [c, component] of field.components.entries()) if (component) gather(component, element, values, c, width);
  const valueStart = new Int32Array(tag.length + 1);
  for (let row = 0; row <= tag.length; row++) valueStart[row] = row * width;
  return { tag, element, valueStart, values };
}

function elementsWithValues(tags: Int32Array, ids: Int32Array, mask?: Uint8Array) {
  const tag = new Int32Array(ids.length);
  const element = new Int32Array(ids.length);
  let count = 0;
  for (let k = 0; k < ids.length; k++) {
    if (ids[k] < 0 || (mask !== undefined && mask[ids[k]] === 0)) continue;
    tag[count] = tags[k];
    element[count++] = ids[k];
  }
  return { tag: tag.subarray(0, count), element: element.subarray(0, count) };
}

function gather(from: Float64Array, elements: Int32Array, to: Float64Array, offset: number, stride: number): void {
  for (let row = 0; row < elements.length; row++) to[offset + row * stride] = from[elements[row]];
}
