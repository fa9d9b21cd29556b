import { type GeometryData, Warp } from "./geometry-data.js";
import { measurePolygon, PolygonMeasure } from "./polygon.js";
import { cross, dot, meanOfNodes, squaredDistance, subtract } from "./vectors.js";

const polygon = new PolygonMeasure();

/** Finds the area and centre of each face, and the normal of each polygon. Other normals depend on the cells. */
export function measureFaces(mesh: GeometryData, firstFace: number, endFace: number): void {
  const { nodeX, faceX, faceArea, faceNormal, faceDown, faceWarp, cellSense } = mesh;
  const { rowStart, index } = mesh.faceNodes;
  for (let face = firstFace; face < endFace; face++) {
    const first = rowStart[face];
    const end = rowStart[face + 1];
    if (end - first < 3) {
      const p = 3 * index[first];
      const q = 3 * index[end - 1];
      faceArea[face] = p === q ? 1 : Math.sqrt(squaredDistance(nodeX, p, nodeX, q));
      for (let axis = 0; axis < 3; axis++) faceX[3 * face + axis] = 0.5 * (nodeX[p + axis] + nodeX[q + axis]);
      continue;
    }
    measurePolygon(nodeX, index, first, end, polygon);
    const sense = cellSense[faceDown[face]];
    faceArea[face] = polygon.area;
    faceX[3 * face] = polygon.x;
    faceX[3 * face + 1] = polygon.y;
    faceX[3 * face + 2] = polygon.z;
    // Adding 0 turns −0 into 0.
    faceNormal[3 * face] = sense * polygon.nx + 0;
    faceNormal[3 * face + 1] = sense * polygon.ny + 0;
    faceNormal[3 * face + 2] = sense * polygon.nz + 0;
    if (polygon.warpSquared <= 1e-26) continue;
    if (faceWarp[face] === Warp.spanned) centreSpannedFace(mesh, face);
    else faceWarp[face] = polygon.warpSquared > 1e-8 ? Warp.marked : Warp.slight;
  }
}

const [middle, from, to, area] = Array.from({ length: 4 }, () => new Float64Array(3));

/** The centroid of the triangles about the mean of the nodes, as the programs that make such meshes take it. */
function centreSpannedFace({ nodeX, faceNodes, faceNormal, faceX }: GeometryData, face: number): void {
  const { rowStart, index } = faceNodes;
  const end = rowStart[face + 1];
  meanOfNodes(nodeX, index, rowStart[face], end, middle);
  let total = 0;
  for (let axis = 0; axis < 3; axis++) faceX[3 * face + axis] = 0;
  for (let k = rowStart[face]; k < end; k++) {
    subtract(nodeX, 3 * index[k], middle, 0, from);
    subtract(nodeX, 3 * index[k + 1 < end ? k + 1 : rowStart[face]], middle, 0, to);
    cross(from, 0, to, 0, area);
    const weight = Math.sign(dot(area, 0, faceNormal, 3 * face)) * Math.sqrt(dot(area, 0, area, 0));
    total += weight;
    for (let axis = 0; axis < 3; axis++) faceX[3 * face + axis] += weight * (from[axis] + to[axis]);
  }
  for (let axis = 0; axis < 3; axis++) faceX[3 * face + axis] = middle[axis] + faceX[3 * face + axis] / (3 * total);
}
