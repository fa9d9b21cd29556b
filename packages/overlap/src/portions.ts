import { boundingBoxes, elementCount, isBoundaryFace, type Mesh } from "@arbalest/mesh";
import { sharedFloat64, sharedUint8 } from "@arbalest/threads";
import { measureOf, type Piece, type PointVisitor, simplicesOf, split, visitSimplex } from "./convex-piece.js";
import type { Cover } from "./cut-holes.js";
import { Role } from "./definition.js";
import { cornersOf, type FlatFace } from "./flat-face.js";
import type { Grid } from "./grid.js";
import { bounds, mean, norm, subtract, type Vector, vectorAt } from "./vectors.js";

export interface CoveredGrids {
  readonly grids: readonly Grid[];
  readonly cover: Cover;
}

type Box = readonly [Float64Array, Float64Array];

/** What an integral counts of each cell, or of each face. Every place belongs to the highest grid that covers it. */
export class Portions {
  /** The fraction of each element that is counted. */
  readonly shares: Float64Array;
  /** 1 for each artificial boundary face. Even if it is curved, it divides the grids as a flat face. */
  readonly flatFaces: Uint8Array;
  /** The counted parts of the elements that an artificial boundary crosses. */
  private readonly pieces = new Map<number, readonly Piece[]>();

  constructor(
    private readonly mesh: Mesh,
    centring: "cell" | "face",
    assemblies: readonly CoveredGrids[],
    private readonly role: Uint8Array,
  ) {
    this.shares = sharedFloat64(elementCount(mesh, centring)).fill(1);
    this.flatFaces = sharedUint8(mesh.faceCount);
    for (const { grids, cover } of assemblies) {
      for (const [rank, grid] of grids.entries()) {
        this.leaveOutSurroundings(grid, centring);
        if (centring === "cell") this.divideCells(grid, grids.slice(rank + 1), cover);
        else this.divideFaces(grid, grids.slice(rank + 1), cover);
      }
    }
  }

  /** For an element that is counted in part, visits the points of a quadrature rule for that part, and returns true. */
  forEachPoint(element: number, visit: PointVisitor): boolean {
    const pieces = this.pieces.get(element);
    for (const simplex of pieces?.flatMap(simplicesOf) ?? []) visitSimplex(simplex, visit);
    return pieces !== undefined;
  }

  /** The rim is another grid's to count, but for its artificial faces, which no other grid has. */
  private leaveOutSurroundings({ surrounding, isArtificial }: Grid, centring: "cell" | "face"): void {
    const { mesh, role, shares } = this;
    const { rowStart, index } = mesh.cellFaces;
    for (const cell of surrounding) {
      if (centring === "cell") shares[cell] = 0;
      for (let k = rowStart[cell]; k < rowStart[cell + 1]; k++) {
        const face = index[k];
        this.flatFaces[face] = isArtificial[face];
        const isCounted = role[cell] === Role.active || (isArtificial[face] && role[cell] !== Role.hole);
        if (centring === "face" && !isCounted) shares[face] = 0;
      }
    }
  }

  private divideCells({ cells }: Grid, higher: readonly Grid[], { above }: Cover): void {
    if (higher.length === 0) return;
    const { mesh, role } = this;
    const isCovered = (point: Vector): boolean => higher.some((grid) => grid.locate(...point) >= 0);
    const boxes = boundingBoxes(mesh.nodeX, mesh.cellNodes, cells);
    const box: Box = [new Float64Array(3), new Float64Array(3)];
    for (let place = 0; place < cells.length; place++) {
      const cell = cells[place];
      if (role[cell] === Role.hole || above[cell] >= 0) this.shares[cell] = 0;
      if (role[cell] === Role.hole) continue;
      for (let k = 0; k < 6; k++) box[k < 3 ? 0 : 1][k % 3] = boxes[6 * place + k];
      const edges = artificialFacesNear(higher, box);
      if (edges.length === 0) continue;
      const whole = cellPiece(mesh, cell);
      this.keepUncovered(cell, divide(whole, edges, toleranceOf(whole)), isCovered);
    }
  }

  /** This matters where two grids follow one wall. An artificial boundary that is in use counts whole. */
  private divideFaces({ mask, isArtificial }: Grid, higher: readonly Grid[], { above }: Cover): void {
    const { mesh, role } = this;
    const isCovered = (point: Vector): boolean => higher.some((grid) => grid.locateNearWall(point) >= 0);
    for (let face = 0; face < mesh.faceCount; face++) {
      const down = mesh.faceDown[face];
      const up = mesh.faceUp[face];
      if (!mask[down]) continue;
      if (role[down] === Role.hole || role[up] === Role.hole) this.shares[face] = 0;
      const isClear = !isBoundaryFace(mesh, face) && above[down] < 0 && above[up] < 0;
      if (this.shares[face] === 0 || isClear || higher.length === 0 || isArtificial[face]) continue;
      const corners = cornersOf(mesh, mesh.faceNodes, face);
      const whole = { dimension: mesh.cellDimension[down] - 1, loops: [corners] };
      // The higher grid's version of a curved wall may lie a little inside this one.
      const inward = subtract(vectorAt(mesh.cellX, down), mean(corners));
      const edges = artificialFacesNear(higher, bounds([...corners, vectorAt(mesh.cellX, down)]));
      this.keepUncovered(face, divide(whole, edges, toleranceOf(whole), norm(inward)), isCovered);
    }
  }

  private keepUncovered(element: number, parts: readonly Piece[], isCovered: (point: Vector) => boolean): void {
    const kept = parts.filter(({ loops }) => !isCovered(mean(loops.flat())));
    const total = (pieces: readonly Piece[]): number => pieces.reduce((sum, piece) => sum + measureOf(piece), 0);
    const isPartial = kept.length > 0 && kept.length < parts.length;
    this.shares[element] = isPartial ? total(kept) / total(parts) : Math.sign(kept.length);
    if (isPartial) this.pieces.set(element, kept);
  }
}

function artificialFacesNear(grids: readonly Grid[], [low, high]: Box): FlatFace[] {
  return grids.flatMap((grid) => grid.outlineNear(low, high)).filter((face) => !face.isPhysical);
}

function cellPiece(mesh: Mesh, cell: number): Piece {
  const { rowStart, index } = mesh.cellFaces;
  const dimension = mesh.cellDimension[cell];
  if (dimension < 3) return { dimension, loops: [cornersOf(mesh, mesh.cellNodes, cell)] };
  const faces = Array.from(index.subarray(rowStart[cell], rowStart[cell + 1]));
  return { dimension, loops: faces.map((face) => cornersOf(mesh, mesh.faceNodes, face)) };
}

function toleranceOf({ loops }: Piece): number {
  return 1e-9 * norm(subtract(loops[0][0], mean(loops.flat())));
}

/**
 * Splits a piece along the planes of the faces that may cross it, so that each part is wholly covered or wholly not.
 * @param reach how near to a part's bounding box a face must come to split it
 */
function divide(piece: Piece, faces: readonly FlatFace[], tolerance: number, reach = tolerance): Piece[] {
  const [low, high] = bounds(piece.loops.flat());
  const near = faces.filter(({ box }) =>
    [0, 1, 2].every((axis) => low[axis] <= box[1][axis] + reach && box[0][axis] <= high[axis] + reach),
  );
  for (const [k, face] of near.entries()) {
    const parts = split(piece, face, tolerance);
    if (parts) return parts.flatMap((part) => divide(part, near.slice(k + 1), tolerance, reach));
  }
  return [piece];
}
