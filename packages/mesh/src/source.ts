import type { Span, Warn } from "@arbalest/diagnostics";
import type { MshMesh } from "@arbalest/msh";
import type { ThreadPool } from "@arbalest/threads";
import type { Centring, Stencil } from "./mesh.js";

/** Nodes are read as A x + b. */
export interface Transform {
  /** A, by rows: nine numbers. */
  readonly matrix: readonly number[];
  /** b: three numbers. */
  readonly shift: readonly number[];
}

interface SourceBase {
  /** The file or grid, for messages. */
  readonly name: string;
  /** The statement that asked for it. */
  readonly span?: Span;
  readonly transform?: Transform;
}

/** The circle in the xy plane of which a physical group's lines are chords, before any transform. */
export interface Circle {
  /** The group's physical tag. */
  readonly group: number;
  readonly x: number;
  readonly y: number;
  readonly radius: number;
}

/** Points of the true boundary, each halfway between two nodes: along an edge, or across a quadrangle. */
export interface Midpoints {
  /** Two for each point, as positions in the source's node arrays. */
  readonly nodes: Int32Array;
  /** x, y and z of each point in turn, before any transform. */
  readonly position: Float64Array;
  /** The weight of the conic through each: the cosine of half an arc's angle, or 1 for a parabola. */
  readonly weight: Float64Array;
}

/** Gmsh elements, from a file or from `gridSource`. */
export interface ElementSource extends SourceBase {
  readonly msh: MshMesh;
  readonly circles?: readonly Circle[];
  readonly midpoints?: Midpoints;
}

export interface PolyhedralGroup {
  /** With or without angle brackets. */
  readonly name: string;
  readonly centring: Centring;
  readonly members: Int32Array;
}

/** Cells of any shape, given by their faces. In two dimensions the faces are edges, and in one they are points. */
export interface Polyhedra {
  readonly dimension: 1 | 2 | 3;
  /** x, y and z of each node in turn. */
  readonly coordinates: Float64Array;
  /** Wound anticlockwise as seen from outside the owner. The edges of a polygon may point either way. */
  readonly faceNodes: Stencil;
  readonly owner: Int32Array;
  /** The cell on the other side of each face; −1 on a boundary. */
  readonly neighbour: Int32Array;
  readonly groups: readonly PolyhedralGroup[];
}

export interface PolyhedralSource extends SourceBase {
  readonly polyhedra: Polyhedra;
}

export type MeshSource = ElementSource | PolyhedralSource;

/** How the input wants the elements of a group to be read. */
export interface CentringDemand {
  readonly centring: Centring;
  /** A `location` replaces the group, so it says nothing about the group's elements. */
  readonly reason: "declaration" | "use" | "location";
  readonly span?: Span;
}

/** One GLUE_FACES statement. */
export interface GlueRequest {
  /** Face groups, with their angle brackets. A mirror may name just one. */
  readonly first: string;
  readonly second?: string;
  /** Whether the groups are brought together before faces are paired. True unless given. */
  readonly translate?: boolean;
  /** The direction of a mirror, 1 to 3; absent or 0 for none. */
  readonly reflect?: number;
  readonly span?: Span;
}

export interface MeshOptions {
  /** By group name, with angle brackets. Other groups are read according to their dimension. */
  readonly centrings?: ReadonlyMap<string, CentringDemand>;
  readonly glue?: readonly GlueRequest[];
  /** Puts boundary centres and normals on the true shape, where a grid or higher-order elements give one. */
  readonly curved?: boolean;
  readonly warn?: Warn;
  readonly pool?: ThreadPool;
}
