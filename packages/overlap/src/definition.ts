import type { Span } from "@arbalest/diagnostics";

/** Some cells or faces, under a name for messages. A mesh group will do, and so will a region. */
export interface NamedSet {
  readonly name: string;
  readonly members: Int32Array;
}

/** Grids that together cover one domain. */
export interface OverlapDefinition {
  /** The cells of each, in rising priority. */
  readonly grids: readonly NamedSet[];
  /** The boundary faces that take their values from another grid. The others are walls, and cut the grids below. */
  readonly interpolate: readonly NamedSet[];
  readonly span?: Span;
}

/** What becomes of a cell. A boundary cell on a wall is `active` if the cell behind it is. */
export const Role = {
  /** In none of the grids. */
  unrelated: 0,
  active: 1,
  /** Interpolated, and next to an active cell. */
  fringe: 2,
  /** Interpolated too, so that wide stencils need not be one-sided. No other cell is interpolated from it. */
  outerFringe: 3,
  hole: 4,
} as const;

/** 1 for each face that a definition lists for interpolation. */
export function listedFaces(faceCount: number, { interpolate }: OverlapDefinition): Uint8Array {
  const isListed = new Uint8Array(faceCount);
  for (const { members } of interpolate) for (const face of members) isListed[face] = 1;
  return isListed;
}
