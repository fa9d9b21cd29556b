/** Local coordinates, which are of order 1, count as equal within this. */
const tolerance = 1e-11;
const tableSize = 1 << 13;
const storeSize = 1 << 20;
/** The store starts small, since a moving mesh makes new caches at every step. */
const firstStoreSize = 1 << 11;
/** Hits are counted over this many look-ups. After a poor count, the next `restLength` look-ups are skipped. */
const trialLength = 512;
const restLength = 8192;

/** A set of points round a centre. Shapes with equal points, tags and kind, in any order, have equal weights. */
export interface Shape {
  readonly count: number;
  /** Three coordinates for each point. */
  readonly x: Float64Array;
  readonly tag: Int32Array;
  readonly kind: number;
}

/**
 * Remembers the weights of recent shapes, since on grids and refined meshes most neighbourhoods are congruent.
 * Weights are stored by point: the `width` weights of point i start at `width` · i.
 */
export class ShapeCache {
  /** Where each shape starts in `store`, by hash; 0 if there is none. */
  private readonly table = new Int32Array(tableSize);
  /** For each shape: hash, count and kind; then for each point its key, coordinates and weights. */
  private store = new Float64Array(firstStoreSize);
  private stored = 1;
  private keys = new Int32Array(0);
  private hash = 0;
  private lookUps = 0;
  private hits = 0;

  constructor(private readonly width: number) {}

  /** Fills in the weights and returns true if the shape is known. */
  recall(shape: Shape, weights: Float64Array): boolean {
    if (++this.lookUps === trialLength) {
      this.lookUps = this.hits < trialLength / 16 ? -restLength : 0;
      this.hits = 0;
    }
    if (this.lookUps < 0) return false;
    this.findKeys(shape);
    const { store } = this;
    const start = this.table[this.hash & (tableSize - 1)];
    if (store[start] !== this.hash || store[start + 1] !== shape.count || store[start + 2] !== shape.kind) return false;
    if (!this.copyMatching(shape, start + 3, weights)) return false;
    this.hits++;
    return true;
  }

  /** Stores the weights of the shape that `recall` has just failed to find. */
  remember(shape: Shape, weights: Float64Array): void {
    const { width } = this;
    const size = 3 + shape.count * (4 + width);
    if (this.lookUps < 0 || size >= storeSize) return;
    if (this.stored + size > storeSize) {
      this.table.fill(0);
      this.stored = 1;
    }
    if (this.stored + size > this.store.length) this.growStore(this.stored + size);
    const { store } = this;
    let at = this.stored;
    this.table[this.hash & (tableSize - 1)] = at;
    store[at++] = this.hash;
    store[at++] = shape.count;
    store[at++] = shape.kind;
    for (let i = 0; i < shape.count; i++) {
      store[at++] = this.keys[i];
      for (let k = 0; k < 3; k++) store[at++] = shape.x[3 * i + k];
      for (let k = 0; k < width; k++) store[at++] = weights[width * i + k];
    }
    this.stored = at;
  }

  private growStore(least: number): void {
    const larger = new Float64Array(Math.min(storeSize, 4 * least));
    larger.set(this.store);
    this.store = larger;
  }

  private findKeys({ count, x, tag, kind }: Shape): void {
    if (this.keys.length < count) this.keys = new Int32Array(2 * count);
    let hash = kind;
    for (let i = 0; i < count; i++) {
      // The odd shift keeps round coordinates away from the edges of the bins. The low byte of a key is the tag.
      const mix = 1021.37 * x[3 * i] + 3571.91 * x[3 * i + 1] + 7919.53 * x[3 * i + 2] + 0.318309886;
      const key = (mix << 8) | (tag[i] & 255);
      this.keys[i] = key;
      hash = (hash + (Math.imul(key ^ (key >>> 13), 0x2c1b3c6d) >> 7)) | 0;
    }
    this.hash = hash;
  }

  private copyMatching({ count, x }: Shape, start: number, weights: Float64Array): boolean {
    const { store, width, keys } = this;
    const stride = 4 + width;
    const end = start + count * stride;
    let at = start;
    for (let i = 0; i < count; i++) {
      for (let tried = 0; store[at] !== keys[i] || gap(x, 3 * i, store, at + 1) > tolerance; tried++) {
        if (tried === count) return false;
        at = at + stride === end ? start : at + stride;
      }
      for (let k = 0; k < width; k++) weights[width * i + k] = store[at + 4 + k];
      at = at + stride === end ? start : at + stride;
    }
    return true;
  }
}

function gap(a: Float64Array, i: number, b: Float64Array, j: number): number {
  return Math.abs(a[i] - b[j]) + Math.abs(a[i + 1] - b[j + 1]) + Math.abs(a[i + 2] - b[j + 2]);
}
