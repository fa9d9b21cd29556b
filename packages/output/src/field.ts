import type { Centring, Mesh } from "@arbalest/mesh";
import type { Listing } from "./listing.js";

/** A scalar, vector or tensor to be written. */
export interface OutputField {
  readonly name: string;
  readonly centring: Centring | "none";
  /** 1, 3 or 9 arrays, a tensor's by row, each indexed by element of the mesh. One that is missing is written as 0. */
  readonly components: readonly (Float64Array | undefined)[];
  /** 1 for each element where the field has a value. Absent: everywhere. */
  readonly mask?: Uint8Array;
}

/** A named set of elements, which a .msh file lists as a physical group. */
export interface OutputGroup {
  readonly name: string;
  readonly centring: Centring;
  readonly members: Int32Array;
}

/** Nodes are written as A (x + b). */
export interface NodeTransform {
  /** A, nine entries by row. */
  readonly scale: readonly number[];
  readonly translate: readonly number[];
}

/** What every writer takes. */
export interface MeshOutput<Field extends OutputField = OutputField> {
  readonly mesh: Mesh;
  readonly fields?: readonly Field[];
  /** Which elements are written, and under what numbers. Absent: `listElements(mesh)`. */
  readonly listing?: Listing;
  /** Leaves out the elements that do not have this centring. */
  readonly only?: Centring;
  readonly transform?: NodeTransform;
  /** The significant digits of reals in text; without it they read back exactly. */
  readonly digits?: number;
  /** 1 for each cell that VTK readers should not draw. */
  readonly hiddenCells?: Uint8Array;
}

/** One component of a field at a mesh element; `outside` if the element is −1 or the field has no value there. */
export function valueAt(field: OutputField, component: number, element: number, outside = 0): number {
  if (element < 0 || (field.mask !== undefined && field.mask[element] === 0)) return outside;
  const values = field.components[component];
  return values === undefined ? 0 : values[element];
}

/** x, y and z of each node of the listing, as they are to be written. */
export function nodePositions(mesh: Mesh, listing: Listing, transform?: NodeTransform): Float64Array {
  const x = mesh.nodeX.subarray(3 * listing.firstNode, 3 * (listing.firstNode + listing.nodeTags.length));
  return transform ? transformPoints(x, transform) : x;
}

/** A (x + b) for each point. With the identity it is the same array. */
export function transformPoints(x: Float64Array, transform: NodeTransform): Float64Array {
  const { scale, translate } = transform;
  if (scale.every((a, k) => a === (k % 4 === 0 ? 1 : 0)) && translate.every((b) => b === 0)) return x;
  const moved = new Float64Array(x.length);
  for (let at = 0; at < x.length; at += 3) {
    for (let i = 0; i < 3; i++) {
      for (let j = 0; j < 3; j++) moved[at + i] += scale[3 * i + j] * (x[at + j] + translate[j]);
    }
  }
  return moved;
}
