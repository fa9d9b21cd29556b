import { inputError } from "@arbalest/diagnostics";
import type { Polyhedra } from "@arbalest/mesh";

type Vector = readonly number[];

const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/**
 * Takes out of a mesh the directions in which it is one cell thick. The faces of its `empty` patches go, and each other
 * face keeps only its nodes on the lower side.
 */
export function flatten(solid: Polyhedra, emptyPatches: readonly Int32Array[], folder: string): Polyhedra {
  const { faceNodes, owner, neighbour } = solid;
  const notThin = (): Error =>
    inputError({
      code: "polymesh/not-thin",
      message: `${folder} has empty patches, but is not one flat layer of cells between them`,
      help: "for a 3D mesh, change the type of those patches in the file named boundary from empty to patch",
    });
  const isEmpty = new Uint8Array(owner.length);
  for (const faces of emptyPatches) for (const face of faces) isEmpty[face] = 1;
  const firstCell = owner[emptyPatches[0][0]];
  const directions: Vector[] = [];
  for (let face = 0; face < owner.length; face++) {
    if (!isEmpty[face] || owner[face] !== firstCell) continue;
    const normal = normalOf(solid, face);
    if (directions.every((known) => Math.abs(dot(known, normal)) < 0.5)) directions.push(normal);
  }
  if (directions.length > 2) throw notThin();
  const dimension = directions.length === 1 ? 2 : 1;

  const coordinates = solid.coordinates.slice();
  const isKept = new Uint8Array(coordinates.length / 3).fill(1);
  for (const direction of directions) if (!project(coordinates, direction, isKept)) throw notThin();

  const newNumber = new Int32Array(owner.length).fill(-1);
  const index = new Int32Array(dimension * owner.length);
  let count = 0;
  for (let face = 0; face < owner.length; face++) {
    if (isEmpty[face]) continue;
    let at = dimension * count;
    for (let k = faceNodes.rowStart[face]; k < faceNodes.rowStart[face + 1]; k++) {
      if (isKept[faceNodes.index[k]]) index[at++] = faceNodes.index[k];
    }
    newNumber[face] = count++;
    if (at !== dimension * count) throw notThin();
  }
  const renumber = (faces: Int32Array): Int32Array =>
    faces.filter((face) => !isEmpty[face]).map((face) => newNumber[face] ?? face);
  return {
    dimension,
    coordinates,
    faceNodes: {
      rowStart: new Int32Array(count + 1).map((_, row) => dimension * row),
      index: index.subarray(0, dimension * count),
    },
    owner: owner.filter((_, face) => !isEmpty[face]),
    neighbour: neighbour.filter((_, face) => !isEmpty[face]),
    groups: solid.groups.map((group) =>
      group.centring === "face" ? { ...group, members: renumber(group.members) } : group,
    ),
  };
}

/** The unit normal of a face, by Newell's formula. One that is along an axis but for rounding is made exactly so. */
function normalOf({ faceNodes, coordinates }: Polyhedra, face: number): Vector {
  const nodes = faceNodes.index.subarray(faceNodes.rowStart[face], faceNodes.rowStart[face + 1]);
  const x = (k: number, axis: number): number => coordinates[3 * nodes[k % nodes.length] + (axis % 3)];
  const area = [0, 1, 2].map((axis) =>
    nodes.reduce((sum, _, k) => sum + (x(k, axis + 1) - x(k + 1, axis + 1)) * (x(k, axis + 2) + x(k + 1, axis + 2)), 0),
  );
  const unit = area.map((part) => part / Math.hypot(...area));
  const isAlongAxis = unit.some((part) => Math.abs(part) > 1 - 1e-8);
  return isAlongAxis ? unit.map((part) => Math.abs(Math.round(part))) : unit;
}

/** Projects points along a direction, and unmarks those of the upper side. False if they do not lie on two sides. */
function project(coordinates: Float64Array, [x, y, z]: Vector, isKept: Uint8Array): boolean {
  const heights = new Float64Array(isKept.length).map(
    (_, node) => x * coordinates[3 * node] + y * coordinates[3 * node + 1] + z * coordinates[3 * node + 2],
  );
  const low = heights.reduce((least, height) => Math.min(least, height), Number.POSITIVE_INFINITY);
  const high = heights.reduce((greatest, height) => Math.max(greatest, height), low);
  for (let node = 0; node < heights.length; node++) {
    const fraction = (heights[node] - low) / (high - low);
    if (!(fraction < 0.1 || fraction > 0.9)) return false;
    if (fraction > 0.5) isKept[node] = 0;
    coordinates[3 * node] -= heights[node] * x;
    coordinates[3 * node + 1] -= heights[node] * y;
    coordinates[3 * node + 2] -= heights[node] * z;
  }
  return true;
}
