import { axisSense } from "./cell-sense.js";
import { Fault, type GeometryData } from "./geometry-data.js";
import { measureSolid } from "./measure-solid.js";
import { measurePolygon, PolygonMeasure } from "./polygon.js";
import { cross, dot, normalise, removePartAlong, subtract } from "./vectors.js";

const polygon = new PolygonMeasure();
const cellNormal = new Float64Array(3);
const tangent = new Float64Array(3);
const outward = new Float64Array(3);

/** Finds the volume and centre of each domain cell. When the mesh is `fresh`, notes which way flat cells are wound. */
export function measureCells(mesh: GeometryData, firstCell: number, endCell: number, fresh: boolean): void {
  const { cellDimension, cellFault } = mesh;
  for (let cell = firstCell; cell < endCell; cell++) {
    const dimension = cellDimension[cell];
    const fault =
      dimension === 3
        ? measureSolid(mesh, cell)
        : dimension === 2
          ? measureSheet(mesh, cell, fresh)
          : measureLine(mesh, cell, fresh);
    if (fault !== Fault.none) cellFault[cell] = fault;
  }
}

function measureLine(mesh: GeometryData, cell: number, fresh: boolean): number {
  const { nodeX, cellNodes } = mesh;
  const p = 3 * cellNodes.index[cellNodes.rowStart[cell]];
  const q = 3 * cellNodes.index[cellNodes.rowStart[cell] + 1];
  subtract(nodeX, q, nodeX, p, tangent);
  mesh.cellVolume[cell] = normalise(tangent);
  for (let axis = 0; axis < 3; axis++) mesh.cellX[3 * cell + axis] = 0.5 * (nodeX[p + axis] + nodeX[q + axis]);
  if (!(mesh.cellVolume[cell] > 0)) return Fault.noVolume;
  return checkSense(mesh, cell, axisSense(tangent[0], tangent[1], tangent[2]), fresh);
}

/** Measures a polygon, and finds the normals of the edges whose down cell it is. */
function measureSheet(mesh: GeometryData, cell: number, fresh: boolean): number {
  const { cellX, faceX, faceNormal, faceDown, cellFaces } = mesh;
  measureOutline(mesh, cell);
  mesh.cellVolume[cell] = polygon.area;
  cellX[3 * cell] = polygon.x;
  cellX[3 * cell + 1] = polygon.y;
  cellX[3 * cell + 2] = polygon.z;
  for (let k = cellFaces.rowStart[cell]; k < cellFaces.rowStart[cell + 1]; k++) {
    const face = cellFaces.index[k];
    if (!(polygon.area > 1e-14 * mesh.faceArea[face] * mesh.faceArea[face] && mesh.faceArea[face] > 0))
      return Fault.noVolume;
    if (faceDown[face] !== cell) continue;
    findOutward(mesh, cell, k - cellFaces.rowStart[cell]);
    if (polygon.warpSquared > 1e-26) {
      // A warped cell has no plane: lean the normal towards the line from its centre.
      subtract(faceX, 3 * face, cellX, 3 * cell, faceNormal, 3 * face);
      removePartAlong(faceNormal, 3 * face, tangent, 0);
      const sign = dot(faceNormal, 3 * face, outward, 0) < 0 ? -1 : 1;
      for (let axis = 0; axis < 3; axis++) outward[axis] = sign * faceNormal[3 * face + axis];
      if (!(normalise(outward) > 0)) return Fault.noVolume;
    }
    for (let axis = 0; axis < 3; axis++) faceNormal[3 * face + axis] = outward[axis] + 0;
  }
  return checkSense(mesh, cell, axisSense(polygon.nx, polygon.ny, polygon.nz), fresh);
}

function measureOutline({ nodeX, cellNodes }: GeometryData, cell: number): void {
  measurePolygon(nodeX, cellNodes.index, cellNodes.rowStart[cell], cellNodes.rowStart[cell + 1], polygon);
  cellNormal[0] = polygon.nx;
  cellNormal[1] = polygon.ny;
  cellNormal[2] = polygon.nz;
}

/** Sets `tangent` along an edge of the polygon last measured, and `outward` across it. */
function findOutward({ nodeX, cellNodes, cellFaces, faceArea }: GeometryData, cell: number, edge: number): void {
  const from = cellNodes.rowStart[cell] + edge;
  const to = from + 1 < cellNodes.rowStart[cell + 1] ? from + 1 : cellNodes.rowStart[cell];
  const p = 3 * cellNodes.index[from];
  const q = 3 * cellNodes.index[to];
  const length = faceArea[cellFaces.index[cellFaces.rowStart[cell] + edge]];
  tangent[0] = (nodeX[q] - nodeX[p]) / length;
  tangent[1] = (nodeX[q + 1] - nodeX[p + 1]) / length;
  tangent[2] = (nodeX[q + 2] - nodeX[p + 2]) / length;
  cross(tangent, 0, cellNormal, 0, outward);
}

function checkSense({ cellSense }: GeometryData, cell: number, sense: number, fresh: boolean): number {
  if (fresh) cellSense[cell] = sense;
  return sense !== 0 && sense === -cellSense[cell] ? Fault.insideOut : Fault.none;
}

/** Marks each line or polygon that is folded flat onto a neighbour: both then leave their shared face the same way. */
export function findFolds(mesh: GeometryData, firstCell: number, endCell: number): void {
  const { cellDimension, cellFaces, cellFault, faceDown } = mesh;
  for (let cell = firstCell; cell < endCell; cell++) {
    if (cellDimension[cell] === 3 || cellFault[cell] !== Fault.none) continue;
    for (let k = cellFaces.rowStart[cell]; k < cellFaces.rowStart[cell + 1]; k++) {
      const face = cellFaces.index[k];
      if (faceDown[face] === cell) continue;
      const edge = k - cellFaces.rowStart[cell];
      const folded = cellDimension[cell] === 2 ? isSheetFolded(mesh, cell, edge, face) : isLineFolded(mesh, cell, face);
      if (folded) cellFault[cell] = Fault.overlapping;
    }
  }
}

const parallel = 1 - 1e-9;

function isSheetFolded(mesh: GeometryData, cell: number, edge: number, face: number): boolean {
  const { cellSense, cellNodes, faceNodes } = mesh;
  const downSense = cellSense[mesh.faceDown[face]];
  if (downSense !== 0 && Math.abs(downSense) === Math.abs(cellSense[cell])) {
    // In a plane, neighbours that are wound alike run along their shared edge in opposite directions.
    const runAlike = cellNodes.index[cellNodes.rowStart[cell] + edge] === faceNodes.index[faceNodes.rowStart[face]];
    return runAlike === (downSense === cellSense[cell]);
  }
  measureOutline(mesh, cell);
  findOutward(mesh, cell, edge);
  return dot(outward, 0, mesh.faceNormal, 3 * face) > parallel;
}

function isLineFolded({ faceX, cellX, faceDown }: GeometryData, cell: number, face: number): boolean {
  subtract(faceX, 3 * face, cellX, 3 * cell, outward);
  subtract(faceX, 3 * face, cellX, 3 * faceDown[face], tangent);
  normalise(outward);
  normalise(tangent);
  return dot(outward, 0, tangent, 0) > parallel;
}
