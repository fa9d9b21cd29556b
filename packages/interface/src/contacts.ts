import { BoxTree, boundingBoxes, type Mesh } from "@arbalest/mesh";
import { intersect, measure, type Point } from "./clipping.js";
import {
  addMultiple,
  cross,
  dot,
  flatten,
  nodesOfFace,
  scale,
  subtract,
  unit,
  type Vector,
  vectorAt,
  zero,
} from "./vectors.js";

/** The part of their surface that two boundary faces share. */
export interface Contact {
  readonly faces: readonly [number, number];
  readonly area: number;
  /** From the centre of each face to that of the shared part, along the surface. */
  readonly offsets: readonly [Vector, Vector];
}

/** Faces that look at each other less squarely than this cosine meet at a corner, not on a surface. */
const leastFacing = 0.5;
/** Areas and offsets below this share of a face's own are round-off. */
const negligible = 1e-9;

/**
 * Intersects two lists of boundary faces, each pair in the plane midway between the two.
 * @param tolerance the widest gap between two faces that touch, as a fraction of the width of the larger
 */
export function findContacts(mesh: Mesh, first: Int32Array, second: Int32Array, tolerance = 0.1): Contact[] {
  if (second.length === 0) return [];
  const tree = new BoxTree(widenedBoxes(mesh, second, tolerance));
  const boxes = widenedBoxes(mesh, first, tolerance);
  const contacts: Contact[] = [];
  for (const [k, face] of first.entries()) {
    tree.forEachMeeting(boxes.subarray(6 * k, 6 * k + 3), boxes.subarray(6 * k + 3, 6 * k + 6), (place) => {
      const contact = contactOf(mesh, [face, second[place]], tolerance);
      if (contact) contacts.push(contact);
    });
  }
  return contacts;
}

/** The end of a line has no width, so it takes the length of its cell. */
function widthOf({ cellDimension, cellVolume, faceArea, faceDown }: Mesh, face: number): number {
  const dimension = cellDimension[faceDown[face]];
  return dimension === 1 ? cellVolume[faceDown[face]] : faceArea[face] ** (1 / (dimension - 1));
}

function widenedBoxes(mesh: Mesh, faces: Int32Array, tolerance: number): Float64Array {
  return boundingBoxes(mesh.nodeX, mesh.faceNodes, faces).map(
    (x, k) => x + (k % 6 < 3 ? -1 : 1) * tolerance * widthOf(mesh, faces[Math.floor(k / 6)]),
  );
}

function contactOf(mesh: Mesh, faces: Contact["faces"], tolerance: number): Contact | undefined {
  const normals = faces.map((face) => vectorAt(mesh.faceNormal, face));
  const corners = faces.map((face) => nodesOfFace(mesh, face).map((node) => vectorAt(mesh.nodeX, node)));
  const isSameKind = Math.min(corners[0].length, 3) === Math.min(corners[1].length, 3);
  if (!isSameKind || dot(normals[0], normals[1]) > -leastFacing) return undefined;
  const widths = faces.map((face) => widthOf(mesh, face));
  const widestGap = tolerance * Math.max(...widths);
  const [origin, next] = corners[0];
  if (!next) {
    const gap = Math.hypot(...subtract(origin, corners[1][0]));
    return gap <= widestGap ? { faces, area: 1, offsets: [zero, zero] } : undefined;
  }

  const normal = unit(subtract(normals[0], normals[1]));
  const along = unit(flatten(subtract(next, origin), normal));
  const across = cross(normal, along);
  const project = (x: Vector): Point => [dot(subtract(x, origin), along), dot(subtract(x, origin), across)];
  const lift = ([s, t]: Point): Vector => addMultiple(scale(s, along), t, across);
  const outlines = corners.map((each) => each.map(project));
  const { size: area, centre } = intersect(outlines[0], outlines[1]);
  if (!(area > negligible * Math.min(...faces.map((face) => mesh.faceArea[face])))) return undefined;

  // Each face's height above the plane of projection, at the centre of the shared part.
  const middle = addMultiple(origin, 1, lift(centre));
  const heights = corners.map((own, k) => {
    const total = own.reduce((sum, corner) => sum + dot(subtract(corner, middle), normals[k]), 0);
    return total / (own.length * dot(normal, normals[k]));
  });
  // Two edges may also lie side by side, in different planes.
  const aside = corners[1].length === 2 ? Math.abs(outlines[1][0][1] + outlines[1][1][1]) / 2 : 0;
  if (Math.hypot(heights[0] - heights[1], aside) > widestGap) return undefined;
  const offsetIn = (k: number): Vector => {
    const offset = subtract(lift(centre), lift(measure(outlines[k]).centre));
    return Math.hypot(...offset) > negligible * widths[k] ? offset : zero;
  };
  return { faces, area, offsets: [offsetIn(0), offsetIn(1)] };
}
