import { faceTangentsAt, type Mesh, ownerCell } from "@arbalest/mesh";
import { Axes } from "../common/axes.js";
import { Mask } from "../common/mask.js";
import type { RowWriter } from "../common/row-builder.js";
import { writeUndefined } from "../common/settings.js";
import { cellSize, faceSize, nodeSize } from "../common/sizes.js";
import type { KernelOptions } from "../options.js";
import { KernelFit } from "./kernel-fit.js";
import { type KernelJob, maskDepth, negligibleWeight } from "./kernel-job.js";
import { Centre } from "./neighbourhood.js";
import { stabiliseAverage, stabiliseDerivative } from "./stability.js";

/** The kernels that read a mask of cells: all those of faces and nodes, and the gradients of cells. */
export class MaskKernels {
  private readonly mesh: Mesh;
  private readonly options: KernelOptions;
  private readonly holes?: Uint8Array;
  private readonly mask: Mask;
  private readonly fit: KernelFit;
  private readonly axes = new Axes();
  private readonly tangents = new Float64Array(6);
  private row = new Float64Array(0);

  constructor(private readonly job: KernelJob) {
    this.mesh = job.topology.mesh;
    this.options = job.options;
    this.holes = job.topology.holes;
    this.mask = new Mask(job.topology);
    this.fit = new KernelFit(job.options);
    this.axes.setCartesian(job.flatAxes);
  }

  atFace(face: number, writers: readonly RowWriter[]): boolean {
    const { mesh, mask, options, fit } = this;
    if (this.holes && (this.holes[mesh.faceDown[face]] || this.holes[mesh.faceUp[face]])) return true;
    const onBoundary = mesh.faceUp[face] >= mesh.domainCellCount;
    const size = faceSize(mesh, face);
    const wanted = this.wantedAxes(writers) & (onBoundary ? ~1 : ~0);
    mask.startAtFace(face);
    if (wanted !== 0) mask.grow(maskDepth(options, options.maximumSeparation), options.limitKernelMaskToSharedNodes);
    this.findAxes(size);
    this.turnAxesToFace(face, wanted > 3 || this.axes.dimension > 1);
    this.loadPoints(onBoundary ? Centre.boundaryFace : Centre.face, wanted, size);
    if (wanted > 3 && mask.layers > 1) {
      for (let i = 2; i < mask.layerEnd[2]; i++) if (this.touchesAsAnyImage(i)) fit.points.mark(i);
    }
    if (!fit.fit(options.polynomialAverageOrder, options.polynomialOrder)) return this.giveUp(writers);
    if (onBoundary) this.averageFromEntry(1);
    if (options.gradientStabilityCorrections && !this.stabiliseLocalDerivatives()) return false;
    return this.write(writers, size, size, true);
  }

  atCell(cell: number, writers: readonly RowWriter[]): boolean {
    const { mesh, mask, options, fit } = this;
    const owner = ownerCell(mesh, cell);
    if (this.holes && (this.holes[cell] || this.holes[owner])) return true;
    const size = cellSize(mesh, cell);
    mask.startAtCell(cell);
    mask.grow(maskDepth(options, options.maximumCellSeparation), options.limitKernelMaskToSharedNodes);
    this.findAxes(2 * size);
    this.loadPoints(owner === cell ? Centre.cell : Centre.boundaryCell, this.wantedAxes(writers), 2 * size);
    if (owner !== cell && mask.layers > 1) {
      // The owner is the first neighbour found.
      fit.points.owner = 1;
      fit.points.mark(1);
    }
    if (mask.layers < 2 || !fit.fit(1, options.polynomialCellOrder)) return this.giveUp(writers);
    return this.write(writers, 2 * size, size, false);
  }

  atNode(node: number, writers: readonly RowWriter[]): boolean {
    const { mesh, mask, options, fit } = this;
    mask.startAtNode(node);
    const size = nodeSize(mesh, mask.cell, mask.count);
    if (size === 0) return true;
    const endOfLine = this.boundaryCellAtEndOfLine();
    mask.grow(maskDepth(options, options.maximumSeparation), false);
    this.findAxes(size);
    this.loadPoints(Centre.node, this.wantedAxes(writers) & (endOfLine >= 0 ? ~1 : ~0), size);
    if (!fit.fit(options.polynomialNodeOrder, options.polynomialNodeOrder)) return this.giveUp(writers);
    if (endOfLine >= 0) this.averageFromEntry(endOfLine);
    return this.write(writers, size, size, false);
  }

