import type { Graph } from "./graph.js";
import { outside } from "./sides.js";
import { emptySweep, measureReach, type Sweep } from "./sweeps.js";

/** Directions to cut across, by the number of axes along which the mesh extends. */
// biome-ignore format: a table
const directionsByDimension: readonly (readonly (readonly number[])[])[] = [
  [],
  [[1]],
  [[1, 0], [0, 1], [1, 1], [1, -1], [5, 2], [2, 5], [5, -2], [2, -5]],
  [
    [1, 0, 0], [0, 1, 0], [0, 0, 1],
    [1, 1, 0], [1, -1, 0], [1, 0, 1], [1, 0, -1], [0, 1, 1], [0, 1, -1],
    [1, 1, 1], [1, 1, -1], [1, -1, 1], [1, -1, -1],
  ],
];

/** Sweeps of planes through space, in several directions. */
export function directionSweeps(graph: Graph, side: Uint8Array, vertices: Int32Array, position: Float64Array): Sweep[] {
  const axes = [0, 1, 2]
    .map((axis) => ({ axis, spacing: typicalSpacing(graph, side, vertices, position, axis) }))
    .filter(({ spacing }) => spacing > 0 && Number.isFinite(spacing));
  return directionsByDimension[axes.length].map((direction) => {
    const sweep = emptySweep(graph.size);
    // Measuring each axis in its own spacing keeps the directions distinct on stretched meshes.
    for (const [k, { axis, spacing }] of axes.entries()) {
      addAxis(sweep.key, vertices, position, axis, direction[k] / spacing);
    }
    measureReach(graph, side, vertices, sweep);
    return sweep;
  });
}

function addAxis(key: Float32Array, vertices: Int32Array, position: Float64Array, axis: number, factor: number): void {
  const origin = position[3 * vertices[0] + axis];
  for (let i = 0; i < vertices.length; i++)
    key[vertices[i]] += (position[3 * vertices[i] + axis] - origin) * factor || 0;
}

/** The mean extent of an edge along an axis, from a sample of the vertices. */
function typicalSpacing(
  graph: Graph,
  side: Uint8Array,
  vertices: Int32Array,
  position: Float64Array,
  axis: number,
): number {
  const { start, neighbour } = graph;
  let sum = 0;
  let count = 0;
  for (let i = 0; i < vertices.length; i += 1 + (vertices.length >> 8)) {
    const v = vertices[i];
    for (let k = start[v]; k < start[v + 1]; k++) {
      if (side[neighbour[k]] === outside) continue;
      sum += Math.abs(position[3 * neighbour[k] + axis] - position[3 * v + axis]);
      count++;
    }
  }
  return sum / count;
}
