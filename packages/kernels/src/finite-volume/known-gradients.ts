import { type Shape, ShapeCache } from "../common/shape-cache.js";

const Tag = { neighbour: 0, down: 1, up: 2, direction: 3, effort: 4 } as const;

/**
 * Remembers the coefficients of face gradients. Their direction and effort count as two more points of the shape, so
 * arrays of coefficients need room for two more.
 */
export class KnownGradients implements Shape {
  count = 0;
  kind = 0;
  x = new Float64Array(0);
  tag = new Int32Array(0);
  private readonly cache = new ShapeCache(1);

  /** The first two of the `count` points are the face's down and up cells. */
  describe(points: Float64Array, count: number, direction: Float64Array, effort: number, dimension: number): void {
    this.count = count + 2;
    this.kind = dimension;
    if (this.count > this.tag.length) {
      this.x = new Float64Array(6 * this.count);
      this.tag = new Int32Array(2 * this.count);
    }
    const { x, tag } = this;
    for (let k = 0; k < 3 * count; k++) x[k] = points[k];
    for (let i = 0; i < count; i++) tag[i] = Tag.neighbour;
    for (let a = 0; a < 3; a++) {
      x[3 * count + a] = direction[a];
      x[3 * count + 3 + a] = effort;
    }
    tag[0] = Tag.down;
    tag[1] = Tag.up;
    tag[count] = Tag.direction;
    tag[count + 1] = Tag.effort;
  }

  recall(coefficients: Float64Array): boolean {
    return this.cache.recall(this, coefficients);
  }

  remember(coefficients: Float64Array): void {
    this.cache.remember(this, coefficients);
  }
}
