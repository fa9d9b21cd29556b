import type { Span } from "@arbalest/diagnostics";

/** Elements in file order. One that belongs to several physical groups is listed once for each, under one tag. */
export interface MshElements {
  /** Gmsh's element type number. */
  readonly type: Uint8Array;
  readonly tag: Int32Array;
  /** The tag of the physical group, which has the element's dimension; 0 for none. */
  readonly group: Int32Array;
  /** Element e has the nodes from nodeStart[e] up to nodeStart[e + 1], corners first, in Gmsh's order. */
  readonly nodeStart: Int32Array;
  /** Positions in the node arrays, from 0; not tags. */
  readonly nodes: Int32Array;
}

export interface PhysicalName {
  readonly dimension: number;
  readonly tag: number;
  readonly name: string;
}

/** The nodes, elements and groups of a Gmsh file. */
export interface MshMesh {
  readonly nodeTags: Int32Array;
  /** x, y and z of each node in turn. */
  readonly coordinates: Float64Array;
  readonly elements: MshElements;
  readonly physicalNames: readonly PhysicalName[];
}

/** The nodes of one entity, each paired with its counterpart on the entity that it repeats. */
export interface PeriodicLink {
  readonly dimension: number;
  readonly entity: number;
  readonly masterEntity: number;
  /** The 4 × 4 map from the master to the entity, row by row; empty if the file gives none. */
  readonly affine: readonly number[];
  /** A node's tag, then its master's, for each pair in turn. */
  readonly nodeTagPairs: Int32Array;
}

/** `Data` is arb's section for values that belong to no element. */
export type MshDataKind = "NodeData" | "ElementData" | "ElementNodeData" | "Data";

export interface MshDataRows {
  /** The element or node of each row. */
  readonly tag: Int32Array;
  /**
   * Row r has the values from valueStart[r] up to valueStart[r + 1]: the components, at each node if there are
   * several.
   */
  readonly valueStart: Int32Array;
  readonly values: Float64Array;
}

/** One field at one step. Its rows are parsed only on request. */
export interface MshDataBlock {
  readonly kind: MshDataKind;
  readonly name: string;
  readonly time?: number;
  readonly step: number;
  readonly componentCount: number;
  readRows(): MshDataRows;
  /** Where a row, or without one the block, stands in the file. It takes a pass over the file: use it for errors. */
  locate(row?: number): Span;
}

/** A section that Gmsh does not define, or that says nothing about the mesh. */
export interface MshSection {
  /** Without the dollar sign. */
  readonly name: string;
  /** The bytes between its two marker lines. */
  readonly body: Uint8Array;
}

export interface MshFile extends MshMesh {
  /** `2.2`, `4.0`, `4.1` and so on. */
  readonly version: string;
  readonly binary: boolean;
  readonly periodic: readonly PeriodicLink[];
  readonly data: readonly MshDataBlock[];
  readonly otherSections: readonly MshSection[];
}
