import type { ThreadPool } from "@arbalest/threads";
import type { RowRequest, RowWriter } from "./row-builder.js";

export interface StencilSettings {
  readonly pool?: ThreadPool;
  /** Nonzero for cells that no stencil may read. A centre at such a cell gets an empty row. */
  readonly holes?: Uint8Array;
}

export interface NamedRequest<Name extends string> extends RowRequest {
  readonly name: Name;
}

export const noOffset = new Float64Array(3);

/**
 * Among holes a centre with too few neighbours may never be used, so instead of an error
 * it gets a row that gives NaN.
 */
export function writeUndefined(writer: RowWriter, element: number): void {
  if (writer.wanted) writer.add(element, Number.NaN, 0, noOffset, 0);
}
