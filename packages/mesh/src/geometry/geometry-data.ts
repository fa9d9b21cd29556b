import type { Mesh } from "../mesh.js";

/** What the threads that measure a mesh share. */
export interface GeometryData extends Omit<Mesh, "groups" | "parts"> {
  readonly faceWarp: Uint8Array;
  /** What is wrong with each domain cell, if anything. */
  readonly cellFault: Uint8Array;
}

/** The faces of general polyhedra are `spanned`: however warped, each counts as flat, with a centre that suits that. */
export const Warp = { flat: 0, spanned: 1, slight: 2, marked: 3 } as const;

export const Fault = { none: 0, noVolume: 1, insideOut: 2, overlapping: 3 } as const;
