import { downOffset, upOffset } from "./geometry/face-offsets.js";
import { dot, squaredDistance, subtract } from "./geometry/vectors.js";
import { type Centring, elementCentres, isBoundaryFace, type Mesh } from "./mesh.js";
import { shapeByType } from "./shapes.js";

export interface QualityMeasure {
  readonly mean: number;
  readonly greatest: number;
  /** The centre of the face or cell where it is greatest; absent if there is none. */
  readonly worstAt?: readonly number[];
}

export interface GroupSummary {
  readonly name: string;
  readonly centring: Centring;
  readonly dimension: number;
  readonly count: number;
  /** The total volume of its cells or area of its faces; absent for nodes. */
  readonly measure?: number;
}

export interface MeshSummary {
  readonly dimension: number;
  /** Domain cells only. */
  readonly cellCount: number;
  readonly faceCount: number;
  readonly boundaryFaceCount: number;
  /** Corners only. */
  readonly nodeCount: number;
  readonly cellsByShape: Readonly<Record<string, number>>;
  /** The total length, area or volume of the cells of the highest dimension. */
  readonly measure: number;
  /** Absent for an empty mesh. */
  readonly bounds?: { readonly least: readonly number[]; readonly greatest: readonly number[] };
  readonly groups: readonly GroupSummary[];
  readonly quality: {
    /** The angle in degrees between an interior face's normal and the line that joins its cells' centres. */
    readonly nonOrthogonality: QualityMeasure;
    /** How far from an interior face's centre that line crosses it, as a fraction of the line's length. */
    readonly skewness: QualityMeasure;
    /** A cell's greatest distance from centre to face centre, over its least distance to the plane of a face. */
    readonly aspectRatio: QualityMeasure;
  };
}

export function summariseMesh(mesh: Mesh): MeshSummary {
  const cellsByShape: Record<string, number> = {};
  let measure = 0;
  for (let cell = 0; cell < mesh.domainCellCount; cell++) {
    const shape = shapeByType[mesh.cellType[cell]]?.name ?? (mesh.cellDimension[cell] === 3 ? "polyhedron" : "polygon");
    cellsByShape[shape] = (cellsByShape[shape] ?? 0) + 1;
    if (mesh.cellDimension[cell] === mesh.dimension) measure += mesh.cellVolume[cell];
  }
  const groups = mesh.groups.map(({ name, centring, dimension, members }): GroupSummary => {
    const sizes = centring === "cell" ? mesh.cellVolume : mesh.faceArea;
    const total = centring === "node" ? undefined : members.reduce((sum, member) => sum + sizes[member], 0);
    return { name, centring, dimension, count: members.length, measure: total };
  });
  return {
    dimension: mesh.dimension,
    cellCount: mesh.domainCellCount,
    faceCount: mesh.faceCount,
    boundaryFaceCount: mesh.cellCount - mesh.domainCellCount,
    nodeCount: mesh.nodeCount,
    cellsByShape,
    measure,
    bounds: mesh.nodeCount > 0 ? { least: extreme(mesh, Math.min), greatest: extreme(mesh, Math.max) } : undefined,
    groups,
    quality: {
      nonOrthogonality: survey(mesh, "face", nonOrthogonality),
      skewness: survey(mesh, "face", skewness),
      aspectRatio: survey(mesh, "cell", aspectRatio),
    },
  };
}

function extreme({ nodeX }: Mesh, choose: (a: number, b: number) => number): number[] {
  const found = Array.from(nodeX.subarray(0, 3));
  for (let k = 3; k < nodeX.length; k++) found[k % 3] = choose(found[k % 3], nodeX[k]);
  return found;
}

/** Takes a measure over the interior faces, or over the domain cells. */
function survey(
  mesh: Mesh,
  centring: "cell" | "face",
  measureAt: (mesh: Mesh, element: number) => number,
): QualityMeasure {
  let sum = 0;
  let count = 0;
  let greatest = 0;
  let worst = -1;
  for (let element = 0; element < (centring === "cell" ? mesh.domainCellCount : mesh.faceCount); element++) {
    if (centring === "face" && isBoundaryFace(mesh, element)) continue;
    const value = measureAt(mesh, element);
    sum += value;
    count++;
    if (worst < 0 || value > greatest) worst = element;
    greatest = Math.max(greatest, value);
  }
  if (count === 0) return { mean: 0, greatest: 0 };
  const worstAt = Array.from(elementCentres(mesh, centring).subarray(3 * worst, 3 * worst + 3));
  return { mean: sum / count, greatest, worstAt };
}

const [down, span, offset] = Array.from({ length: 3 }, () => new Float64Array(3));

/** Sets `down`, and `span` from the down cell's centre to the up cell's. */
function findSpan(mesh: Mesh, face: number): void {
  downOffset(mesh, face, down);
  upOffset(mesh, face, span);
  subtract(span, 0, down, 0, span);
}

function nonOrthogonality(mesh: Mesh, face: number): number {
  findSpan(mesh, face);
  const along = dot(span, 0, mesh.faceNormal, 3 * face);
  for (let axis = 0; axis < 3; axis++) offset[axis] = span[axis] - along * mesh.faceNormal[3 * face + axis];
  return (Math.atan2(Math.sqrt(dot(offset, 0, offset, 0)), along) * 180) / Math.PI;
}

function skewness(mesh: Mesh, face: number): number {
  findSpan(mesh, face);
  const fraction = -dot(down, 0, mesh.faceNormal, 3 * face) / dot(span, 0, mesh.faceNormal, 3 * face);
  for (let axis = 0; axis < 3; axis++) offset[axis] = down[axis] + fraction * span[axis];
  return Math.sqrt(dot(offset, 0, offset, 0) / dot(span, 0, span, 0));
}

function aspectRatio({ cellFaces, cellX, faceX, faceNormal }: Mesh, cell: number): number {
  let nearest = Number.POSITIVE_INFINITY;
  let furthestSquared = 0;
  for (let k = cellFaces.rowStart[cell]; k < cellFaces.rowStart[cell + 1]; k++) {
    const face = cellFaces.index[k];
    subtract(faceX, 3 * face, cellX, 3 * cell, offset);
    nearest = Math.min(nearest, Math.abs(dot(offset, 0, faceNormal, 3 * face)));
    furthestSquared = Math.max(furthestSquared, squaredDistance(faceX, 3 * face, cellX, 3 * cell));
  }
  return Math.sqrt(furthestSquared) / nearest;
}
