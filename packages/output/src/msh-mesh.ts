import type { Centring } from "@arbalest/mesh";
import type { MshElements, PhysicalName } from "@arbalest/msh";
import type { OutputGroup } from "./field.js";
import type { GroupLines } from "./listing.js";
import { isDomainCell, POLYTOPE, type Shapes } from "./shapes.js";

/** Numbers the groups from 1, and lists under each the members of its own dimension, which is their highest. */
export function groupLines(shapes: Shapes, groups: readonly OutputGroup[]): GroupLines {
  const elementCount = shapes.listing.tag.length;
  const positions: Partial<Record<Centring, Int32Array>> = {};
  const names: PhysicalName[] = [];
  const start = new Int32Array(elementCount + 1);
  const listed = groups.map(({ name, centring, members }, k) => {
    positions[centring] ??= positionsInListing(shapes, centring);
    const { dimension, elements } = listedMembers(shapes, centring, members, positions[centring]);
    names.push({ dimension, tag: k + 1, name });
    for (let m = 0; m < elements.length; m++) start[elements[m] + 1]++;
    return elements;
  });
  for (let element = 0; element < elementCount; element++) start[element + 1] += start[element];
  const next = start.slice();
  const group = new Int32Array(start[elementCount]);
  for (const [k, elements] of listed.entries()) {
    for (let m = 0; m < elements.length; m++) group[next[elements[m]]++] = k + 1;
  }
  return { names, start, group };
}

function positionsInListing({ mesh, listing }: Shapes, centring: Centring): Int32Array {
  const ids = listing[centring];
  const positions = new Int32Array(mesh[`${centring}Count`]).fill(-1);
  for (let element = 0; element < ids.length; element++) if (ids[element] >= 0) positions[ids[element]] = element;
  return positions;
}

function listedMembers(shapes: Shapes, centring: Centring, members: Int32Array, positions: Int32Array) {
  const elements = new Int32Array(members.length);
  let dimension = 0;
  let count = 0;
  for (let m = 0; m < members.length; m++) {
    const element = positions[members[m]];
    const own = element < 0 ? -1 : shapes.dimension(element);
    if (own > dimension) {
      dimension = own;
      count = 0;
    }
    // Under a cell group, a boundary cell would be read back as a domain cell.
    if (own === dimension && (centring !== "cell" || isDomainCell(shapes.mesh, members[m])))
      elements[count++] = element;
  }
  return { dimension, elements: elements.subarray(0, count) };
}

/** The lines of $Elements: each selected element once for each of its groups. Gmsh has no type for a polytope. */
export function elementLines(shapes: Shapes, selected: Int32Array, lines: GroupLines): MshElements {
  const elements = allocateLines(shapes, selected, lines);
  let line = 0;
  for (let s = 0; s < selected.length; s++) line = putLines(shapes, selected[s], lines, elements, line);
  return elements;
}

function allocateLines(shapes: Shapes, selected: Int32Array, { start }: GroupLines): MshElements {
  let lineCount = 0;
  let nodeCount = 0;
  for (let s = 0; s < selected.length; s++) {
    const element = selected[s];
    const repeats = shapes.type(element) === POLYTOPE ? 0 : Math.max(1, start[element + 1] - start[element]);
    lineCount += repeats;
    nodeCount += repeats * shapes.nodeCount(element);
  }
  return {
    type: new Uint8Array(lineCount),
    tag: new Int32Array(lineCount),
    group: new Int32Array(lineCount),
    nodeStart: new Int32Array(lineCount + 1),
    nodes: new Int32Array(nodeCount),
  };
}

function putLines(shapes: Shapes, element: number, lines: GroupLines, out: MshElements, line: number): number {
  const type = shapes.type(element);
  if (type === POLYTOPE) return line;
  const end = lines.start[element + 1];
  let k = lines.start[element];
  do {
    out.type[line] = type;
    out.tag[line] = k < end && lines.tag ? lines.tag[k] : shapes.listing.tag[element];
    out.group[line] = k < end ? lines.group[k] : 0;
    out.nodeStart[line + 1] = shapes.putNodes(element, out.nodes, out.nodeStart[line]);
    line++;
  } while (++k < end);
  return line;
}
