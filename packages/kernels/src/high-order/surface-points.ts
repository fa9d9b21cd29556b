import { curvedBoundaryPoint, type Mesh } from "@arbalest/mesh";
import { cross, dot } from "../common/axes.js";

/** Gauss's rules on [0, 1] with 3 and 4 points, exact to degrees 5 and 7, as pairs of position and weight. */
const gaussRules: Record<number, readonly (readonly [number, number])[]> = {
  3: [
    [0.5 - Math.sqrt(0.15), 5 / 18],
    [0.5, 8 / 18],
    [0.5 + Math.sqrt(0.15), 5 / 18],
  ],
  4: [-1, 1].flatMap((side) =>
    [-1, 1].map(
      (root) =>
        [0.5 + 0.5 * side * Math.sqrt((3 + 2 * root * Math.sqrt(1.2)) / 7), (18 - root * Math.sqrt(30)) / 72] as const,
    ),
  ),
};

/** The step, in a piece's own coordinates, of the differences that give the tangents of a curved face. */
const step = 1e-3;

/** Called with a point and its share of the face's vector area, which points the way of the face's normal. */
export type SurfaceVisitor = (point: Float64Array, area: Float64Array) => void;

/** Quadrature points on faces, and in the gaps between flat faces and the true boundary. */
export class SurfacePoints {
  readonly rule: (typeof gaussRules)[number];

  /** A corner of the current flat piece, then its two edges from there. A line's second edge is unused. */
  private readonly piece = new Float64Array(9);
  /** A point and the tangents there, on the flat piece and on the true surface. */
  private readonly flat = new Float64Array(9);
  private readonly curved = new Float64Array(9);
  private readonly blend = new Float64Array(9);
  private readonly point = new Float64Array(3);
  private readonly area = new Float64Array(3);

  constructor(
    private readonly mesh: Mesh,
    accuracy: number,
  ) {
    this.rule = gaussRules[accuracy / 2 + 1];
  }

  onFlatFace(face: number, visit: SurfaceVisitor): void {
    this.forEach(face, (weight) => this.visitAt(face, this.flat, weight, visit));
  }

  onTrueFace(face: number, visit: SurfaceVisitor): void {
    this.forEach(face, (weight) => this.visitAt(face, this.bend(face) ? this.curved : this.flat, weight, visit));
  }

  /** The volumes are negative where the true boundary lies inside the flat one. */
  inGap(face: number, visit: (point: Float64Array, volume: number) => void): void {
    const { flat, curved, blend } = this;
    this.forEach(face, (weight) => {
      if (!this.bend(face)) return;
      for (const [height, share] of this.rule) {
        for (let k = 0; k < 9; k++) blend[k] = flat[k] + height * (curved[k] - flat[k]);
        this.visitAt(face, blend, weight * share, (point, area) =>
          visit(point, dot(area, 0, curved, 0) - dot(area, 0, flat, 0)),
        );
      }
    });
  }

  /**
   * Sets `flat` to each point in turn. A polygon is cut into triangles about the mean of
   * its nodes, as the mesh cuts it.
   */
  private forEach(face: number, visit: (weight: number) => void): void {
    const { piece, flat } = this;
    const { nodeX, faceNodes } = this.mesh;
    const nodes = faceNodes.index.subarray(faceNodes.rowStart[face], faceNodes.rowStart[face + 1]);
    const count = nodes.length;
    for (let part = 0; part < (count > 3 ? count : 1); part++) {
      for (let d = 0; d < 3; d++) {
        piece[d] =
          count > 3 ? nodes.reduce((sum, node) => sum + nodeX[3 * node + d], 0) / count : nodeX[3 * nodes[0] + d];
        piece[3 + d] = nodeX[3 * nodes[(part + 1) % count] + d] - piece[d];
        piece[6 + d] = count > 2 ? nodeX[3 * nodes[(part + 2) % count] + d] - piece[d] : 0;
      }
      flat.set(piece);
      for (const [u, uWeight] of count > 1 ? this.rule : [[0, 1]]) {
        for (const [v, vWeight] of count > 2 ? this.rule : [[0, 1]]) {
          for (let d = 0; d < 3; d++) flat[d] = piece[d] + u * piece[3 + d] + (1 - u) * v * piece[6 + d];
          visit(uWeight * vWeight * (count > 2 ? 1 - u : 1));
        }
      }
    }
  }

  /** Sets `curved` from `flat`. Returns false if the face is not curved. */
  private bend(face: number): boolean {
    const { mesh, flat, curved, point } = this;
    point.set(flat.subarray(0, 3));
    if (!curvedBoundaryPoint(mesh, face, point)) return false;
    curved.fill(0).set(point);
    for (const tangent of [3, 6]) {
      for (const reach of [-2, -1, 1, 2]) {
        for (let d = 0; d < 3; d++) point[d] = flat[d] + reach * step * flat[tangent + d];
        curvedBoundaryPoint(mesh, face, point);
        // f′ = (8 (f₁ − f₋₁) − (f₂ − f₋₂)) / 12, to fourth order.
        const weight = (Math.sign(reach) * (Math.abs(reach) === 1 ? 8 : -1)) / (12 * step);
        for (let d = 0; d < 3; d++) curved[tangent + d] += weight * (point[d] - curved[d]);
      }
    }
    return true;
  }

  private visitAt(face: number, frame: Float64Array, weight: number, visit: SurfaceVisitor): void {
    const { area, point, piece } = this;
    const { faceNormal, faceNodes } = this.mesh;
    const count = faceNodes.rowStart[face + 1] - faceNodes.rowStart[face];
    if (count === 1) area.set(faceNormal.subarray(3 * face, 3 * face + 3));
    else if (count > 2) cross(frame, 3, frame, 6, area, 0);
    else {
      // A line's tangent, turned by a right angle in the plane of its cell.
      cross(piece, 3, faceNormal, 3 * face, point, 0);
      cross(point, 0, frame, 3, area, 0);
      for (let d = 0; d < 3; d++) area[d] /= Math.sqrt(dot(point, 0, point, 0));
    }
    const scale = dot(area, 0, faceNormal, 3 * face) < 0 ? -weight : weight;
    for (let d = 0; d < 3; d++) {
      area[d] *= scale;
      point[d] = frame[d];
    }
    visit(point, area);
  }
}
