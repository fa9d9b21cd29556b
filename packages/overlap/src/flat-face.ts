import type { Mesh, Stencil } from "@arbalest/mesh";
import { addScaled, bounds, cross, dot, mean, norm, scale, subtract, type Vector, vectorAt } from "./vectors.js";

export interface Plane {
  readonly centre: Vector;
  /** Of unit length. */
  readonly normal: Vector;
}

export function cornersOf({ nodeX }: Mesh, { rowStart, index }: Stencil, row: number): Vector[] {
  const corners: Vector[] = [];
  for (let k = rowStart[row]; k < rowStart[row + 1]; k++) corners.push(vectorAt(nodeX, index[k]));
  return corners;
}

/** Twice the vector area of a polygon. */
function doubledArea(corners: readonly Vector[]): Vector {
  let sum: Vector = [0, 0, 0];
  for (let k = 2; k < corners.length; k++) {
    sum = addScaled(sum, 1, cross(subtract(corners[k - 1], corners[0]), subtract(corners[k], corners[0])));
  }
  return sum;
}

/** A face on the edge of a grid, as the flat piece between its nodes even if the boundary is curved. */
export class FlatFace implements Plane {
  readonly corners: readonly Vector[];
  readonly centre: Vector;
  /** Points out of the grid. */
  readonly normal: Vector;
  /** The greatest distance from the centre to a corner. */
  readonly radius: number;
  readonly box: readonly [Float64Array, Float64Array];

  /** @param cell the grid's cell behind the face */
  constructor(
    mesh: Mesh,
    face: number,
    readonly cell: number,
    readonly isPhysical: boolean,
  ) {
    this.corners = cornersOf(mesh, mesh.faceNodes, face);
    this.centre = mean(this.corners);
    this.box = bounds(this.corners);
    this.radius = Math.max(...this.corners.map((corner) => norm(subtract(corner, this.centre))));
    const outward = scale(vectorAt(mesh.faceNormal, face), mesh.faceDown[face] === cell ? 1 : -1);
    const area = doubledArea(this.corners);
    this.normal = this.corners.length < 3 ? outward : scale(area, Math.sign(dot(area, outward)) / norm(area));
  }

  /** How far a point is beyond the face's plane. */
  heightOf(point: Vector): number {
    return dot(subtract(point, this.centre), this.normal);
  }

  /** Whether a point lies over the face, or within `slack` of doing so. */
  isUnder(point: Vector, slack: number): boolean {
    const { corners, centre, normal } = this;
    const foot = addScaled(point, -this.heightOf(point), normal);
    if (corners.length < 3) return corners.length === 1 || norm(subtract(foot, centre)) <= this.radius + slack;
    return corners.every((corner, k) => {
      const across = cross(subtract(corners[(k + 1) % corners.length], corner), normal);
      const inward = Math.sign(dot(subtract(centre, corner), across));
      return inward * dot(subtract(foot, corner), across) >= -slack * norm(across);
    });
  }

  /** How far along the way from one point to another the grid is entered here; infinite if it is not. */
  entryAlong(from: Vector, to: Vector): number {
    const slack = 0.01 * this.radius;
    const [before, after] = [this.heightOf(from), this.heightOf(to)];
    if (before <= after || before < -slack || after > slack + 1e-9 * before) return Number.POSITIVE_INFINITY;
    const fraction = before / (before - after);
    return this.isUnder(addScaled(from, fraction, subtract(to, from)), slack) ? fraction : Number.POSITIVE_INFINITY;
  }
}
