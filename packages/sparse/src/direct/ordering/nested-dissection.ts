import { directionSweeps } from "./direction-sweeps.js";
import { DistanceSweeps } from "./distance-sweeps.js";
import type { Graph } from "./graph.js";
import { MinimumDegree } from "./minimum-degree.js";
import { SeparatorRefiner } from "./separator-refiner.js";
import { left, outside, right, separator } from "./sides.js";
import { applyCut, cheapestCut, type Sweep } from "./sweeps.js";

const leafSize = 48;
/** The cost of a separator half as heavy as each of two equal sides. */
const doubtfulCost = 1;
/** Smaller parts have thick separators however they are cut. */
const leastForSecondOpinion = 3000;
/** Minimum degree costs the square of a part's size. A larger part that cannot be split is only sorted by degree. */
const mostForMinimumDegree = 2000;

/** The vertices in their order of elimination: two halves that do not touch, each ordered likewise, then the rest. */
export function nestedDissection(graph: Graph, position?: Float64Array): Int32Array {
  const order = new Int32Array(graph.size);
  const side = new Uint8Array(graph.size);
  const sparse = putDenseVerticesLast(graph, order, side);
  const planes = position && sparse.length > leafSize ? directionSweeps(graph, side, sparse, position) : [];
  new Dissector(graph, side, planes).order(sparse);
  return order;
}

/** Returns the part of `order` that holds the other vertices. */
function putDenseVerticesLast({ size, start }: Graph, order: Int32Array, side: Uint8Array): Int32Array {
  const denseDegree = Math.max(2 * Math.sqrt(size), (10 * start[size]) / size);
  let sparseCount = 0;
  for (let v = 0, denseCount = 0; v < size; v++) {
    const isDense = start[v + 1] - start[v] > denseDegree;
    if (isDense) side[v] = outside;
    order[isDense ? size - ++denseCount : sparseCount++] = v;
  }
  return order.subarray(0, sparseCount);
}

class Dissector {
  private readonly refiner: SeparatorRefiner;
  private readonly minimumDegree: MinimumDegree;
  private distances: DistanceSweeps | undefined;
  private readonly spare: Int32Array;

  constructor(
    private readonly graph: Graph,
    private readonly side: Uint8Array,
    private planes: readonly Sweep[],
  ) {
    this.refiner = new SeparatorRefiner(graph, side);
    this.minimumDegree = new MinimumDegree(graph);
    this.spare = new Int32Array(graph.size);
  }

  order(vertices: Int32Array): void {
    const { start } = this.graph;
    const parts = [vertices];
    for (let part = parts.pop(); part; part = parts.pop()) {
      if (part.length > leafSize && this.split(part)) parts.push(...this.halves(part));
      else if (part.length <= mostForMinimumDegree) this.minimumDegree.order(part);
      else part.sort((v, w) => start[v + 1] - start[v] - (start[w + 1] - start[w]));
    }
  }

  /** Sets the sides of the part's vertices, and returns false if it cannot be split. */
  private split(part: Int32Array): boolean {
    const { graph, side } = this;
    let cut = cheapestCut(graph.weight, part, this.planes);
    if (!cut || (cut.cost > doubtfulCost && part.length >= leastForSecondOpinion)) {
      this.distances ??= new DistanceSweeps(graph, side);
      const other = cheapestCut(graph.weight, part, this.distances.across(part));
      // To lose by so much, the positions must say little about the connections.
      if (cut && other && other.cost < cut.cost / 4) this.planes = [];
      if (!cut || (other && other.cost < cut.cost)) cut = other;
    }
    if (!cut) return false;
    applyCut(graph, side, part, cut);
    this.refiner.refine(part);
    return true;
  }

  /** Sorts a split part into its left side, its right side and its separator, and returns the first two. */
  private halves(part: Int32Array): Int32Array[] {
    const { side, spare } = this;
    const next = [0, 0, 0];
    spare.set(part);
    for (let i = 0; i < part.length; i++) next[side[part[i]]]++;
    const leftEnd = next[left];
    const rightEnd = leftEnd + next[right];
    next[left] = 0;
    next[right] = leftEnd;
    next[separator] = rightEnd;
    for (let i = 0; i < part.length; i++) part[next[side[spare[i]]]++] = spare[i];
    for (let i = rightEnd; i < part.length; i++) side[part[i]] = outside;
    return [part.subarray(0, leftEnd), part.subarray(leftEnd, rightEnd)];
  }
}
