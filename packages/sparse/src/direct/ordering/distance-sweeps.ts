import type { Graph } from "./graph.js";
import { outside } from "./sides.js";
import { emptySweep, measureReach, type Sweep } from "./sweeps.js";

/** Sweeps that need no geometry: the distances in the graph from two vertices far apart, and their difference. */
export class DistanceSweeps {
  private readonly sweeps: Sweep[];
  private readonly queue: Int32Array;

  constructor(
    private readonly graph: Graph,
    private readonly side: Uint8Array,
  ) {
    this.sweeps = [emptySweep(graph.size), emptySweep(graph.size), emptySweep(graph.size)];
    this.queue = new Int32Array(graph.size);
  }

  /** The result is valid until the next call. */
  across(vertices: Int32Array): readonly Sweep[] {
    const [fromFirst, fromSecond, difference] = this.sweeps;
    const first = this.measureDistances(vertices, vertices[0], fromFirst.key);
    const second = this.measureDistances(vertices, first, fromFirst.key);
    this.measureDistances(vertices, second, fromSecond.key);
    for (const v of vertices) difference.key[v] = fromFirst.key[v] - fromSecond.key[v];
    for (const sweep of this.sweeps) measureReach(this.graph, this.side, vertices, sweep);
    return this.sweeps;
  }

  /** Breadth-first search; each further component starts beyond the last. Returns the farthest vertex. */
  private measureDistances(vertices: Int32Array, source: number, distance: Float32Array): number {
    const { queue, side } = this;
    const { start, neighbour } = this.graph;
    for (let i = 0; i < vertices.length; i++) distance[vertices[i]] = -1;
    queue[0] = source;
    distance[source] = 0;
    for (let head = 0, tail = 1, unvisited = 0; head < vertices.length; head++) {
      if (head === tail) {
        while (distance[vertices[unvisited]] >= 0) unvisited++;
        distance[vertices[unvisited]] = distance[queue[head - 1]] + 1;
        queue[tail++] = vertices[unvisited];
      }
      const v = queue[head];
      for (let k = start[v], end = start[v + 1]; k < end; k++) {
        const w = neighbour[k];
        if (distance[w] >= 0 || side[w] === outside) continue;
        distance[w] = distance[v] + 1;
        queue[tail++] = w;
      }
    }
    return queue[vertices.length - 1];
  }
}
