import type { LooseMatrix } from "../loops/rows.js";
import type { Workspace } from "../loops/workspace.js";
import { type Aggregates, aggregatesFrom } from "./galerkin.js";

const unassigned = -2;

/** A link is strong if it has this share of the row's strongest. */
const strongShare = 0.4;

/** Near ties go to the earlier neighbour, which keeps the aggregates of a regular mesh regular. */
const tieMargin = 1.05;

/**
 * One pass of pairwise aggregation (Notay 2010): each node takes the free neighbour to which it has the most negative
 * link. A node with no strong free neighbour joins a strong neighbour's pair. Nodes marked in `isLeftOut` join nothing,
 * and those from `interiorSize` on stay alone.
 */
export function pairNodes(
  graph: LooseMatrix,
  interiorSize: number,
  workspace: Workspace,
  isLeftOut?: Uint8Array,
): Aggregates {
  const of = workspace.int32(graph.size, "any").fill(unassigned);
  if (isLeftOut) for (let node = 0; node < interiorSize; node++) if (isLeftOut[node]) of[node] = -1;
  of.fill(-1, interiorSize);
  let count = pairInterior(graph, interiorSize, of);
  for (let node = interiorSize; node < graph.size; node++) of[node] = count++;
  return aggregatesFrom(of, count, workspace);
}

function pairInterior({ rowStart, column, value }: LooseMatrix, interiorSize: number, of: Int32Array): number {
  const memberCount = new Uint8Array(interiorSize);
  let count = 0;
  for (let node = 0; node < interiorSize; node++) {
    if (of[node] !== unassigned) continue;
    let free = -1;
    let freeLink = 0;
    let host = -1;
    let hostLink = 0;
    for (let k = rowStart[node], last = rowStart[node + 1]; k < last; k++) {
      const link = -value[k];
      if (link <= 0 || column[k] === node) continue;
      const aggregate = of[column[k]];
      if (aggregate === unassigned && link > tieMargin * freeLink) {
        free = column[k];
        freeLink = link;
      } else if (aggregate >= 0 && link > tieMargin * hostLink) {
        host = aggregate;
        hostLink = link;
      }
    }
    if (free >= 0 && freeLink >= strongShare * hostLink) {
      of[node] = of[free] = count;
      memberCount[count++] = 2;
    } else if (host >= 0 && memberCount[host] < 3) {
      of[node] = host;
      memberCount[host]++;
    } else {
      of[node] = count;
      memberCount[count++] = 1;
    }
  }
  return count;
}
