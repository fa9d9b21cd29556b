/** Triangles to draw, three vertices each, and the edges of the mesh on them. */
export interface Surface {
  /** x, y and z of each vertex. */
  readonly positions: Float32Array;
  /**
   * The value at a vertex is (1 − blend) · v[from] + blend · v[to], with v the field's; there is none if `from` is
   * −1.
   */
  readonly from: Int32Array;
  readonly to: Int32Array;
  readonly blend: Float32Array;
  /** The cell that each triangle shows. */
  readonly cells: Int32Array;
  /** x, y and z of both ends of each edge. */
  readonly edges: Float32Array;
}

export class SurfaceBuilder {
  private positions = new Float32Array(0);
  private from = new Int32Array(0);
  private to = new Int32Array(0);
  private blend = new Float32Array(0);
  private cells = new Int32Array(0);
  private edges = new Float32Array(0);
  private vertexCount = 0;
  private edgeEndCount = 0;

  /**
   * @param atNodes whether the field has its values at nodes
   * @param likelyTriangles how much room to start with
   */
  constructor(
    private readonly x: Float32Array,
    private readonly atNodes: boolean,
    likelyTriangles: number,
  ) {
    this.makeRoom(likelyTriangles + 1);
    this.edges = new Float32Array(18 * (likelyTriangles + 1));
  }

  /** Three calls of `vertex` must follow. */
  triangle(cell: number): void {
    if (this.vertexCount === this.from.length) this.makeRoom(2 * this.cells.length);
    this.cells[this.vertexCount / 3] = cell;
  }

  /** A point the fraction t of the way from node a to node b, on `element`, and moved by `offset`. */
  vertex(element: number, a: number, b = a, t = 0, offset?: readonly number[]): void {
    const k = this.vertexCount++;
    for (let axis = 0; axis < 3; axis++) {
      this.positions[3 * k + axis] = this.between(a, b, t, axis) + (offset ? offset[axis] : 0);
    }
    this.from[k] = this.atNodes ? a : element;
    this.to[k] = this.atNodes ? b : element;
    this.blend[k] = t;
  }

  /** Two calls make an edge. */
  edgeEnd(a: number, b = a, t = 0): void {
    const at = 3 * this.edgeEndCount++;
    if (at === this.edges.length) this.edges = copyInto(new Float32Array(2 * at), this.edges);
    for (let axis = 0; axis < 3; axis++) this.edges[at + axis] = this.between(a, b, t, axis);
  }

  finish(): Surface {
    const count = this.vertexCount;
    return {
      positions: this.positions.subarray(0, 3 * count),
      from: this.from.subarray(0, count),
      to: this.to.subarray(0, count),
      blend: this.blend.subarray(0, count),
      cells: this.cells.subarray(0, count / 3),
      edges: this.edges.subarray(0, 3 * this.edgeEndCount),
    };
  }

  private makeRoom(triangles: number): void {
    this.positions = copyInto(new Float32Array(9 * triangles), this.positions);
    this.from = copyInto(new Int32Array(3 * triangles), this.from);
    this.to = copyInto(new Int32Array(3 * triangles), this.to);
    this.blend = copyInto(new Float32Array(3 * triangles), this.blend);
    this.cells = copyInto(new Int32Array(triangles), this.cells);
  }

  private between(a: number, b: number, t: number, axis: number): number {
    return this.x[3 * a + axis] + t * (this.x[3 * b + axis] - this.x[3 * a + axis]);
  }
}

function copyInto<T extends Int32Array | Float32Array>(larger: T, array: T): T {
  larger.set(array);
  return larger;
}

/** Stands for NaN, which graphics cards need not keep. */
export const NO_VALUE = -3e38;

/** The field's value at each vertex, or NO_VALUE. */
export function vertexValues({ from, to, blend }: Surface, values: Float32Array): Float32Array {
  const out = new Float32Array(from.length);
  for (let k = 0; k < out.length; k++) {
    const value = from[k] < 0 ? Number.NaN : values[from[k]] + blend[k] * (values[to[k]] - values[from[k]]);
    out[k] = Number.isFinite(value) ? value : NO_VALUE;
  }
  // A triangle with values at only some of its nodes has none.
  for (let k = 0; k < out.length; k += 3)
    if (Math.min(out[k], out[k + 1], out[k + 2]) < NO_VALUE / 2) out.fill(NO_VALUE, k, k + 3);
  return out;
}
