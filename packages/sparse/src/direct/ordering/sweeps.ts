// First guesses at a separator. A sweep gives each vertex a key, such as its position along a direction. Cutting at a
// value c leaves the separator {v : key(v) ≤ c < reach(v)}, where reach(v) is the greatest key of v's neighbours. So
// one histogram of keys and reaches prices every cut of a sweep, without looking at an edge.
import type { Graph } from "./graph.js";
import { left, outside, right, separator, splitCost } from "./sides.js";

export interface Sweep {
  readonly key: Float32Array;
  readonly reach: Float32Array;
}

export interface Cut {
  readonly sweep: Sweep;
  readonly cost: number;
  /** A key falls in bin ⌊(key − lowest) binsPerUnit⌋. Bins after `lastBin` are on the right. */
  readonly lowest: number;
  readonly binsPerUnit: number;
  readonly lastBin: number;
}

const mostBins = 512;
const keysInBin = new Int32Array(mostBins + 1);
const reachesInBin = new Int32Array(mostBins + 1);

export function emptySweep(size: number): Sweep {
  return { key: new Float32Array(size), reach: new Float32Array(size) };
}

/** Fills in the reaches of some vertices, from their keys. */
export function measureReach(graph: Graph, side: Uint8Array, vertices: Int32Array, { key, reach }: Sweep): void {
  const { start, neighbour } = graph;
  for (let i = 0; i < vertices.length; i++) {
    const v = vertices[i];
    let farthest = key[v];
    for (let k = start[v], end = start[v + 1]; k < end; k++) {
      const w = neighbour[k];
      if (side[w] !== outside) farthest = Math.max(farthest, key[w]);
    }
    reach[v] = farthest;
  }
}

/** The cheapest cut of any of the sweeps, if one of them divides the vertices. */
export function cheapestCut(weight: Int32Array, vertices: Int32Array, sweeps: readonly Sweep[]): Cut | undefined {
  let best: Cut | undefined;
  for (const sweep of sweeps) {
    const cut = cheapestCutOfSweep(weight, vertices, sweep);
    if (cut && (!best || cut.cost < best.cost)) best = cut;
  }
  return best;
}

function cheapestCutOfSweep(weight: Int32Array, vertices: Int32Array, sweep: Sweep): Cut | undefined {
  const { key, reach } = sweep;
  let lowest = Number.POSITIVE_INFINITY;
  let highest = Number.NEGATIVE_INFINITY;
  for (let i = 0; i < vertices.length; i++) {
    const value = key[vertices[i]];
    if (value < lowest) lowest = value;
    if (value > highest) highest = value;
  }
  if (!(highest > lowest)) return undefined;

  const bins = Math.min(mostBins, 8 + (vertices.length >> 2));
  const binsPerUnit = (bins - 0.5) / (highest - lowest);
  keysInBin.fill(0, 0, bins);
  reachesInBin.fill(0, 0, bins);
  let total = 0;
  for (let i = 0; i < vertices.length; i++) {
    const v = vertices[i];
    keysInBin[((key[v] - lowest) * binsPerUnit) | 0] += weight[v];
    reachesInBin[((Math.min(reach[v], highest) - lowest) * binsPerUnit) | 0] += weight[v];
    total += weight[v];
  }

  let cost = Number.POSITIVE_INFINITY;
  let lastBin = -1;
  for (let bin = 0, notRight = 0, leftWeight = 0; bin < bins; bin++) {
    notRight += keysInBin[bin];
    leftWeight += reachesInBin[bin];
    const costHere = splitCost(leftWeight, total - notRight, notRight - leftWeight);
    if (costHere >= cost) continue;
    cost = costHere;
    lastBin = bin;
  }
  return lastBin < 0 ? undefined : { sweep, cost, lowest, binsPerUnit, lastBin };
}

/** Sets the side of each of the vertices. */
export function applyCut({ start, neighbour }: Graph, side: Uint8Array, vertices: Int32Array, cut: Cut): void {
  const { lowest, binsPerUnit, lastBin } = cut;
  const { key, reach } = cut.sweep;
  for (let i = 0; i < vertices.length; i++) {
    const v = vertices[i];
    side[v] = (key[v] - lowest) * binsPerUnit >= lastBin + 1 ? right : left;
  }
  for (let i = 0; i < vertices.length; i++) {
    const v = vertices[i];
    if (side[v] === right || (reach[v] - lowest) * binsPerUnit < lastBin + 1) continue;
    for (let k = start[v], end = start[v + 1]; k < end && side[v] === left; k++) {
      if (side[neighbour[k]] === right) side[v] = separator;
    }
  }
}
