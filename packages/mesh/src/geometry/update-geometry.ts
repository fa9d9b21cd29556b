import { type Problem, runError } from "@arbalest/diagnostics";
import { defineTask, serialPool, sharedUint8, type ThreadPool } from "@arbalest/threads";
import { curveBoundary } from "../curved/curved-face.js";
import { describePoint, type Mesh } from "../mesh.js";
import { findSolidSenses } from "./cell-sense.js";
import { downOffset, upOffset } from "./face-offsets.js";
import { takesPartnersAxes } from "./face-tangents.js";
import { Fault, type GeometryData, Warp } from "./geometry-data.js";
import { findFolds, measureCells } from "./measure-cells.js";
import { measureFaces } from "./measure-faces.js";
import { meanOfNodes, normalise, subtract } from "./vectors.js";

const chunkSize = 2048;
/** Below this many cells, threads cost more than they save. */
export const leastCellsForThreads = 100_000;

const Stage = { senses: 0, faces: 1, freshCells: 2, movedCells: 3, folds: 4 } as const;

const geometryTask = defineTask<GeometryData>(import.meta.url, "mesh/geometry", (data) => (chunk, args) => {
  const stage = args[0];
  const first = chunk * chunkSize;
  const end = Math.min(first + chunkSize, stage === Stage.faces ? data.faceCount : data.domainCellCount);
  if (stage === Stage.senses) findSolidSenses(data, first, end);
  else if (stage === Stage.faces) measureFaces(data, first, end);
  else if (stage === Stage.folds) findFolds(data, first, end);
  else measureCells(data, first, end, stage === Stage.freshCells);
});

/** Measures the mesh again, in place, after `nodeX` has changed. A tangled cell is an error that says where it is. */
export function updateGeometry(mesh: Mesh, { pool }: { readonly pool?: ThreadPool } = {}): void {
  const fault = firstFault(mesh, measure(mesh, false, pool));
  if (fault) {
    throw runError({
      code: "mesh/tangled",
      message: `the mesh is tangled: ${fault.message}`,
      help: "take smaller steps, move the mesh less far, or start from a mesh with more room where it is squeezed",
      notes: fault.notes,
    });
  }
  alignPeriodicNormals(mesh);
  curveBoundary(mesh);
}

/** Fills in the geometry, but for `alignPeriodicNormals`. A mesh is `fresh` the first time. */
export function measure(mesh: Mesh, fresh: boolean, pool: ThreadPool = serialPool): GeometryData {
  const { groups: _groups, parts: _parts, ...arrays } = mesh;
  const data = { ...arrays, faceWarp: sharedUint8(mesh.faceCount), cellFault: sharedUint8(mesh.domainCellCount) };
  for (const { origin, firstFace, faceCount } of mesh.parts) {
    if (!origin) data.faceWarp.fill(Warp.spanned, firstFace, firstFace + faceCount);
  }
  const job = (mesh.domainCellCount >= leastCellsForThreads ? pool : serialPool).prepare(geometryTask, data);
  const cellChunks = Math.ceil(mesh.domainCellCount / chunkSize);
  const hasDimension = (dimension: number): boolean =>
    mesh.cellDimension.subarray(0, mesh.domainCellCount).includes(dimension);
  try {
    if (fresh && hasDimension(3)) job.run(cellChunks, Stage.senses);
    job.run(Math.ceil(mesh.faceCount / chunkSize), Stage.faces);
    job.run(cellChunks, fresh ? Stage.freshCells : Stage.movedCells);
    if (hasDimension(1) || hasDimension(2)) job.run(cellChunks, Stage.folds);
  } finally {
    job.dispose();
  }
  placeBoundaryCells(mesh);
  if (hasDimension(1)) findPointNormals(mesh);
  return data;
}

function placeBoundaryCells({ cellCount, domainCellCount, cellFaces, cellX, faceX }: Mesh): void {
  for (let cell = domainCellCount; cell < cellCount; cell++) {
    const face = cellFaces.index[cellFaces.rowStart[cell]];
    for (let axis = 0; axis < 3; axis++) cellX[3 * cell + axis] = faceX[3 * face + axis];
  }
}

/** The normal at the end of a line follows the chord between the centres on either side. */
function findPointNormals(mesh: Mesh): void {
  const { faceNodes, faceNormal } = mesh;
  const down = new Float64Array(3);
  for (let face = 0; face < mesh.faceCount; face++) {
    if (faceNodes.rowStart[face + 1] - faceNodes.rowStart[face] !== 1) continue;
    downOffset(mesh, face, down);
    upOffset(mesh, face, faceNormal, 3 * face);
    subtract(faceNormal, 3 * face, down, 0, faceNormal, 3 * face);
    normalise(faceNormal, 3 * face);
  }
}

export function alignPeriodicNormals({ glue, faceNormal, faceCount }: Mesh): void {
  if (!glue) return;
  for (let face = 0; face < faceCount; face++) {
    if (!takesPartnersAxes(glue, face)) continue;
    for (let axis = 0; axis < 3; axis++) faceNormal[3 * face + axis] = 0 - faceNormal[3 * glue.partner[face] + axis];
  }
}

/** Describes the cell most likely to be the cause: one that overlaps may only be the neighbour of the culprit. */
export function firstFault(
  mesh: Mesh,
  { cellFault }: GeometryData,
): Pick<Problem, "message" | "span" | "notes"> | undefined {
  for (const fault of [Fault.insideOut, Fault.noVolume, Fault.overlapping]) {
    const cell = cellFault.indexOf(fault);
    if (cell < 0) continue;
    const part = mesh.parts.findLast(({ firstCell }) => firstCell <= cell);
    const position = new Float64Array(3);
    meanOfNodes(
      mesh.nodeX,
      mesh.cellNodes.index,
      mesh.cellNodes.rowStart[cell],
      mesh.cellNodes.rowStart[cell + 1],
      position,
    );
    const trouble = {
      [Fault.insideOut]: "is inside out",
      [Fault.noVolume]: "has a collapsed side, no volume, or sides that cross",
      [Fault.overlapping]: "overlaps a neighbour",
    }[fault];
    const count = cellFault.reduce((sum, each) => sum + (each === Fault.none ? 0 : 1), 0);
    return {
      message: `cell ${cell + 1} of ${part?.name}, at ${describePoint(position)}, ${trouble}`,
      span: part?.span,
      notes: count > 1 ? [`${count} cells are affected`] : [],
    };
  }
  return undefined;
}
