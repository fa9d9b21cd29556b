import { meanOfNodes } from "../geometry/vectors.js";
import type { Mesh, MeshPart } from "../mesh.js";
import type { Midpoints } from "../source.js";

/** A part's true boundary as it is now, for a source to be given later. Nodes count from the part's first. */
export function boundaryMidpoints(mesh: Mesh, part: MeshPart): Midpoints | undefined {
  const { curvedBoundary, cellNodes, nodeX } = mesh;
  if (!curvedBoundary) return undefined;
  const { rowStart, bulge } = curvedBoundary;
  const capacity = bulge.length / 3;
  const [nodes, position, weight] = [
    new Int32Array(2 * capacity),
    new Float64Array(3 * capacity),
    new Float64Array(capacity),
  ];
  let count = 0;
  for (let row = 0; row < rowStart.length - 1; row++) {
    const cell = mesh.domainCellCount + row;
    const corners = cellNodes.index.subarray(cellNodes.rowStart[cell], cellNodes.rowStart[cell + 1]);
    if (corners[0] < part.firstNode || corners[0] >= part.firstNode + part.nodeCount) continue;
    for (let k = 0; k < rowStart[row + 1] - rowStart[row]; k++, count++) {
      const isCentre = k === corners.length;
      const pair = Int32Array.of(corners[isCentre ? 0 : k], corners[isCentre ? 2 : (k + 1) % corners.length]);
      const around = isCentre ? corners : pair;
      meanOfNodes(nodeX, around, 0, around.length, position.subarray(3 * count));
      for (let axis = 0; axis < 3; axis++) position[3 * count + axis] += bulge[3 * (rowStart[row] + k) + axis];
      nodes.set(
        pair.map((node) => node - part.firstNode),
        2 * count,
      );
      weight[count] = curvedBoundary.weight[row];
    }
  }
  if (count === 0) return undefined;
  return { nodes: nodes.slice(0, 2 * count), position: position.slice(0, 3 * count), weight: weight.slice(0, count) };
}
