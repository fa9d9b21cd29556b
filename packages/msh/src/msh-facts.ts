import { type ElementShape, type ElementType, elementType } from "./element-types.js";
import type { MshElements, MshMesh } from "./msh-file.js";

export interface MshFacts {
  /** Every listed node, mid-side ones too. */
  readonly nodeCount: number;
  /** The highest of any element. */
  readonly dimension: number;
  /** The distinct elements of that dimension, counted by the name of their type. */
  readonly cells: Readonly<Record<string, number>>;
  readonly cellCount: number;
  /** The sum of their unsigned lengths, areas or volumes, from the corners alone. */
  readonly measure: number;
}

/** The faces of each solid, all wound the same way. */
const FACES: Partial<Record<ElementShape, readonly string[]>> = {
  tetra: ["021", "013", "032", "123"],
  hexahedron: ["0321", "0154", "0473", "1265", "2376", "4567"],
  prism: ["021", "345", "0143", "0352", "1254"],
  pyramid: ["014", "304", "124", "234", "0321"],
};

/** Counts and measures a file's cells as they are listed, without building a finite-volume mesh. */
export function mshFacts({ nodeTags, coordinates, elements }: MshMesh): MshFacts {
  const kindOf = (element: number) => elementType(elements.type[element]) as ElementType;
  const dimension = elements.type.reduce((highest, _, element) => Math.max(highest, kindOf(element).dimension), 0);
  const isFirstListing = repeatFilter(elements);
  const corners = new Float64Array(3 * 8);
  const cells: Record<string, number> = {};
  let cellCount = 0;
  let measure = 0;
  for (let element = 0; element < elements.type.length; element++) {
    const kind = kindOf(element);
    if (kind.dimension < dimension || !isFirstListing(element, kind.cornerCount)) continue;
    // Positions are taken from the first corner, which keeps their digits far from the origin.
    const first = elements.nodeStart[element];
    for (let k = 0; k < 3 * kind.cornerCount; k++) {
      const node = elements.nodes[first + Math.floor(k / 3)];
      corners[k] = coordinates[3 * node + (k % 3)] - coordinates[3 * elements.nodes[first] + (k % 3)];
    }
    cells[kind.name] = (cells[kind.name] ?? 0) + 1;
    cellCount++;
    measure += cellMeasure(kind, corners);
  }
  return { nodeCount: nodeTags.length, dimension, cells, cellCount, measure };
}

/** Tells whether an element's set of corners is met for the first time. */
function repeatFilter({ type, nodeStart, nodes }: MshElements): (element: number, cornerCount: number) => boolean {
  const slots = new Int32Array(2 ** (33 - Math.clz32(type.length))).fill(-1);
  const sortedCorners = (element: number, count: number) =>
    nodes.slice(nodeStart[element], nodeStart[element] + count).sort();
  const hashes = new Int32Array(type.length);
  return (element, cornerCount) => {
    for (let k = nodeStart[element]; k < nodeStart[element] + cornerCount; k++) {
      const mixed = Math.imul(nodes[k] + 1, 0x9e3779b1);
      hashes[element] += Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >>> 1;
    }
    let slot = hashes[element] & (slots.length - 1);
    for (; slots[slot] >= 0; slot = (slot + 1) & (slots.length - 1)) {
      const other = slots[slot];
      if (hashes[other] !== hashes[element] || type[other] !== type[element]) continue;
      if (sortedCorners(other, cornerCount).join() === sortedCorners(element, cornerCount).join()) return false;
    }
    slots[slot] = element;
    return true;
  };
}

const area = new Float64Array(3);
const mean = new Float64Array(3);

function cellMeasure({ shape, dimension, cornerCount }: ElementType, corners: Float64Array): number {
  if (dimension === 0) return 0;
  if (dimension === 1) return Math.hypot(corners[3], corners[4], corners[5]);
  if (dimension === 2) {
    measurePolygon(corners, "0123".slice(0, cornerCount));
    return Math.hypot(area[0], area[1], area[2]);
  }
  // V = Σ S · x / 3 over the faces, which is exact when each is cut into triangles about its mean.
  let volume = 0;
  for (const face of FACES[shape] ?? []) {
    measurePolygon(corners, face);
    volume += (area[0] * mean[0] + area[1] * mean[1] + area[2] * mean[2]) / 3;
  }
  return Math.abs(volume);
}

/** Sets `area` to the vector area, and `mean` to the mean corner, of the polygon with one corner for each digit. */
function measurePolygon(corners: Float64Array, digits: string): void {
  area.fill(0);
  mean.fill(0);
  for (let k = 0; k < digits.length; k++) {
    const a = 3 * Number(digits[k]);
    const b = 3 * Number(digits[(k + 1) % digits.length]);
    for (let axis = 0; axis < 3; axis++) {
      const next = (axis + 1) % 3;
      const last = (axis + 2) % 3;
      area[axis] += (corners[a + next] * corners[b + last] - corners[a + last] * corners[b + next]) / 2;
      mean[axis] += corners[a + axis] / digits.length;
    }
  }
}
