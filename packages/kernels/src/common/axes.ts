import type { Mesh } from "@arbalest/mesh";

/** Up to three orthonormal directions, and the positions of a set of points along them. */
export class Axes {
  dimension = 0;
  /** Axis a has the components from 3a onwards. */
  readonly direction = new Float64Array(9);
  /** Set by `findPrincipal` if the points spread equally in all their directions. */
  isotropic = false;

  private readonly moments = new Float64Array(9);
  private readonly vectors = new Float64Array(9);

  /** The coordinate axes whose bits are set in `bits`. */
  setCartesian(bits: number): void {
    for (let k = 0; k < 9; k++) this.direction[k] = 0;
    this.dimension = 0;
    for (let axis = 0; axis < 3; axis++) if (bits & (1 << axis)) this.direction[3 * this.dimension++ + axis] = 1;
  }

  /** Axes that span a domain cell, the first along its first edge. */
  setAlongCell(mesh: Mesh, cell: number): void {
    const { direction } = this;
    const { rowStart, index } = mesh.cellNodes;
    const first = rowStart[cell];
    const dimension = mesh.cellDimension[cell];
    for (let k = 0; k < 9; k++) direction[k] = 0;
    this.dimension = 0;
    for (let k = first + 1; k < rowStart[cell + 1] && this.dimension < Math.min(dimension, 2); k++) {
      const at = 3 * this.dimension;
      for (let d = 0; d < 3; d++) direction[at + d] = mesh.nodeX[3 * index[k] + d] - mesh.nodeX[3 * index[first] + d];
      const square = dot(direction, at, direction, at);
      const along = at > 0 ? dot(direction, 0, direction, at) : 0;
      for (let d = 0; d < 3; d++) direction[at + d] -= along * direction[d];
      const left = dot(direction, at, direction, at);
      if (left <= 1e-14 * square) continue;
      for (let d = 0; d < 3; d++) direction[at + d] /= Math.sqrt(left);
      this.dimension++;
    }
    if (dimension < 3) return;
    cross(direction, 0, direction, 3, direction, 6);
    this.dimension = 3;
  }

  /** The coordinate axes along which the points lie; or their principal axes, if they lie obliquely. */
  findSpanned(offset: Float64Array, count: number, length: number): void {
    this.findPrincipal(offset, count, length);
    let bits = 0;
    let spanned = 0;
    for (let axis = 0; axis < 3; axis++) {
      let square = 0;
      for (let i = 0; i < count; i++) square += offset[3 * i + axis] ** 2;
      if (square < (1e-7 * length) ** 2) continue;
      bits |= 1 << axis;
      spanned++;
    }
    if (spanned === this.dimension) this.setCartesian(bits);
  }

  /** The left singular vectors of the offsets whose singular values reach 1e-7 `length`. */
  findPrincipal(offset: Float64Array, count: number, length: number): void {
    const { moments, vectors, direction } = this;
    for (let k = 0; k < 9; k++) moments[k] = direction[k] = 0;
    for (let i = 0; i < count; i++) {
      for (let a = 0; a < 3; a++)
        for (let b = 0; b < 3; b++) moments[3 * a + b] += offset[3 * i + a] * offset[3 * i + b];
    }
    diagonalise(moments, vectors);
    let least = Number.POSITIVE_INFINITY;
    let greatest = 0;
    this.dimension = 0;
    for (let a = 0; a < 3; a++) {
      // Measured afresh, because the eigenvalue of a direction that is not spanned is lost in rounding.
      let square = 0;
      for (let i = 0; i < count; i++) square += dot(offset, 3 * i, vectors, 3 * a) ** 2;
      if (square < (1e-7 * length) ** 2) continue;
      for (let k = 0; k < 3; k++) direction[3 * this.dimension + k] = vectors[3 * a + k];
      this.dimension++;
      least = Math.min(least, square);
      greatest = Math.max(greatest, square);
    }
    this.isotropic = least > (1 - 1e-7) * greatest;
  }

  /** Writes the coordinates of each offset along the axes, divided by `length`. Unused coordinates are 0. */
  project(offset: Float64Array, count: number, length: number, local: Float64Array): void {
    for (let a = 0; a < 3; a++) {
      const scale = a < this.dimension ? 1 / length : 0;
      const x = scale * this.direction[3 * a];
      const y = scale * this.direction[3 * a + 1];
      const z = scale * this.direction[3 * a + 2];
      for (let i = 0; i < 3 * count; i += 3) local[i + a] = x * offset[i] + y * offset[i + 1] + z * offset[i + 2];
    }
  }
}

export function dot(a: Float64Array, i: number, b: Float64Array, j: number): number {
  return a[i] * b[j] + a[i + 1] * b[j + 1] + a[i + 2] * b[j + 2];
}

export function cross(a: Float64Array, i: number, b: Float64Array, j: number, out: Float64Array, at: number): void {
  out[at] = a[i + 1] * b[j + 2] - a[i + 2] * b[j + 1];
  out[at + 1] = a[i + 2] * b[j] - a[i] * b[j + 2];
  out[at + 2] = a[i] * b[j + 1] - a[i + 1] * b[j];
}

/** Jacobi's method for a symmetric 3×3 matrix. Row a of `vectors` becomes the eigenvector of diagonal entry a. */
function diagonalise(matrix: Float64Array, vectors: Float64Array): void {
  for (let k = 0; k < 9; k++) vectors[k] = k % 4 === 0 ? 1 : 0;
  const trace = matrix[0] + matrix[4] + matrix[8];
  for (let sweep = 0, turned = true; turned && sweep < 30; sweep++) {
    turned = false;
    for (let p = 0; p < 3; p++) {
      const q = (p + 1) % 3;
      const coupling = matrix[3 * p + q];
      const gap = matrix[4 * q] - matrix[4 * p];
      // Between equal eigenvalues, noise in the mesh must not choose the directions.
      const negligible = Math.abs(gap) < 1e-8 * matrix[4 * p] ? 1e-8 * matrix[4 * p] : 1e-16 * trace;
      if (Math.abs(coupling) <= negligible) continue;
      const angle = 0.5 * Math.atan((2 * coupling) / gap);
      rotate(matrix, 3 * p, 3 * q, 1, angle);
      rotate(matrix, p, q, 3, angle);
      rotate(vectors, 3 * p, 3 * q, 1, angle);
      turned = true;
    }
  }
}

function rotate(matrix: Float64Array, p: number, q: number, stride: number, angle: number): void {
  const cos = Math.cos(angle);
  const sin = Math.sin(angle);
  for (let k = 0; k < 3 * stride; k += stride) {
    const first = matrix[p + k];
    matrix[p + k] = cos * first - sin * matrix[q + k];
    matrix[q + k] = sin * first + cos * matrix[q + k];
  }
}

/** One bit for each coordinate axis of a mesh of one dimension that is flat and lies along the axes; otherwise 0. */
export function flatAxes(mesh: Mesh): number {
  const { nodeX, cellDimension } = mesh;
  for (let cell = 0; cell < mesh.domainCellCount; cell++) if (cellDimension[cell] !== mesh.dimension) return 0;
  if (mesh.dimension === 3) return 7;
  const reach = [0, 0, 0];
  for (let k = 0; k < 3 * mesh.nodeCount; k++) reach[k % 3] = Math.max(reach[k % 3], Math.abs(nodeX[k] - nodeX[k % 3]));
  const spanned = [0, 1, 2].filter((axis) => reach[axis] > 1e-13 * Math.max(...reach));
  return spanned.length === mesh.dimension ? spanned.reduce((bits, axis) => bits | (1 << axis), 0) : 0;
}
