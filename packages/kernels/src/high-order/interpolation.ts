import { type Mesh, ownerCell, type Stencil } from "@arbalest/mesh";
import { serialPool, sharedFloat64, sharedInt32 } from "@arbalest/threads";
import { buildRows, defineRowTask, type RowFunction } from "../common/row-builder.js";
import type { StencilSettings } from "../common/settings.js";
import { type Topology, topologyOf } from "../common/topology.js";
import { TaylorFit } from "./taylor-fit.js";

export interface InterpolationSettings extends StencilSettings {
  /** The degree of the polynomials that are reproduced. */
  readonly degree: number;
  /** Leave a row empty if its cells are too few for the degree, instead of lowering the degree. */
  readonly strict?: boolean;
}

interface Job {
  readonly topology: Topology;
  readonly points: Float64Array;
  readonly cells: Int32Array;
  readonly degree: number;
  readonly strict: boolean;
}

const task = defineRowTask(import.meta.url, "interpolation", (job: Job): RowFunction => {
  const fits: TaylorFit[] = [];
  const point = new Float64Array(3);
  const one = Float64Array.of(1);
  return (row, [writer]) => {
    const cell = job.cells[row];
    if (cell < 0 || job.topology.holes?.[cell]) return true;
    for (let d = 0; d < 3; d++) point[d] = job.points[3 * row + d];
    for (let degree = job.degree; degree >= (job.strict ? job.degree : 0); degree--) {
      fits[degree] ??= new TaylorFit(job.topology, degree, "cells", 1);
      const fit = fits[degree];
      fit.mask.startAtPoint(cell, point);
      fit.alignWith(ownerCell(job.topology.mesh, cell));
      fit.functionals[0][0] = 1;
      if (!(job.strict ? fit.fit(1, 0) : fit.fitTamely())) continue;
      fit.cloud.write(writer, fit.combine(one, 1));
      break;
    }
    return true;
  };
});

/**
 * A row of weights on cells for each point, which give a cell field's value there. It does not cross glue, so the
 * field need not be periodic or symmetric.
 * @param points x, y and z of each point in turn
 * @param cells a cell at or near each point; −1 leaves its row empty
 */
export function interpolationStencil(
  mesh: Mesh,
  points: ArrayLike<number>,
  cells: ArrayLike<number>,
  settings: InterpolationSettings,
): Stencil {
  const job = {
    topology: { ...topologyOf(mesh, settings.holes), stopsAtGlue: true },
    points: sharedFloat64(points.length),
    cells: sharedInt32(cells.length),
    degree: settings.degree,
    strict: settings.strict ?? false,
  };
  job.points.set(points);
  job.cells.set(cells);
  const pool = settings.pool ?? serialPool;
  return buildRows(task, job, {
    rowCount: cells.length,
    requests: [{}],
    mirrored: false,
    pool,
    parallelFrom: 5000,
  })[0];
}
