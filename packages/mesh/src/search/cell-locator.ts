import type { Mesh } from "../mesh.js";
import { BoxTree, boundingBoxes, boxMeets } from "./box-tree.js";
import { cellContains, thickness } from "./cell-contains.js";

/** A tree costs about as much to build as this many passes over all the boxes. */
const queriesBeforeTree = 64;

/**
 * Finds the domain cell that contains a point, or −1. On a shared face the earlier cell wins. Make a new locator after
 * the mesh moves.
 * @param cells the cells to choose from; all unless given
 */
export function createCellLocator(mesh: Mesh, cells?: Int32Array): (x: number, y: number, z: number) => number {
  const candidates =
    cells?.filter((cell) => cell < mesh.domainCellCount) ?? new Int32Array(mesh.domainCellCount).map((_, cell) => cell);
  const boxes = boundingBoxes(mesh.nodeX, mesh.cellNodes, candidates);
  for (let place = 0; place < candidates.length; place++) {
    const margin = thickness(mesh, candidates[place]);
    for (let k = 0; k < 6; k++) boxes[6 * place + k] += k < 3 ? -margin : margin;
  }
  const point = new Float64Array(3);
  let tree: BoxTree | undefined;
  let queryCount = 0;
  let best = 0;
  const consider = (place: number): void => {
    if (place < best && cellContains(mesh, candidates[place], point)) best = place;
  };
  return (x, y, z) => {
    point[0] = x;
    point[1] = y;
    point[2] = z;
    best = candidates.length;
    if (++queryCount > queriesBeforeTree) tree ??= new BoxTree(boxes);
    if (tree) tree.forEachMeeting(point, point, consider);
    else for (let place = 0; place < best; place++) if (boxMeets(boxes, place, point, point)) consider(place);
    return best < candidates.length ? candidates[best] : -1;
  };
}
