import { type Centring, type Mesh, ownerCell } from "@arbalest/mesh";
import { dot } from "../common/axes.js";
import type { RowWriter } from "../common/row-builder.js";
import { noOffset } from "../common/settings.js";
import type { Topology } from "../common/topology.js";
import { GridLine } from "./grid-line.js";
import { PointDerivatives } from "./point-derivatives.js";
import { type Data, TaylorFit } from "./taylor-fit.js";

type Axis = "x" | "y" | "z";
type Second = "xx" | "xy" | "xz" | "yy" | "yz" | "zz";

/** Axes name derivatives. Each stencil reads cells, boundary cells included, unless it is said to read faces. */
export interface HighOrderNames {
  /**
   * These read faces: `faces value` and `faces x` are the value and derivative of a face field; `divergence` and
   * `vector x` are the divergence and a component of the vector whose normal components the field holds.
   */
  readonly cell: Axis | Second | "laplacian" | `faces ${Axis | "value"}` | "divergence" | `vector ${Axis}`;
  readonly face: Axis | "value" | "normal";
  readonly node: Axis;
}

type Name = HighOrderNames[Centring];

export interface HighOrderJob {
  readonly topology: Topology;
  readonly centring: Centring;
  readonly accuracy: number;
  readonly names: readonly Name[];
}

/** The axis named by the letter that stands `back` places from the end of a name. */
function axisIn(name: string, back: number): number {
  return name.charCodeAt(name.length - back) - "x".charCodeAt(0);
}

/** Writes differences along grid lines where the mesh has them, and derivatives of a fitted polynomial elsewhere. */
export class HighOrderRows {
  private readonly mesh: Mesh;
  private readonly lines: GridLine[];
  private readonly fits: Partial<Record<Data, PointDerivatives[]>> = {};
  private readonly factors = new Float64Array(4);
  private vectorFit?: TaylorFit;
  private vectorCentre = -1;
  private vectorFitted = false;
  private lineCentre = -1;
  private lineCount = 0;

  constructor(private readonly job: HighOrderJob) {
    this.mesh = job.topology.mesh;
    this.lines = [0, 1, 2].map(() => new GridLine(job.topology));
  }

  /** Returns false, having written nothing, if the mesh does not allow the accuracy there. */
  write(name: Name, centre: number, writer: RowWriter): boolean {
    if (name === "value" || name === "normal") return this.writeAcrossFace(name === "value" ? 0 : 1, centre, writer);
    if (name === "divergence" || name.startsWith("vector")) return this.writeFromNormals(name, centre, writer);
    if (name === "laplacian") return this.writeLaplacian(centre, writer);
    if (name.length === 1) return this.writeGradient(axisIn(name, 1), centre, writer);
    const fit =
      name.length === 2 ? this.fitAt(centre, 2, "cells") : this.fitAt(centre, name === "faces value" ? 0 : 1, "faces");
    if (name.length === 2) fit?.writeSecond(writer, axisIn(name, 2), axisIn(name, 1));
    else if (name === "faces value") fit?.writeValue(writer);
    else fit?.writeGradient(writer, axisIn(name, 1));
    return fit !== undefined;
  }

  private writeAcrossFace(order: number, face: number, writer: RowWriter): boolean {
    const { mesh } = this;
    const [line] = this.lines;
    const onBoundary = mesh.faceUp[face] >= mesh.domainCellCount;
    if (onBoundary && order === 0) {
      writer.add(mesh.faceUp[face], 1, 0, noOffset, 0);
      return true;
    }
    const { accuracy } = this.job;
    line.trace(face, -1, accuracy + 1);
    if (line.isStraight && line.differenceCells(order, accuracy)) {
      line.write(writer, 1, false);
      return true;
    }
    const fit = this.fitAt(face, order, onBoundary ? "domain cells" : "cells");
    if (order === 0) fit?.writeValue(writer);
    else fit?.writeSlope(writer, mesh.faceNormal, 3 * face);
    return fit !== undefined;
  }

  private writeGradient(axis: number, centre: number, writer: RowWriter): boolean {
    const { mesh } = this;
    const { centring } = this.job;
    if (centring === "cell" && this.differenceLines(centre, 1, false)) {
      let own = 0;
      for (let a = 0; a < this.lineCount; a++) own += this.lines[a].write(writer, this.lines[a].direction[axis], true);
      if (own !== 0) writer.add(centre, own, 0, noOffset, 0);
      return true;
    }
    const cell = centring === "face" ? mesh.faceUp[centre] : centring === "cell" ? centre : 0;
    const fit = this.fitAt(centre, 1, cell >= mesh.domainCellCount ? "domain cells" : "cells");
    fit?.writeGradient(writer, axis);
    return fit !== undefined;
  }

