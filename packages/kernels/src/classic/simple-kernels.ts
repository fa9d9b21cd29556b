import type { Mesh, Stencil } from "@arbalest/mesh";
import type { RowWriter } from "../common/row-builder.js";
import { cellSize, faceSize } from "../common/sizes.js";
import { downOffset, faceMirror, upOffset } from "../common/topology.js";
import { type KernelJob, negligibleWeight } from "./kernel-job.js";

/** `kernelmethod=simple`: two-point formulas along each face's normal. */
export class SimpleKernels {
  private readonly mesh: Mesh;
  /** The positions of the current face's down and up cells, the step between them, and a zero vector. */
  private readonly offset = new Float64Array(12);
  private downDistance = 0;
  private upDistance = 0;

  constructor(private readonly job: KernelJob) {
    this.mesh = job.topology.mesh;
  }

  atFace(face: number, writers: readonly RowWriter[]): boolean {
    const { mesh } = this;
    if (!this.measure(face)) return true;
    const distance = this.downDistance + this.upDistance;
    writers.forEach((writer, k) => {
      const l = this.job.ls[k];
      if (!writer.wanted || l > 4) return;
      const slope = (l === 4 || l === 0 ? 1 : mesh.faceNormal[3 * face + l - 1]) / distance;
      const down = l === 0 ? this.upDistance / distance : -slope;
      const up = l === 0 ? this.downDistance / distance : slope;
      const least = l === 0 ? negligibleWeight : negligibleWeight / faceSize(mesh, face);
      if (Math.abs(down) >= least) writer.add(mesh.faceDown[face], down, 0, this.offset, 0);
      if (Math.abs(up) >= least) writer.add(mesh.faceUp[face], up, faceMirror(mesh, face), this.offset, 3);
    });
    return true;
  }

  /** The plain mean of the Cartesian derivatives at the cell's faces. */
  atCell(cell: number, writers: readonly RowWriter[]): boolean {
    const { mesh, offset } = this;
    const { rowStart, index } = mesh.cellFaces;
    const least = negligibleWeight / cellSize(mesh, cell);
    writers.forEach((writer, k) => {
      if (!writer.wanted) return;
      let own = 0;
      for (let j = rowStart[cell]; j < rowStart[cell + 1]; j++) {
        const face = index[j];
        if (!this.measure(face)) continue;
        const sign = mesh.faceDown[face] === cell ? 1 : -1;
        const slope = mesh.faceNormal[3 * face + this.job.ls[k] - 1] / (this.downDistance + this.upDistance);
        const weight = (sign * slope) / (rowStart[cell + 1] - rowStart[cell]);
        own -= weight;
        for (let axis = 0; axis < 3; axis++) offset[6 + axis] = sign * (offset[3 + axis] - offset[axis]);
        const other = mesh.faceDown[face] + mesh.faceUp[face] - cell;
        if (Math.abs(weight) >= least) writer.add(other, weight, faceMirror(mesh, face), offset, 6);
      }
      if (Math.abs(own) >= least) writer.add(cell, own, 0, offset, 9);
    });
    return true;
  }

  /** A node of a line copies the face at the same place. Any other has no kernel. */
  atNode(node: number, writers: readonly RowWriter[]): boolean {
    const { cellFaces, faceNodes, cellDimension, domainCellCount } = this.mesh;
    const { rowStart, index } = this.job.topology.nodeCells as Stencil;
    for (let k = rowStart[node]; k < rowStart[node + 1]; k++) {
      const cell = index[k];
      if (cell >= domainCellCount || cellDimension[cell] !== 1) continue;
      for (let j = cellFaces.rowStart[cell]; j < cellFaces.rowStart[cell + 1]; j++) {
        const face = cellFaces.index[j];
        if (faceNodes.index[faceNodes.rowStart[face]] === node) return this.atFace(face, writers);
      }
    }
    return true;
  }

  /** Returns false if either cell of the face is a hole. */
  private measure(face: number): boolean {
    const { mesh, offset } = this;
    const { holes } = this.job.topology;
    this.downDistance = 0;
    this.upDistance = 0;
    for (let axis = 0; axis < 3; axis++) {
      offset[axis] = downOffset(mesh, face, axis);
      offset[3 + axis] = upOffset(mesh, face, axis);
      this.downDistance -= offset[axis] * mesh.faceNormal[3 * face + axis];
      this.upDistance += offset[3 + axis] * mesh.faceNormal[3 * face + axis];
    }
    return !holes || !(holes[mesh.faceDown[face]] || holes[mesh.faceUp[face]]);
  }
}
