// The symbolic analysis: which dense fronts there will be, if no pivot is delayed.
import { sharedInt32 } from "@arbalest/threads";
import { type EliminationTree, eliminationTree } from "./elimination-tree.js";
import { type Groups, groupBy, invert } from "./ordering/graph.js";
import type { MatrixGraph } from "./ordering/matrix-graph.js";

/** A "position" is a place on the diagonal of the permuted matrix. Fronts are numbered in postorder. */
export interface AssemblyTree {
  readonly frontCount: number;
  readonly rowAt: Int32Array;
  readonly columnAt: Int32Array;
  /** Front f eliminates the positions from pivotStart[f] up to pivotStart[f + 1]. */
  readonly pivotStart: Int32Array;
  /** It updates the later positions that `border` lists, rising, from borderStart[f] up to borderStart[f + 1]. */
  readonly borderStart: Int32Array;
  readonly border: Int32Array;
  /** Each is −1 where there is none. */
  readonly parent: Int32Array;
  readonly firstChild: Int32Array;
  readonly nextSibling: Int32Array;
}

export function pivotCount({ pivotStart }: AssemblyTree, front: number): number {
  return pivotStart[front + 1] - pivotStart[front];
}

export function borderCount({ borderStart }: AssemblyTree, front: number): number {
  return borderStart[front + 1] - borderStart[front];
}

export function assemblyTree(graph: MatrixGraph, order: Int32Array, rowOfColumn: Int32Array): AssemblyTree {
  const nodes = eliminationTree(graph, order);
  const { frontOfNode, parent } = amalgamate(nodes, graph.weight);
  const frontCount = parent.length;
  const fronts = groupBy(frontOfNode, frontCount);
  const tree = {
    frontCount,
    rowAt: sharedInt32(rowOfColumn.length),
    columnAt: sharedInt32(rowOfColumn.length),
    pivotStart: sharedInt32(frontCount + 1),
    borderStart: sharedInt32(frontCount + 1),
    parent,
    firstChild: sharedInt32(frontCount).fill(-1),
    nextSibling: sharedInt32(frontCount).fill(-1),
  };
  const vertices = { start: fronts.start, member: fronts.member.map((node) => nodes.vertexAt[node]) };
  const firstPosition = new Int32Array(graph.size + 1);
  for (let step = 0, position = 0; step < graph.size; step++) {
    const v = vertices.member[step];
    for (let k = graph.columns.start[v]; k < graph.columns.start[v + 1]; k++, position++) {
      tree.columnAt[position] = graph.columns.member[k];
      tree.rowAt[position] = rowOfColumn[graph.columns.member[k]];
    }
    firstPosition[step + 1] = position;
  }
  for (let front = 0; front < frontCount; front++) {
    const top = fronts.member[fronts.start[front + 1] - 1];
    tree.pivotStart[front + 1] = firstPosition[fronts.start[front + 1]];
    tree.borderStart[front + 1] = tree.borderStart[front] + nodes.frontOrder[top] - graph.weight[nodes.vertexAt[top]];
  }
  for (let front = frontCount - 1; front >= 0; front--) {
    if (parent[front] < 0) continue;
    tree.nextSibling[front] = tree.firstChild[parent[front]];
    tree.firstChild[parent[front]] = front;
  }
  return { ...tree, border: listBorders(graph, vertices, firstPosition, tree) };
}

/**
 * Merging a front into its parent stores some zeros. It saves a front's overheads, gathering its border in each solve,
 * and passing its Schur complement up: the three terms, in the cost of one stored entry.
 */
function isWorthMerging(pivots: number, border: number, parentOrder: number): boolean {
  const zeros = 2 * pivots * (parentOrder - border);
  return zeros <= 60 + 2 * border + 0.04 * border * border;
}

function amalgamate(nodes: EliminationTree, weight: Int32Array): { frontOfNode: Int32Array; parent: Int32Array } {
  const { vertexAt, parent } = nodes;
  const size = parent.length;
  const pivots = vertexAt.map((v) => weight[v]);
  const order = nodes.frontOrder.slice();
  const frontOfNode = new Int32Array(size);
  const tops: number[] = [];
  for (let node = 0; node < size; node++) {
    const above = parent[node];
    if (above >= 0 && isWorthMerging(pivots[node], order[node] - pivots[node], order[above])) {
      pivots[above] += pivots[node];
      order[above] += pivots[node];
      frontOfNode[node] = -1;
    } else {
      frontOfNode[node] = tops.push(node) - 1;
    }
  }
  for (let node = size - 1; node >= 0; node--) if (frontOfNode[node] < 0) frontOfNode[node] = frontOfNode[parent[node]];
  // Merging nodes into their parents leaves the rest in postorder.
  const frontParent = sharedInt32(tops.length);
  for (let front = 0; front < tops.length; front++) {
    frontParent[front] = parent[tops[front]] < 0 ? -1 : frontOfNode[parent[tops[front]]];
  }
  return { frontOfNode, parent: frontParent };
}

/** A front's border is the later neighbours of its own vertices, and what remains of its children's borders. */
function listBorders(
  { size, start, neighbour }: MatrixGraph,
  vertices: Groups,
  firstPosition: Int32Array,
  { frontCount, borderStart, firstChild, nextSibling }: Omit<AssemblyTree, "border">,
): Int32Array {
  const border = sharedInt32(borderStart[frontCount]);
  const stepOf = invert(vertices.member);
  const steps = new Int32Array(border.length);
  const stepStart = new Int32Array(frontCount + 1);
  const seenBy = new Int32Array(size).fill(-1);

  function listBorder(front: number): void {
    const firstLater = vertices.start[front + 1];
    let count = stepStart[front];
    for (let child = firstChild[front]; child >= 0; child = nextSibling[child]) {
      for (let k = stepStart[child]; k < stepStart[child + 1]; k++) {
        if (steps[k] < firstLater || seenBy[steps[k]] === front) continue;
        seenBy[steps[k]] = front;
        steps[count++] = steps[k];
      }
    }
    for (let own = vertices.start[front]; own < firstLater; own++) {
      for (let k = start[vertices.member[own]], end = start[vertices.member[own] + 1]; k < end; k++) {
        const step = stepOf[neighbour[k]];
        if (step < firstLater || seenBy[step] === front) continue;
        seenBy[step] = front;
        steps[count++] = step;
      }
    }
    stepStart[front + 1] = count;
    steps.subarray(stepStart[front], count).sort();
    for (let k = stepStart[front], at = borderStart[front]; k < count; k++) {
      for (let position = firstPosition[steps[k]]; position < firstPosition[steps[k] + 1]; position++) {
        border[at++] = position;
      }
    }
  }

  for (let front = 0; front < frontCount; front++) listBorder(front);
  return border;
}
