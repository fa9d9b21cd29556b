import { type Graph, withRoom } from "./graph.js";

/**
 * Orders the small parts that dissection leaves, by exact minimum degree on rows of bits. The separators around a part,
 * its halo, count towards the degrees, so that elimination starts in the interior.
 */
export class MinimumDegree {
  private readonly localIndex: Int32Array;
  /** The part's vertices, and then its halo. */
  private readonly local: Int32Array;
  private rows: Int32Array = new Int32Array(0);
  private degree: Int32Array = new Int32Array(0);
  private words = 0;

  constructor(private readonly graph: Graph) {
    this.localIndex = new Int32Array(graph.size).fill(-1);
    this.local = new Int32Array(graph.size);
  }

  /** Rearranges `vertices` into their order of elimination. */
  order(vertices: Int32Array): void {
    const count = vertices.length;
    if (count <= 2) return;
    const localCount = this.numberLocally(vertices);
    this.words = (localCount + 31) >> 5;
    this.rows = withRoom(this.rows, count * this.words).fill(0, 0, count * this.words);
    this.degree = withRoom(this.degree, count);
    for (let i = 0; i < count; i++) this.fillRow(i);
    for (let i = 0; i < localCount; i++) this.localIndex[this.local[i]] = -1;
    for (let done = 0; done < count; ) done = this.eliminate(this.leastDegree(count), vertices, done);
  }

  private numberLocally(vertices: Int32Array): number {
    const { localIndex, local } = this;
    const { start, neighbour } = this.graph;
    let count = vertices.length;
    local.set(vertices);
    for (let i = 0; i < count; i++) localIndex[vertices[i]] = i;
    for (let i = 0; i < vertices.length; i++) {
      for (let k = start[vertices[i]], end = start[vertices[i] + 1]; k < end; k++) {
        const w = neighbour[k];
        if (localIndex[w] >= 0) continue;
        localIndex[w] = count;
        local[count++] = w;
      }
    }
    return count;
  }

  /** A row has a bit for the vertex itself, too. */
  private fillRow(i: number): void {
    const { rows, localIndex } = this;
    const { start, neighbour } = this.graph;
    const v = this.local[i];
    const row = i * this.words;
    rows[row + (i >> 5)] |= 1 << i;
    for (let k = start[v], end = start[v + 1]; k < end; k++) {
      const j = localIndex[neighbour[k]];
      rows[row + (j >> 5)] |= 1 << j;
    }
    this.degree[i] = start[v + 1] - start[v] + 1;
  }

  private leastDegree(count: number): number {
    const { degree } = this;
    let best = 0;
    for (let i = 1; i < count; i++) if (degree[i] < degree[best]) best = i;
    return best;
  }

  /** Joins the pivot's neighbours into a clique. Those with no other neighbours follow it at once, without fill. */
  private eliminate(pivot: number, vertices: Int32Array, done: number): number {
    const { rows, words, degree, local } = this;
    const pivotRow = pivot * words;
    const pivotDegree = degree[pivot];
    const firstDone = done;
    for (let word = 0; 32 * word < vertices.length; word++) {
      for (let bits = rows[pivotRow + word]; bits !== 0; bits &= bits - 1) {
        const i = 32 * word + 31 - Math.clz32(bits & -bits);
        if (i >= vertices.length) break;
        degree[i] = this.mergeRow(i * words, pivotRow);
        if (degree[i] === pivotDegree) vertices[done++] = i;
      }
    }
    for (let k = firstDone; k < done; k++) {
      this.remove(vertices[k], vertices.length);
      vertices[k] = local[vertices[k]];
    }
    return done;
  }

  private mergeRow(target: number, source: number): number {
    const { rows, words } = this;
    let count = 0;
    for (let word = 0; word < words; word++) {
      const bits = rows[target + word] | rows[source + word];
      rows[target + word] = bits;
      count += bitCount(bits);
    }
    return count;
  }

  private remove(gone: number, count: number): void {
    const { rows, words, degree } = this;
    for (let i = 0, at = gone >> 5; i < count; i++, at += words) {
      degree[i] -= (rows[at] >>> gone) & 1;
      rows[at] &= ~(1 << gone);
    }
    degree[gone] = 0x3fffffff;
  }
}

function bitCount(bits: number): number {
  const pairs = (bits - ((bits >>> 1) & 0x55555555)) | 0;
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}
