import type { Stencil } from "@arbalest/mesh";
import { sharedUint8 } from "@arbalest/threads";

/** Some elements of one centring: a mask that is never changed, or all of them. */
export type ElementSet = Uint8Array | "all";

export function contains(set: ElementSet, part: ElementSet): boolean {
  if (set === "all" || set === part) return true;
  if (part === "all") return false;
  for (let element = 0; element < part.length; element++) if (part[element] > set[element]) return false;
  return true;
}

export function unite(a: ElementSet, b: ElementSet): ElementSet {
  if (a === "all" || b === "all") return "all";
  const both = sharedUint8(a.length);
  for (let element = 0; element < a.length; element++) both[element] = a[element] | b[element];
  return both;
}

/** The elements, out of `count`, that a map leads to from a set. */
export function mapImage(set: Uint8Array, map: Int32Array, count: number): Uint8Array {
  const image = sharedUint8(count);
  for (let element = 0; element < set.length; element++) if (set[element] && map[element] >= 0) image[map[element]] = 1;
  return image;
}

/** The elements, out of `count`, that a set's rows of a stencil hold. */
export function stencilImage(set: Uint8Array, { rowStart, index }: Stencil, count: number): Uint8Array {
  const image = sharedUint8(count);
  for (let row = 0; row < set.length; row++) {
    if (set[row]) for (let k = rowStart[row]; k < rowStart[row + 1]; k++) image[index[k]] = 1;
  }
  return image;
}
