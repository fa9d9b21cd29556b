import { sharedFloat64 } from "@arbalest/threads";
import type { Mesh } from "../mesh.js";
import { squaredDistance } from "./vectors.js";

export interface CellSizes {
  /** The three sides of each cell's bounding box. */
  readonly extent: Float64Array;
  /** The least and greatest distance between any two of its nodes; 0 for a point. */
  readonly least: Float64Array;
  readonly greatest: Float64Array;
}

export function cellSizes({ cellCount, cellNodes, nodeX }: Mesh): CellSizes {
  const { rowStart, index } = cellNodes;
  const extent = sharedFloat64(3 * cellCount);
  const least = sharedFloat64(cellCount);
  const greatest = sharedFloat64(cellCount);
  for (let cell = 0; cell < cellCount; cell++) {
    let low = Number.POSITIVE_INFINITY;
    let high = 0;
    for (let j = rowStart[cell]; j < rowStart[cell + 1]; j++) {
      for (let k = rowStart[cell]; k < j; k++) {
        const p = 3 * index[j];
        const q = 3 * index[k];
        const squared = squaredDistance(nodeX, p, nodeX, q);
        low = Math.min(low, squared);
        high = Math.max(high, squared);
        for (let axis = 0; axis < 3; axis++) {
          extent[3 * cell + axis] = Math.max(extent[3 * cell + axis], Math.abs(nodeX[p + axis] - nodeX[q + axis]));
        }
      }
    }
    least[cell] = Math.sqrt(Math.min(low, high));
    greatest[cell] = Math.sqrt(high);
  }
  return { extent, least, greatest };
}
