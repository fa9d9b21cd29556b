import { elementCount, faceTangentsAt, type Mesh, type Stencil } from "@arbalest/mesh";
import { serialPool, sharedUint8 } from "@arbalest/threads";
import { dot } from "../common/axes.js";
import { type Monomials, monomialCount, monomialsOf, PolynomialSystem } from "../common/polynomial-system.js";
import { buildRows, defineRowTask, type RowFunction, type RowWriter } from "../common/row-builder.js";
import { noOffset, type StencilSettings } from "../common/settings.js";
import { type Topology, topologyOf } from "../common/topology.js";
import { Cloud, complianceAt } from "./cloud.js";
import { LastMoments } from "./last-moments.js";
import { SurfacePoints } from "./surface-points.js";
import { TaylorFit } from "./taylor-fit.js";

/** The part of each cell or face that an integral counts, where grids overlap. */
export interface Portions {
  /** The fraction of each element. One that has none is not read. */
  readonly shares: Float64Array;
  /** Nonzero for the boundary faces that count as flat, even if they are curved. */
  readonly flatFaces: Uint8Array;
  /** For an element that is counted in part, visits the points of a rule for that part, and returns true. */
  forEachPoint(element: number, visit: (point: Float64Array, weight: number) => void): boolean;
}

interface Job {
  readonly portions?: Portions;
  readonly topology: Topology;
  readonly accuracy: number;
  /** For an integral over faces, those that it may read. */
  readonly faces?: Uint8Array;
}

/** Integrals of the monomials in the coordinates y = T (x − origin). */
class Moments {
  readonly value = new Float64Array(monomialCount(3, 5));
  readonly origin = new Float64Array(3);
  private monomials = monomialsOf(0, 0);
  private transform: Float64Array = new Float64Array(9);
  private readonly offset = new Float64Array(3);
  private readonly local = new Float64Array(3);
  private readonly term = new Float64Array(this.value.length);

  start(monomials: Monomials, transform: Float64Array, positions: Float64Array, centre: number): void {
    this.monomials = monomials;
    this.transform = transform;
    this.origin.set(positions.subarray(3 * centre, 3 * centre + 3));
    this.value.fill(0);
  }

  add(point: Float64Array, weight: number): void {
    const { offset, local, term, value } = this;
    const { count, parent, variable } = this.monomials;
    for (let d = 0; d < 3; d++) offset[d] = point[d] - this.origin[d];
    for (let a = 0; a < 3; a++) local[a] = dot(this.transform, 3 * a, offset, 0);
    term[0] = weight;
    value[0] += weight;
    for (let a = 1; a < count; a++) {
      term[a] = term[parent[a]] * local[variable[a]];
      value[a] += term[a];
    }
  }
}

/** Integrates a polynomial through the nearby cells over each cell, out to the true boundary. */
function cellRows({ topology, accuracy, portions }: Job): RowFunction {
  const { mesh } = topology;
  const surface = new SurfacePoints(mesh, accuracy);
  const moments = new Moments();
  const lastMoments = new LastMoments(mesh);
  const fits = Array.from({ length: accuracy }, (_, degree) => new TaylorFit(topology, degree, "cells", 1));

  function findMoments(cell: number, fit: TaylorFit): void {
    const faces = mesh.cellFaces.index.subarray(mesh.cellFaces.rowStart[cell], mesh.cellFaces.rowStart[cell + 1]);
    const { power, count } = fit.monomials;
    moments.start(fit.monomials, fit.cloud.frame.transform, mesh.cellX, cell);
    const isPartial = portions?.forEachPoint(cell, (point, volume) => moments.add(point, volume));
    if (!isPartial && !lastMoments.recall(cell, fit, moments.value)) {
      // For a monomial m of degree k, ∇·(m r) = (D + k) m.
      for (const face of faces) {
        const outward = mesh.faceDown[face] === cell ? 1 : -1;
        surface.onFlatFace(face, (point, area) =>
          moments.add(point, outward * (dot(point, 0, area, 0) - dot(moments.origin, 0, area, 0))),
        );
      }
      for (let a = 0; a < count; a++)
        moments.value[a] /= fit.cloud.dimension + power[3 * a] + power[3 * a + 1] + power[3 * a + 2];
      lastMoments.remember(moments.value);
    }
    if (!mesh.curvedBoundary) return;
    const share = portions?.shares[cell] ?? 1;
    for (const face of faces) {
      if (mesh.faceUp[face] < mesh.domainCellCount || portions?.flatFaces[face]) continue;
      surface.inGap(face, (point, volume) => moments.add(point, share * volume));
    }
  }

  return (cell, [writer]) => {
    if (topology.holes?.[cell]) return true;
    for (const fit of fits.toReversed()) {
      fit.mask.startAtCell(cell);
      fit.alignWith(cell);
      findMoments(cell, fit);
      for (let a = 0; a < fit.monomials.count; a++) fit.functionals[0][a] = moments.value[a] / moments.value[0];
      if (!fit.fitTamely()) continue;
      fit.cloud.write(writer, fit.combine(moments.value, 1));
      break;
    }
    return true;
  };
}

/** Neighbouring faces whose normals differ by more than this cosine lie on two sides of a corner. */
const smooth = Math.cos(Math.PI / 7);
/** A face that has turned further than this from the central one is too foreshortened to be of use. */
const visible = Math.cos(Math.PI / 2.5);

