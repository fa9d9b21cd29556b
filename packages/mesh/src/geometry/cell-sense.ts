import { generalType, hexahedron, prism, pyramid, tetrahedron } from "../shapes.js";
import type { GeometryData } from "./geometry-data.js";

/** For each solid, the weights of its corners in the three directions of its own coordinates, at its middle. */
const directionWeights: Float64Array[] = [];
directionWeights[tetrahedron.type] = interleave([-1, 1, 0, 0], [-1, 0, 1, 0], [-1, 0, 0, 1]);
directionWeights[pyramid.type] = interleave([-1, 1, 1, -1, 0], [-1, -1, 1, 1, 0], [-1, -1, -1, -1, 4]);
directionWeights[prism.type] = interleave([-1, 1, 0, -1, 1, 0], [-1, 0, 1, -1, 0, 1], [-1, -1, -1, 1, 1, 1]);
directionWeights[hexahedron.type] = interleave(
  [-1, 1, 1, -1, -1, 1, 1, -1],
  [-1, -1, 1, 1, -1, -1, 1, 1],
  [-1, -1, -1, -1, 1, 1, 1, 1],
);

function interleave(u: number[], v: number[], w: number[]): Float64Array {
  return Float64Array.from(u.flatMap((_, corner) => [u[corner], v[corner], w[corner]]));
}

/** Finds whether each solid's corners are listed right-handedly, from the sign of its Jacobian. */
export function findSolidSenses(mesh: GeometryData, firstCell: number, endCell: number): void {
  const { nodeX, cellType, cellDimension, cellSense } = mesh;
  const { rowStart, index } = mesh.cellNodes;
  for (let cell = firstCell; cell < endCell; cell++) {
    if (cellDimension[cell] !== 3 || cellType[cell] === generalType || cellSense[cell] !== 0) continue;
    const weights = directionWeights[cellType[cell]];
    let ux = 0;
    let uy = 0;
    let uz = 0;
    let vx = 0;
    let vy = 0;
    let vz = 0;
    let wx = 0;
    let wy = 0;
    let wz = 0;
    for (let k = rowStart[cell], at = 0; k < rowStart[cell + 1]; k++, at += 3) {
      const x = nodeX[3 * index[k]];
      const y = nodeX[3 * index[k] + 1];
      const z = nodeX[3 * index[k] + 2];
      ux += weights[at] * x;
      uy += weights[at] * y;
      uz += weights[at] * z;
      vx += weights[at + 1] * x;
      vy += weights[at + 1] * y;
      vz += weights[at + 1] * z;
      wx += weights[at + 2] * x;
      wy += weights[at + 2] * y;
      wz += weights[at + 2] * z;
    }
    cellSense[cell] = ux * (vy * wz - vz * wy) + uy * (vz * wx - vx * wz) + uz * (vx * wy - vy * wx) < 0 ? -1 : 1;
  }
}

/** ±k for a unit vector along axis k, and 0 for any other. */
export function axisSense(x: number, y: number, z: number): number {
  const along = 1 - 1e-12;
  if (Math.abs(z) > along) return z > 0 ? 3 : -3;
  if (Math.abs(y) > along) return y > 0 ? 2 : -2;
  if (Math.abs(x) > along) return x > 0 ? 1 : -1;
  return 0;
}