  /** Bit 0 for the average, and bit c for each local derivative that the wanted kernels are made of. */
  private wantedAxes(writers: readonly RowWriter[]): number {
    let wanted = 0;
    for (let k = 0; k < writers.length; k++) {
      const l = this.job.ls[k];
      if (writers[k].wanted) wanted |= l === 0 ? 1 : l <= 3 ? 0b1110 : 1 << (l - 3);
    }
    return wanted;
  }

  private findAxes(length: number): void {
    if (this.job.flatAxes === 0) this.axes.findSpanned(this.mask.offset, this.mask.count, length);
  }

  private turnAxesToFace(face: number, withTangents: boolean): void {
    const { direction } = this.axes;
    for (let k = 0; k < 3; k++) direction[k] = this.mesh.faceNormal[3 * face + k];
    if (!withTangents) return;
    faceTangentsAt(this.mesh, face, this.tangents);
    for (let k = 0; k < 6; k++) direction[3 + k] = this.tangents[k];
  }

  private loadPoints(centre: Centre, wanted: number, length: number): void {
    const { mask, axes } = this;
    const { points } = this.fit;
    points.setLayers(mask.layerEnd, mask.layers);
    points.centre = centre;
    points.dimension = axes.dimension;
    points.wanted = wanted & ((2 << axes.dimension) - 1);
    points.owner = 0;
    if (centre === Centre.boundaryFace) points.mark(0);
    axes.project(mask.offset, mask.count, length, points.x);
    if (mask.count > this.row.length) this.row = new Float64Array(2 * mask.count);
  }

  private touchesAsAnyImage(entry: number): boolean {
    const { mask } = this;
    if (!mask.hasImages) return mask.sharedNodes(entry) > 0;
    for (let i = 0; i < mask.count; i++) if (mask.cell[i] === mask.cell[entry] && mask.sharedNodes(i) > 0) return true;
    return false;
  }

  /** The entry of the boundary cell at a node that ends a line and touches nothing larger; otherwise −1. */
  private boundaryCellAtEndOfLine(): number {
    const { mask, mesh } = this;
    let found = -1;
    for (let i = 0; i < mask.count; i++) {
      const dimension = mesh.cellDimension[mask.cell[i]];
      if (dimension > 1) return -1;
      if (dimension === 0) found = i;
    }
    return found;
  }

  private averageFromEntry(entry: number): void {
    for (let i = 0; i < this.mask.count; i++) this.fit.weights[4 * i] = i === entry ? 1 : 0;
  }

  private stabiliseLocalDerivatives(): boolean {
    const { points, weights } = this.fit;
    for (let c = 1; c <= 3; c++) {
      if ((points.wanted & (1 << c)) === 0) continue;
      this.takeLocal(c);
      if (!stabiliseDerivative(this.row, points.count, points.x, c - 1, 1)) return false;
      for (let i = 0; i < points.count; i++) weights[4 * i + c] = this.row[i];
    }
    return true;
  }

  private takeLocal(c: number): void {
    const { row } = this;
    const { weights } = this.fit;
    for (let i = 0; i < this.mask.count; i++) row[i] = weights[4 * i + c];
  }

  private takeCartesian(axis: number): void {
    const { row } = this;
    const { weights } = this.fit;
    const { direction, dimension } = this.axes;
    const first = direction[axis];
    const second = dimension > 1 ? direction[3 + axis] : 0;
    const third = dimension > 2 ? direction[6 + axis] : 0;
    for (let i = 0; i < this.mask.count; i++) {
      row[i] = first * weights[4 * i + 1] + second * weights[4 * i + 2] + third * weights[4 * i + 3];
    }
  }

  private write(writers: readonly RowWriter[], length: number, size: number, atFace: boolean): boolean {
    const { mask, row, options } = this;
    for (let k = 0; k < writers.length; k++) {
      const l = this.job.ls[k];
      if (!writers[k].wanted || l - 3 > this.axes.dimension) continue;
      if (l === 0) {
        this.takeLocal(0);
        if (atFace && options.averageStabilityCorrections) stabiliseAverage(row, mask.count);
        writers[k].addAll(mask, row, 1, negligibleWeight);
        continue;
      }
      if (l > 3) this.takeLocal(l - 3);
      else this.takeCartesian(l - 1);
      const correct = atFace && l <= 3 && options.gradientStabilityCorrections;
      if (correct && !stabiliseDerivative(row, mask.count, mask.offset, l - 1, size)) return false;
      writers[k].addAll(mask, row, 1 / length, (negligibleWeight * length) / size);
    }
    return true;
  }

  private giveUp(writers: readonly RowWriter[]): boolean {
    if (!this.holes) return false;
    for (const writer of writers) writeUndefined(writer, this.mask.cell[0]);
    return true;
  }
}
