import type { Mesh, Stencil } from "@arbalest/mesh";
import { sharedFloat64, sharedInt32, sharedUint8 } from "@arbalest/threads";
import { Mask } from "./mask.js";
import { cellsAtNodes } from "./topology.js";

interface Links {
  readonly index: number[];
  readonly offset: number[];
  readonly mirror: number[];
}

/**
 * For each boundary cell, the boundary cells with which it shares a node (in 3D, an edge). On a glued mesh the offset
 * of a link is given where the neighbour was found through the glue, and is NaN elsewhere.
 */
export function linkBoundaryCells(mesh: Mesh): Stencil {
  const rowStart = sharedInt32(mesh.cellCount - mesh.domainCellCount + 1);
  const links: Links = { index: [], offset: [], mirror: [] };
  const atNodes = cellsAtNodes(mesh, mesh.domainCellCount);
  const sharedNodes = new Uint8Array(mesh.cellCount);
  const mask = mesh.glue && new Mask({ mesh });
  for (let cell = mesh.domainCellCount; cell < mesh.cellCount; cell++) {
    if (!mask || !linkThroughGlue(mesh, mask, cell, links)) linkDirectly(mesh, atNodes, cell, sharedNodes, links);
    rowStart[cell - mesh.domainCellCount + 1] = links.index.length;
  }
  const index = sharedInt32(links.index.length);
  index.set(links.index);
  if (!mesh.glue) return { rowStart, index };
  const offset = sharedFloat64(links.offset.length);
  const mirror = sharedUint8(links.mirror.length);
  offset.set(links.offset);
  mirror.set(links.mirror);
  return { rowStart, index, offset, mirror };
}

function linkDirectly(mesh: Mesh, atNodes: Stencil, cell: number, sharedNodes: Uint8Array, links: Links): void {
  const { rowStart, index: nodes } = mesh.cellNodes;
  const dimension = mesh.cellDimension[cell];
  for (let k = rowStart[cell]; k < rowStart[cell + 1]; k++) {
    for (let j = atNodes.rowStart[nodes[k]]; j < atNodes.rowStart[nodes[k] + 1]; j++) {
      const other = atNodes.index[j];
      if (other === cell || mesh.cellDimension[other] !== dimension || ++sharedNodes[other] !== dimension) continue;
      links.index.push(other);
      if (!mesh.glue) continue;
      links.offset.push(Number.NaN, Number.NaN, Number.NaN);
      links.mirror.push(0);
    }
  }
  for (let k = rowStart[cell]; k < rowStart[cell + 1]; k++) {
    for (let j = atNodes.rowStart[nodes[k]]; j < atNodes.rowStart[nodes[k] + 1]; j++) sharedNodes[atNodes.index[j]] = 0;
  }
}

/** Returns false, having added nothing, if the cell is not near any glue. */
function linkThroughGlue(mesh: Mesh, mask: Mask, cell: number, links: Links): boolean {
  mask.startAtCell(cell);
  mask.grow(Number.POSITIVE_INFINITY, true);
  if (!mask.hasImages) return false;
  const needed = Math.max(1, mesh.cellDimension[cell]);
  for (let entry = 1; entry < mask.count; entry++) {
    if (mask.cell[entry] < mesh.domainCellCount || mask.sharedNodes(entry) < needed) continue;
    links.index.push(mask.cell[entry]);
    links.offset.push(mask.offset[3 * entry], mask.offset[3 * entry + 1], mask.offset[3 * entry + 2]);
    links.mirror.push(mask.mirror[entry]);
  }
  return true;
}
