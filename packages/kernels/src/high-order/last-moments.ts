import type { Mesh } from "@arbalest/mesh";
import { dot } from "../common/axes.js";
import { areClose } from "./recent-vectors.js";
import type { TaylorFit } from "./taylor-fit.js";

/** The moments of the cell that was integrated last. On a grid the next one has the same corners in its own frame. */
export class LastMoments {
  /** The corners of each face of that cell in turn, then the degree of the moments. */
  private shape = new Float64Array(0);
  private volume = 0;
  private moments = new Float64Array(0);

  constructor(private readonly mesh: Mesh) {}

  /** Fills in the moments and returns true if the cell is like the last. If not, `remember` must follow. */
  recall(cell: number, fit: TaylorFit, moments: Float64Array): boolean {
    const shape = this.shapeOf(cell, fit);
    const volume = this.mesh.cellVolume[cell];
    if (!areClose(shape, this.shape)) {
      this.shape = shape;
      this.volume = volume;
      return false;
    }
    for (let a = 0; a < moments.length; a++) moments[a] = (volume / this.volume) * this.moments[a];
    return true;
  }

  remember(moments: Float64Array): void {
    this.moments = moments.slice();
  }

  private shapeOf(cell: number, { cloud, degree }: TaylorFit): Float64Array<ArrayBuffer> {
    const { cellFaces, faceNodes, nodeX, cellX } = this.mesh;
    const { transform } = cloud.frame;
    const shape: number[] = [];
    for (let k = cellFaces.rowStart[cell]; k < cellFaces.rowStart[cell + 1]; k++) {
      const face = cellFaces.index[k];
      for (let m = faceNodes.rowStart[face]; m < faceNodes.rowStart[face + 1]; m++) {
        for (let a = 0; a < 3; a++) {
          shape.push(dot(transform, 3 * a, nodeX, 3 * faceNodes.index[m]) - dot(transform, 3 * a, cellX, 3 * cell));
        }
      }
    }
    shape.push(degree);
    return Float64Array.from(shape);
  }
}
