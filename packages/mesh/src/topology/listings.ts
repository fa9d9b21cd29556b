import { inputError } from "@arbalest/diagnostics";
import { elementType } from "@arbalest/msh";
import { sharedInt32, sharedUint8 } from "@arbalest/threads";
import { generalType, line, point, type Shape, shapeByType } from "../shapes.js";
import type { ElementSource } from "../source.js";
import type { FileGroup } from "./file-groups.js";

/** The element lines of a Gmsh file, sorted into shapes and groups. One element may be listed several times. */
export interface Listings {
  /** The first-order type of each listing; 0 once it has been left out. */
  readonly type: Uint8Array;
  /** Its place in `groups`. */
  readonly group: Int32Array;
  readonly groups: FileGroup[];
}

export const leftOut = 0;

export function sortListings(source: ElementSource): Listings {
  const { elements } = source.msh;
  const count = elements.type.length;
  const listings: Listings = { type: sharedUint8(count), group: sharedInt32(count), groups: [] };
  const placeByKey = new Map<number, number>();
  let lastKey = Number.NaN;
  let place = 0;
  for (let listing = 0; listing < count; listing++) {
    const { type, dimension } = shapeOfListing(source, listing);
    const tag = elements.group[listing];
    const key = 4 * tag + dimension;
    if (key !== lastKey) {
      place =
        placeByKey.get(key) ?? listings.groups.push({ dimension, tag, names: [], optional: true, listingCount: 0 }) - 1;
      placeByKey.set(key, place);
      lastKey = key;
    }
    listings.type[listing] = type;
    listings.group[listing] = place;
    listings.groups[place].listingCount++;
  }
  return listings;
}

function shapeOfListing(source: ElementSource, listing: number): Shape {
  const { type, tag, nodeStart, nodes } = source.msh.elements;
  const shape = shapeByType[elementType(type[listing])?.linearType ?? generalType];
  const first = nodeStart[listing];
  if (!shape || nodeStart[listing + 1] - first < shape.cornerCount) {
    throw inputError({
      code: "mesh/element-type",
      span: source.span,
      message: `element ${tag[listing]} of ${source.name} has type ${type[listing]}, which cannot be a cell or a face`,
      help: "mesh with points, lines, triangles, quadrangles, tetrahedra, hexahedra, prisms and pyramids, of any order",
    });
  }
  return shape === line && nodes[first] === nodes[first + 1] ? point : shape;
}
