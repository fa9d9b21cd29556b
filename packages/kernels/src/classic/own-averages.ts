import type { Mesh } from "@arbalest/mesh";
import { Axes } from "../common/axes.js";
import type { RowWriter } from "../common/row-builder.js";
import { cellSize } from "../common/sizes.js";
import { KernelFit } from "./kernel-fit.js";
import { type KernelJob, negligibleWeight } from "./kernel-job.js";
import { Centre } from "./neighbourhood.js";

/** The average at a cell from its own faces (l = 0) or nodes (l = 4). */
export class OwnAverages {
  private readonly mesh: Mesh;
  private readonly fit: KernelFit;
  private readonly axes = new Axes();
  private readonly layerEnd = [0, 0];
  private offset = new Float64Array(0);

  constructor(private readonly job: KernelJob) {
    this.mesh = job.topology.mesh;
    this.fit = new KernelFit(job.options);
    this.fit.points.centre = Centre.ownElements;
    this.fit.points.wanted = 1;
  }

  atCell(cell: number, writers: readonly RowWriter[]): boolean {
    for (let k = 0; k < writers.length; k++) {
      if (writers[k].wanted && !this.write(cell, this.job.ls[k] === 0, writers[k])) return false;
    }
    return true;
  }

  private write(cell: number, fromFaces: boolean, writer: RowWriter): boolean {
    const { mesh } = this;
    const { rowStart, index } = fromFaces ? mesh.cellFaces : mesh.cellNodes;
    const positions = fromFaces ? mesh.faceX : mesh.nodeX;
    const first = rowStart[cell];
    const count = rowStart[cell + 1] - first;
    if (3 * count > this.offset.length) this.offset = new Float64Array(6 * count);
    for (let i = 0; i < count; i++) {
      for (let axis = 0; axis < 3; axis++) {
        this.offset[3 * i + axis] = positions[3 * index[first + i] + axis] - mesh.cellX[3 * cell + axis];
      }
    }
    // On a simplex, linear exactness alone gives equal weights.
    const equal = count <= mesh.cellDimension[cell] + 1 || this.job.options.kernelMethod === "simple";
    if (!equal && !this.fitWeights(count, cellSize(mesh, cell))) return false;
    for (let i = 0; i < count; i++) {
      const weight = equal ? 1 / count : this.fit.weights[4 * i];
      if (Math.abs(weight) >= negligibleWeight) writer.add(index[first + i], weight, 0, this.offset, 3 * i);
    }
    return true;
  }

  private fitWeights(count: number, size: number): boolean {
    const { axes, offset } = this;
    const { points } = this.fit;
    axes.findPrincipal(offset, count, size);
    this.layerEnd[1] = count;
    points.setLayers(this.layerEnd, 1);
    points.dimension = axes.dimension;
    points.isotropic = axes.isotropic;
    axes.project(offset, count, size, points.x);
    return this.fit.fit(1, 1);
  }
}
