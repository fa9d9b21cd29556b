import type { Mesh } from "@arbalest/mesh";
import { axesOf, dot } from "./axes.js";

/** How the nodes travel as τ goes from 0 to 1: in straight lines, or with `slopes` along cubics. */
export interface NodePath {
  readonly from: Float64Array;
  readonly to: Float64Array;
  /** dx/dτ at the two ends. */
  readonly slopes?: readonly [Float64Array, Float64Array];
}

/** Gauss-Legendre points on (−1, 1), with their weights. The integrand has degree 2 on lines, and 8 on cubics. */
const ruleForLines = [-1, 1].map((side) => [side / Math.sqrt(3), 1]);
const ruleForCubics = [-1, 1]
  .flatMap((side) =>
    [-1, 1].map((outer) => [
      (side * Math.sqrt(5 + 2 * outer * Math.sqrt(10 / 7))) / 3,
      (322 - 13 * outer * Math.sqrt(70)) / 900,
    ]),
  )
  .concat([[0, 128 / 225]]);

/**
 * Finds the volume that each face sweeps along its normal. The integrals are exact, so round any cell they add up to
 * the change in its volume: this is the geometric conservation law.
 */
export class Sweeper {
  private readonly axes: readonly number[];
  /** 1 or −1, to turn the normal that the order of a face's nodes gives into the mesh's. */
  private readonly orientation: Int8Array;
  private readonly position: Float64Array;
  private readonly velocity: Float64Array;
  private readonly means = new Float64Array(6);

  /** @param radial on a body of revolution, the axis (from 0) of the radius: volumes are then those of rings */
  constructor(
    private readonly mesh: Mesh,
    private readonly radial?: number,
  ) {
    this.axes = axesOf(mesh);
    this.position = new Float64Array(mesh.nodeX.length);
    this.velocity = new Float64Array(mesh.nodeX.length);
    this.orientation = new Int8Array(mesh.faceCount).map((_, face) => this.orientationOf(face));
  }

  /** Adds each face's swept volume to its entry of `volumes`. */
  addSwept(path: NodePath, volumes: Float64Array): void {
    const { mesh, orientation } = this;
    for (const [point, weight] of path.slopes ? ruleForCubics : ruleForLines) {
      this.moveAlong(path, (1 + point) / 2);
      for (let face = 0; face < mesh.faceCount; face++) {
        volumes[face] += 0.5 * weight * orientation[face] * this.rate(face);
      }
    }
  }

  /**
   * A face of a general polyhedron counts towards volumes as a plane through its centre. If it is warped, that differs
   * from the fan of triangles that is swept here. Adds `factor` times the difference, for the mesh as it now lies.
   */
  addWarp(factor: number, volumes: Float64Array): void {
    const { nodeX, faceX, faceArea, faceNormal, parts } = this.mesh;
    const { means } = this;
    for (const { origin, dimension, firstFace, faceCount } of parts) {
      if (origin || dimension < 3) continue;
      for (let face = firstFace; face < firstFace + faceCount; face++) {
        this.findMean(face, nodeX, 0);
        for (let axis = 0; axis < 3; axis++) means[axis] = faceX[3 * face + axis] - means[axis];
        volumes[face] += (factor * faceArea[face] * dot(faceNormal, 3 * face, means, 0)) / 3;
      }
    }
  }

  private orientationOf(face: number): number {
    const { nodeX, faceNodes, faceNormal, faceDown, cellSense } = this.mesh;
    const [a, b] = this.axes;
    if (this.axes.length === 3) return cellSense[faceDown[face]];
    if (this.axes.length === 1) return Math.sign(faceNormal[3 * face + a]);
    const p = 3 * faceNodes.index[faceNodes.rowStart[face]];
    const q = 3 * faceNodes.index[faceNodes.rowStart[face] + 1];
    const along = (nodeX[q + b] - nodeX[p + b]) * faceNormal[3 * face + a];
    return Math.sign(along - (nodeX[q + a] - nodeX[p + a]) * faceNormal[3 * face + b]);
  }

  private moveAlong({ from, to, slopes }: NodePath, tau: number): void {
    const { position, velocity } = this;
    const rest = 1 - tau;
    for (let k = 0; k < position.length; k++) {
      const chord = to[k] - from[k];
      const early = slopes ? slopes[0][k] - chord : 0;
      const late = slopes ? slopes[1][k] - chord : 0;
      position[k] = from[k] + tau * chord + tau * rest * (rest * early - tau * late);
      velocity[k] = chord + rest * (1 - 3 * tau) * early + tau * (3 * tau - 2) * late;
    }
  }

  /** ∫ v·n dA over a face. */
  private rate(face: number): number {
    if (this.axes.length === 3) return this.rateOfPolygon(face);
    const { position, velocity, axes } = this;
    const { rowStart, index } = this.mesh.faceNodes;
    const p = 3 * index[rowStart[face]];
    if (axes.length === 1) return this.circle(p) * velocity[p + axes[0]];
    const q = 3 * index[rowStart[face] + 1];
    const [a, b] = axes;
    const areaA = position[q + b] - position[p + b];
    const areaB = position[p + a] - position[q + a];
    const atP = velocity[p + a] * areaA + velocity[p + b] * areaB;
    const atQ = velocity[q + a] * areaA + velocity[q + b] * areaB;
    return (this.circle(p) * (2 * atP + atQ) + this.circle(q) * (atP + 2 * atQ)) / 6;
  }

  private circle(place: number): number {
    return this.radial === undefined ? 1 : 2 * Math.PI * this.position[place + this.radial];
  }

  /** The polygon is a fan of triangles about the mean of its nodes, as it is when cells are measured. */
  private rateOfPolygon(face: number): number {
    const { position: x, velocity: v, means } = this;
    const { rowStart, index } = this.mesh.faceNodes;
    this.findMean(face, x, 0);
    this.findMean(face, v, 3);
    let sum = 0;
    let p = 3 * index[rowStart[face + 1] - 1];
    for (let k = rowStart[face]; k < rowStart[face + 1]; k++) {
      const q = 3 * index[k];
      for (let a = 0; a < 3; a++) {
        const b = (a + 1) % 3;
        const c = (a + 2) % 3;
        const twiceArea = (x[p + b] - means[b]) * (x[q + c] - means[c]) - (x[p + c] - means[c]) * (x[q + b] - means[b]);
        sum += twiceArea * (means[3 + a] + v[p + a] + v[q + a]);
      }
      p = q;
    }
    return sum / 6;
  }

  private findMean(face: number, vectors: Float64Array, at: number): void {
    const { rowStart, index } = this.mesh.faceNodes;
    for (let axis = 0; axis < 3; axis++) {
      let sum = 0;
      for (let k = rowStart[face]; k < rowStart[face + 1]; k++) sum += vectors[3 * index[k] + axis];
      this.means[at + axis] = sum / (rowStart[face + 1] - rowStart[face]);
    }
  }
}
