import { BoxTree, boundingBoxes, createCellLocator, isBoundaryFace, type Mesh } from "@arbalest/mesh";
import type { NamedSet } from "./definition.js";
import { FlatFace } from "./flat-face.js";
import { bounds, type Vector, vectorAt } from "./vectors.js";

/** How far beyond a wall a point may lie, relative to a face's radius. Two grids draw a curved wall differently. */
const wallSlack = 0.2;

export function cellAcross({ faceDown, faceUp }: Mesh, face: number, cell: number): number {
  return faceDown[face] === cell ? faceUp[face] : faceDown[face];
}

/**
 * One of the grids, where it is now.
 *
 * Its rim, the cells on its artificial boundaries, is left out if there is room. A second-order scheme misplaces a
 * boundary value by O(h²), and an overlap that is only O(h) wide would magnify that to O(h). With the rim interpolated,
 * the active cells see no boundary there.
 */
export class Grid {
  readonly name: string;
  /** The domain cells inside the rim, as a list and as marks. */
  readonly cells: Int32Array;
  readonly mask: Uint8Array;
  /** The other cells: those of the rim, then all boundary cells. */
  readonly surrounding: Int32Array;
  /** 1 for each face that is listed for interpolation, or that separates `cells` from the rim. */
  readonly isArtificial: Uint8Array;
  private readonly outline: FlatFace[] = [];
  private readonly outlineTree: BoxTree;
  private locator?: (x: number, y: number, z: number) => number;

  /** @param isListed 1 for each face of the mesh that is listed for interpolation */
  constructor(
    private readonly mesh: Mesh,
    { name, members }: NamedSet,
    isListed: Uint8Array,
    hasRim: boolean,
  ) {
    const { rowStart, index } = mesh.cellFaces;
    const whole = members.filter((cell) => cell < mesh.domainCellCount);
    const isRim = new Uint8Array(mesh.cellCount);
    const boundaryCells: number[] = [];
    for (const cell of whole) {
      for (let k = rowStart[cell]; k < rowStart[cell + 1]; k++) {
        if (isBoundaryFace(mesh, index[k])) boundaryCells.push(mesh.faceUp[index[k]]);
        if (hasRim && isListed[index[k]]) isRim[cell] = 1;
      }
    }
    this.name = name;
    this.cells = whole.filter((cell) => !isRim[cell]);
    this.surrounding = Int32Array.from([...whole.filter((cell) => isRim[cell]), ...boundaryCells]);
    this.mask = new Uint8Array(mesh.cellCount);
    for (const cell of this.cells) this.mask[cell] = 1;
    this.isArtificial = new Uint8Array(isListed);
    this.outlineTree = this.traceOutline(isRim);
  }

  /** Whether a domain or boundary cell is one of this grid's. */
  owns(cell: number): boolean {
    return this.mask[cell] === 1 || this.surrounding.includes(cell);
  }

  private traceOutline(isRim: Uint8Array): BoxTree {
    const { mesh, mask, isArtificial } = this;
    const { rowStart, index } = mesh.cellFaces;
    const faces: number[] = [];
    for (const cell of this.cells) {
      for (let k = rowStart[cell]; k < rowStart[cell + 1]; k++) {
        const other = cellAcross(mesh, index[k], cell);
        if (mask[other]) continue;
        isArtificial[index[k]] |= isRim[other];
        faces.push(index[k]);
        this.outline.push(new FlatFace(mesh, index[k], cell, !isArtificial[index[k]]));
      }
    }
    const boxes = boundingBoxes(mesh.nodeX, mesh.faceNodes, Int32Array.from(faces));
    for (const [place, { radius, isPhysical }] of this.outline.entries()) {
      const margin = (isPhysical ? wallSlack : 1e-9) * radius;
      for (let k = 0; k < 6; k++) boxes[6 * place + k] += k < 3 ? -margin : margin;
    }
    return new BoxTree(boxes);
  }

  /** The cell that contains a point, or −1. */
  locate(x: number, y: number, z: number): number {
    this.locator ??= createCellLocator(this.mesh, this.cells);
    return this.locator(x, y, z);
  }

  /** The same, but a point that is just beyond a wall belongs to the cell at the wall. */
  locateNearWall(point: Vector): number {
    const cell = this.locate(...point);
    if (cell >= 0) return cell;
    const wall = this.outlineNear(...bounds([point])).find((face) => {
      const height = face.heightOf(point);
      return face.isPhysical && height >= 0 && height <= wallSlack * face.radius && face.isUnder(point, height);
    });
    return wall ? wall.cell : -1;
  }

  /** The faces of the outline that may meet a box. */
  outlineNear(low: Float64Array, high: Float64Array): FlatFace[] {
    const near: FlatFace[] = [];
    this.outlineTree.forEachMeeting(low, high, (place) => near.push(this.outline[place]));
    return near;
  }

  /**
   * Whether a point of a cell is at least a quarter of that cell away from any artificial boundary. Nearer than that,
   * it would only be given back the values that its own grid supplies there.
   */
  isDeepIn(cell: number, x: number, y: number, z: number): boolean {
    const { cellFaces, cellX } = this.mesh;
    for (let k = cellFaces.rowStart[cell]; k < cellFaces.rowStart[cell + 1]; k++) {
      if (!this.isArtificial[cellFaces.index[k]]) continue;
      const face = new FlatFace(this.mesh, cellFaces.index[k], cell, false);
      if (face.heightOf([x, y, z]) > 0.49 * face.heightOf(vectorAt(cellX, cell))) return false;
    }
    return true;
  }
}

/** Whether any cell across a face is marked. */
export function touchesMarked(mesh: Mesh, cell: number, marks: Uint8Array): boolean {
  const { rowStart, index } = mesh.cellFaces;
  for (let k = rowStart[cell]; k < rowStart[cell + 1]; k++) if (marks[cellAcross(mesh, index[k], cell)]) return true;
  return false;
}
