import type { Span } from "@arbalest/diagnostics";
import { sharedUint8 } from "@arbalest/threads";

export type Centring = "cell" | "face" | "node";

/** A list of elements for each element: row r is index[rowStart[r]] up to index[rowStart[r + 1]]. */
export interface Stencil {
  readonly rowStart: Int32Array;
  readonly index: Int32Array;
  readonly weight?: Float64Array;
  /** x, y and z of each entry relative to the row's own element, measured through any glue. */
  readonly offset?: Float64Array;
  /** Bit d − 1 is set where the entry is an image mirrored in direction d. Absent on a mesh with no mirror. */
  readonly mirror?: Uint8Array;
}

/** A physical group, patch or zone. Groups of one name from several parts are merged. */
export interface MeshGroup {
  /** With its angle brackets: `<inlet>`. */
  readonly name: string;
  readonly centring: Centring;
  readonly dimension: number;
  /** In the order first listed. */
  readonly members: Int32Array;
}

/** What one file or grid contributed. Its nodes, domain cells and faces are consecutive. */
export interface MeshPart {
  readonly name: string;
  /** The statement that asked for it. */
  readonly span?: Span;
  readonly dimension: number;
  readonly firstNode: number;
  readonly nodeCount: number;
  readonly firstCell: number;
  readonly domainCellCount: number;
  readonly firstFace: number;
  readonly faceCount: number;
  /** For a part read from Gmsh elements: what each listed element and node became, or −1. */
  readonly origin?: {
    /** A boundary face's element also gives its boundary cell. */
    readonly elementCell: Int32Array;
    readonly elementFace: Int32Array;
    readonly elementNode: Int32Array;
    readonly node: Int32Array;
  };
}

/** How far the true boundary stands off the flat boundary faces. Row r belongs to boundary cell r, counted from 0. */
export interface CurvedBoundary {
  /** A curved face has a bulge at the middle of each edge, and a quadrangle one more at its centre. */
  readonly rowStart: Int32Array;
  readonly bulge: Float64Array;
  /** The same in axes that move, turn and grow with the face. */
  readonly localBulge: Float64Array;
  /** For each edge, the weight of its conic: the cosine of half an arc's angle, or 1 for a parabola. */
  readonly weight: Float64Array;
}

/**
 * A finite-volume mesh in flat arrays on shared memory. Elements count from 0, and vectors take three numbers each.
 * The domain cells come first, then one boundary cell of no volume on each boundary face.
 */
export interface Mesh {
  /** The highest dimension of any domain cell; 0 for an empty mesh. */
  readonly dimension: number;
  readonly cellCount: number;
  readonly domainCellCount: number;
  readonly faceCount: number;
  readonly nodeCount: number;

  readonly nodeX: Float64Array;

  /** Gmsh's number for the first-order element type (15 for a point); 0 for any other polygon or polyhedron. */
  readonly cellType: Uint8Array;
  /** A boundary cell has one dimension less than its domain. */
  readonly cellDimension: Uint8Array;
  /** A polygon's nodes go round it, and its face k joins its nodes k and k + 1. */
  readonly cellNodes: Stencil;
  readonly cellFaces: Stencil;
  readonly cellX: Float64Array;
  readonly cellVolume: Float64Array;
  /**
   * Which way each domain cell was wound when the mesh was built, so that it is noticed if it turns inside out. A solid
   * has 1 or −1. A line along axis k, or a polygon normal to it, has k or −k; any other has 0.
   */
  readonly cellSense: Int8Array;

  /** In the order in which the down cell goes round the face. */
  readonly faceNodes: Stencil;
  /** The normal points from the down cell to the up cell. On a boundary the up cell is the boundary cell. */
  readonly faceDown: Int32Array;
  readonly faceUp: Int32Array;
  readonly faceX: Float64Array;
  readonly faceArea: Float64Array;
  readonly faceNormal: Float64Array;

  /** Absent when no face is glued. */
  readonly glue?: {
    /** The face's partner, which on a mirror is itself; −1 if it is not glued. */
    readonly partner: Int32Array;
    /** The mirror's direction, 1 to 3; 0 on any other face. */
    readonly reflect: Uint8Array;
  };

  /** With this, boundary centres and normals are the true ones. Areas and volumes stay those of flat faces. */
  readonly curvedBoundary?: CurvedBoundary;

  readonly groups: readonly MeshGroup[];
  readonly parts: readonly MeshPart[];
}

export function elementCount(mesh: Mesh, centring: Centring): number {
  return centring === "cell" ? mesh.cellCount : centring === "face" ? mesh.faceCount : mesh.nodeCount;
}

/** x, y and z of the centre of each element in turn. */
export function elementCentres(mesh: Mesh, centring: Centring): Float64Array {
  return centring === "cell" ? mesh.cellX : centring === "face" ? mesh.faceX : mesh.nodeX;
}

/** True for a face that has a boundary cell. A glued face has none. */
export function isBoundaryFace(mesh: Mesh, face: number): boolean {
  return mesh.faceUp[face] >= mesh.domainCellCount;
}

/** The domain cell behind a boundary cell. A domain cell is its own owner. */
export function ownerCell(mesh: Mesh, cell: number): number {
  if (cell < mesh.domainCellCount) return cell;
  return mesh.faceDown[mesh.cellFaces.index[mesh.cellFaces.rowStart[cell]]];
}

/** 1 for each node of a boundary face, else 0. */
export function boundaryNodeMask(mesh: Mesh): Uint8Array {
  const { rowStart, index } = mesh.cellNodes;
  const mask = sharedUint8(mesh.nodeCount);
  for (let k = rowStart[mesh.domainCellCount]; k < rowStart[mesh.cellCount]; k++) mask[index[k]] = 1;
  return mask;
}

/** A position for a message: `(0.25, 0.5, 0)`. */
export function describePoint(point: ArrayLike<number>): string {
  return `(${Array.from(point, (x) => Number(x.toPrecision(6))).join(", ")})`;
}

/** An element for a message: `cell 17 at (0.25, 0.5, 0)`, numbered from 1 as users see it. */
export function describeElement(mesh: Mesh, centring: Centring, element: number): string {
  const centre = elementCentres(mesh, centring).subarray(3 * element, 3 * element + 3);
  const kind = centring === "cell" && element >= mesh.domainCellCount ? "boundary cell" : centring;
  return `${kind} ${element + 1} at ${describePoint(centre)}`;
}