/** Integrates a polynomial through the nearby faces of the same smooth surface over each face's true shape. */
class FaceRows {
  private readonly mesh: Mesh;
  private readonly surface: SurfacePoints;
  private readonly moments = new Moments();
  private readonly cloud = new Cloud();
  private readonly system = new PolynomialSystem(monomialCount(2, 5));
  private readonly facesAtNode = new Map<number, number[]>();
  private readonly bases: Monomials[][];

  constructor(
    private readonly job: Job,
    faces: Uint8Array,
  ) {
    this.mesh = job.topology.mesh;
    this.surface = new SurfacePoints(this.mesh, job.accuracy);
    this.bases = [0, 1, 2].map((dimension) =>
      Array.from({ length: job.accuracy }, (_, degree) => monomialsOf(dimension, degree)),
    );
    faces.forEach((member, face) => {
      for (const node of member ? this.nodesOf(face) : [])
        this.facesAtNode.set(node, [...(this.facesAtNode.get(node) ?? []), face]);
    });
  }

  readonly build: RowFunction = (face, [writer]) => {
    const { mesh, moments, cloud } = this;
    const dimension = mesh.cellDimension[mesh.faceDown[face]] - 1;
    const { portions } = this.job;
    if (dimension === 0) {
      writer.add(face, mesh.faceArea[face], 0, noOffset, 0);
      return true;
    }
    const { transform } = cloud.frame;
    faceTangentsAt(mesh, face, transform);
    for (let k = 0; k < 9; k++)
      transform[k] = k < 3 * dimension ? transform[k] / mesh.faceArea[face] ** (1 / dimension) : 0;
    for (const basis of this.bases[dimension].toReversed()) {
      moments.start(basis, transform, mesh.faceX, face);
      if (!portions?.forEachPoint(face, (point, area) => moments.add(point, area)))
        this.surface.onTrueFace(face, (point, area) => moments.add(point, Math.sqrt(dot(area, 0, area, 0))));
      this.gather(face, (dimension === 1 ? 1.2 : 2.4) * basis.count);
      if (this.write(writer, basis)) break;
    }
    return true;
  };

  private nodesOf(face: number): Int32Array {
    const { rowStart, index } = this.mesh.faceNodes;
    return index.subarray(rowStart[face], rowStart[face + 1]);
  }

  private gather(centre: number, wanted: number): void {
    const { faceNormal, faceX } = this.mesh;
    const alignment = (a: number, b: number): number => Math.abs(dot(faceNormal, 3 * a, faceNormal, 3 * b));
    const found = new Set([centre]);
    for (let before = 0; found.size < wanted && found.size > before; ) {
      const layer = [...found].slice(before);
      before = found.size;
      for (const face of layer) {
        for (const node of this.nodesOf(face)) {
          for (const other of this.facesAtNode.get(node) ?? []) {
            if (alignment(face, other) >= smooth && alignment(centre, other) >= visible) found.add(other);
          }
        }
      }
    }
    this.cloud.clear(found.size);
    const offset = (face: number, axis: number): number => faceX[3 * face + axis] - faceX[3 * centre + axis];
    for (const face of found) this.cloud.add(face, 0, offset(face, 0), offset(face, 1), offset(face, 2));
  }

  /** Returns false if the weights would magnify errors. Monomials that the faces do not determine are left out. */
  private write(writer: RowWriter, basis: Monomials): boolean {
    const { cloud, system, moments } = this;
    const compliance = new Float64Array(cloud.count).map((_, i) => complianceAt(cloud.x, i));
    const weights = new Float64Array(cloud.count);
    system.setMonomials(basis, cloud.x, cloud.count);
    system.setCompliance(compliance, cloud.count);
    system.target.set(moments.value.subarray(0, basis.count));
    system.constrain(weights);
    if (!(weights.reduce((sum, weight) => sum + Math.abs(weight), 0) <= 20 * moments.value[0])) return false;
    cloud.write(writer, weights);
    return true;
  }
}

const task = defineRowTask(import.meta.url, "quadrature", (job: Job) =>
  job.faces ? new FaceRows(job, job.faces).build : cellRows(job),
);

/**
 * For each member, weights on the members near it that give its integral from their point values, to order 4 or 6.
 * Where the members are too few for that, as in a thin strip, the order falls.
 * @param members nonzero for the cells or faces that are integrated over
 */
export function quadratureStencil(
  mesh: Mesh,
  centring: "cell" | "face",
  members: Uint8Array,
  settings: StencilSettings & { readonly accuracy: number; readonly portions?: Portions },
): Stencil {
  const { holes, accuracy, portions } = settings;
  // Portions are not plain data, so other threads cannot have them.
  const pool = portions ? serialPool : (settings.pool ?? serialPool);
  const rowCount = elementCount(mesh, centring);
  const centres = sharedUint8(rowCount);
  for (let element = 0; element < rowCount; element++) {
    const cell = centring === "cell" ? element : mesh.faceDown[element];
    const isCounted = members[element] && portions?.shares[element] !== 0;
    centres[element] = isCounted && cell < mesh.domainCellCount && !holes?.[cell] ? 1 : 0;
  }
  const outside = centring === "cell" ? new Uint8Array(centres).map((member) => 1 - member) : undefined;
  const topology = { ...topologyOf(mesh, outside), stopsAtGlue: true };
  const job = { topology, accuracy, portions, faces: centring === "face" ? centres : undefined };
  return buildRows(task, job, { rowCount, requests: [{ centres }], mirrored: false, pool, parallelFrom: 3000 })[0];
}
