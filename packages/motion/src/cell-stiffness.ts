import type { Mesh } from "@arbalest/mesh";
import { dot } from "./axes.js";

/**
 * The matrix of ∫ |∇d|² over one cell of any shape, for values d at its nodes, by rows. It is V GᵀG, for the cell's
 * mean gradient G, plus a penalty on what a linear field leaves over. An affine map of the whole mesh is then in
 * equilibrium, and on a grid of rectangles the result is the five-point Laplacian.
 */
export class CellStiffness {
  private gradient = new Float64Array(0);
  private offset = new Float64Array(0);
  private remainder = new Float64Array(0);
  private matrix = new Float64Array(0);
  private readonly map = new Float64Array(9);

  constructor(private readonly mesh: Mesh) {}

  /** The result is overwritten by the next call. */
  of(cell: number): Float64Array {
    const { cellNodes, cellVolume, cellDimension, nodeX } = this.mesh;
    const nodes = cellNodes.index.subarray(cellNodes.rowStart[cell], cellNodes.rowStart[cell + 1]);
    const count = nodes.length;
    this.reserve(count);
    const { gradient, offset, remainder, matrix } = this;
    this.findGradient(cell, nodes);
    for (let k = 0; k < 3 * count; k++) offset[k] = nodeX[3 * nodes[Math.floor(k / 3)] + (k % 3)];
    removeMean(offset, count);

    let trace = 0;
    for (let i = 0; i < count; i++) {
      trace += dot(gradient, 3 * i, gradient, 3 * i);
      for (let j = 0; j < count; j++) {
        remainder[count * i + j] = (i === j ? 1 : 0) - 1 / count - dot(offset, 3 * i, gradient, 3 * j);
      }
    }
    const penalty = (2 * trace) / cellDimension[cell];
    for (let i = 0; i < count; i++) {
      for (let j = 0; j < count; j++) {
        let leftOver = 0;
        for (let k = 0; k < count; k++) leftOver += remainder[count * k + i] * remainder[count * k + j];
        matrix[count * i + j] = cellVolume[cell] * (dot(gradient, 3 * i, gradient, 3 * j) + penalty * leftOver);
      }
    }
    return matrix;
  }

  /** det(I + ∇d): the factor by which a displacement changes the cell's volume. */
  volumeRatio(cell: number, displacement: Float64Array): number {
    const { rowStart, index } = this.mesh.cellNodes;
    const nodes = index.subarray(rowStart[cell], rowStart[cell + 1]);
    this.reserve(nodes.length);
    this.findGradient(cell, nodes);
    const { gradient, map: m } = this;
    for (let k = 0; k < 9; k++) {
      m[k] = k % 4 === 0 ? 1 : 0;
      const row = Math.floor(k / 3);
      for (let i = 0; i < nodes.length; i++) m[k] += displacement[3 * nodes[i] + row] * gradient[3 * i + (k % 3)];
    }
    return m[0] * (m[4] * m[8] - m[5] * m[7]) - m[1] * (m[3] * m[8] - m[5] * m[6]) + m[2] * (m[3] * m[7] - m[4] * m[6]);
  }

  /** Gauss's theorem, with the mean of a face's nodes as its value. */
  private findGradient(cell: number, nodes: Int32Array): void {
    const { cellFaces, faceNodes, faceArea, faceNormal, faceDown, cellVolume } = this.mesh;
    const gradient = this.gradient.fill(0);
    for (let k = cellFaces.rowStart[cell]; k < cellFaces.rowStart[cell + 1]; k++) {
      const face = cellFaces.index[k];
      const [first, end] = [faceNodes.rowStart[face], faceNodes.rowStart[face + 1]];
      const share = ((faceDown[face] === cell ? 1 : -1) * faceArea[face]) / (cellVolume[cell] * (end - first));
      for (let m = first; m < end; m++) {
        const place = 3 * nodes.indexOf(faceNodes.index[m]);
        for (let axis = 0; axis < 3; axis++) gradient[place + axis] += share * faceNormal[3 * face + axis];
      }
    }
    // The normals of a curved boundary do not close exactly, but a uniform field must have no gradient.
    removeMean(gradient, nodes.length);
  }

  private reserve(count: number): void {
    if (this.gradient.length >= 3 * count) return;
    this.gradient = new Float64Array(3 * count);
    this.offset = new Float64Array(3 * count);
    this.remainder = new Float64Array(count * count);
    this.matrix = new Float64Array(count * count);
  }
}

function removeMean(vectors: Float64Array, count: number): void {
  for (let axis = 0; axis < 3; axis++) {
    let sum = 0;
    for (let i = 0; i < count; i++) sum += vectors[3 * i + axis];
    for (let i = 0; i < count; i++) vectors[3 * i + axis] -= sum / count;
  }
}