  private writeLaplacian(cell: number, writer: RowWriter): boolean {
    if (this.differenceLines(cell, 2, false)) {
      let own = 0;
      for (let a = 0; a < this.lineCount; a++) own += this.lines[a].write(writer, 1, true);
      writer.add(cell, own, 0, noOffset, 0);
      return true;
    }
    const fit = this.fitAt(cell, 2, "cells");
    fit?.writeLaplacian(writer);
    return fit !== undefined;
  }

  private writeFromNormals(name: Name, cell: number, writer: RowWriter): boolean {
    const axis = name === "divergence" ? -1 : axisIn(name, 1);
    if (this.differenceLines(cell, axis < 0 ? 1 : 0, true)) {
      for (let a = 0; a < this.lineCount; a++)
        this.lines[a].write(writer, axis < 0 ? 1 : this.lines[a].direction[axis], false);
      return true;
    }
    const fit = this.fitVector(cell);
    if (!fit) return false;
    const { direction, dimension } = fit.cloud.frame.axes;
    this.factors[0] = axis < 0 ? 1 / this.divergenceUnit(fit) : 0;
    for (let a = 0; a < dimension; a++) this.factors[1 + a] = axis < 0 ? 0 : direction[3 * a + axis];
    fit.cloud.write(writer, fit.combine(this.factors, 1 + dimension));
    return true;
  }

  /** The functionals are the divergence, scaled to be of order 1, and then the components along the frame's axes. */
  private fitVector(cell: number): TaylorFit | undefined {
    this.vectorFit ??= new TaylorFit(this.job.topology, this.job.accuracy, "normals", 4);
    const fit = this.vectorFit;
    if (cell !== this.vectorCentre) {
      this.vectorCentre = cell;
      fit.mask.startAtCell(cell);
      fit.alignWith(ownerCell(this.mesh, cell));
      const { axes, transform } = fit.cloud.frame;
      for (let a = 0; a < axes.dimension; a++) {
        const copy = a * fit.monomials.count;
        fit.functionals[1 + a][copy] = 1;
        for (let b = 0; b < axes.dimension; b++) {
          fit.functionals[0][copy + 1 + b] = this.divergenceUnit(fit) * dot(transform, 3 * b, axes.direction, 3 * a);
        }
      }
      this.vectorFitted = fit.fit(1 + axes.dimension, 0) && fit.cloud.isFlat();
    }
    return this.vectorFitted ? fit : undefined;
  }

  private divergenceUnit({ cloud }: TaylorFit): number {
    return 1 / Math.hypot(...cloud.frame.transform);
  }

  private fitAt(centre: number, order: number, data: Data): PointDerivatives | undefined {
    const { topology, accuracy, centring } = this.job;
    this.fits[data] ??= [];
    this.fits[data][order] ??= new PointDerivatives(topology, accuracy, order, centring, data);
    const fit = this.fits[data][order];
    return fit.moveTo(centre) ? fit : undefined;
  }

  /** Sets up a difference along each grid line through a cell. Returns false unless they are square and long enough. */
  private differenceLines(cell: number, derivative: number, fromFaces: boolean): boolean {
    const { accuracy } = this.job;
    if (cell !== this.lineCentre) this.traceLines(cell);
    for (let a = 0; a < this.lineCount; a++) {
      const line = this.lines[a];
      if (!(fromFaces ? line.differenceFaces(derivative, accuracy) : line.differenceCells(derivative, accuracy)))
        return false;
    }
    return this.lineCount > 0;
  }

  private traceLines(cell: number): void {
    const { cellFaces, cellDimension, faceNormal, domainCellCount } = this.mesh;
    const dimension = cellDimension[cell];
    this.lineCentre = cell;
    this.lineCount = 0;
    if (cell >= domainCellCount || cellFaces.rowStart[cell + 1] - cellFaces.rowStart[cell] !== 2 * dimension) return;
    let count = 0;
    for (let k = cellFaces.rowStart[cell]; k < cellFaces.rowStart[cell + 1] && count < dimension; k++) {
      const face = cellFaces.index[k];
      let overlap = 0;
      for (let a = 0; a < count; a++) overlap += Math.abs(dot(this.lines[a].direction, 0, faceNormal, 3 * face));
      if (overlap > 1e-9) continue;
      this.lines[count].trace(face, cell, this.job.accuracy + 1);
      if (!this.lines[count++].isStraight) return;
    }
    if (count === dimension) this.lineCount = count;
  }
}
