import { sharedInt32 } from "@arbalest/threads";
import { type AssemblyTree, borderCount, pivotCount } from "./assembly-tree.js";

/** Fronts that one thread deals with, without waiting for any other. */
export interface Subtree {
  readonly firstFront: number;
  readonly root: number;
  /** In forward substitution, where in y its updates to the border of its root are collected. */
  readonly firstSlot: number;
}

/** The subtrees come first, side by side; then the top fronts in turn, each shared among the threads. */
export interface Schedule {
  readonly threads: number;
  /** Costliest first. */
  readonly subtrees: readonly Subtree[];
  readonly topFronts: Int32Array;
  /** The length of y: a place for each row, and then the subtrees' slots. */
  readonly slotCount: number;
}

/** Additions and multiplications to eliminate `pivots` from a dense matrix. */
export function frontFlops(order: number, pivots: number): number {
  return (2 / 3) * (order ** 3 - (order - pivots) ** 3);
}

/** Moving an entry into and out of a front takes about as long as this many flops. */
const flopsPerEntry = 40;
const toleratedImbalance = 1.06;

export function scheduleFronts(tree: AssemblyTree, threads: number): Schedule {
  const { frontCount, parent, firstChild, nextSibling } = tree;
  if (threads === 1) {
    const everything = frontCount > 0 ? [{ firstFront: 0, root: frontCount - 1, firstSlot: 0 }] : [];
    return { threads, subtrees: everything, topFronts: new Int32Array(0), slotCount: tree.rowAt.length };
  }
  const cost = new Float64Array(frontCount);
  const firstFront = new Int32Array(frontCount);
  const roots: number[] = [];
  for (let front = 0; front < frontCount; front++) {
    const order = pivotCount(tree, front) + borderCount(tree, front);
    cost[front] += frontFlops(order, pivotCount(tree, front)) + flopsPerEntry * order * order;
    firstFront[front] = firstChild[front] < 0 ? front : firstFront[firstChild[front]];
    if (parent[front] >= 0) cost[parent[front]] += cost[front];
    else roots.push(front);
  }

  const top: number[] = [];
  const costliestFirst = (a: number, b: number): number => cost[b] - cost[a];
  roots.sort(costliestFirst);
  while (top.length < 16 * threads && firstChild[roots[0]] >= 0 && !isBalanced(roots, cost, threads)) {
    const [split] = roots.splice(0, 1);
    top.push(split);
    for (let child = firstChild[split]; child >= 0; child = nextSibling[child]) roots.push(child);
    roots.sort(costliestFirst);
  }

  let slotCount = tree.rowAt.length;
  const subtrees = roots.map((root) => {
    const firstSlot = slotCount;
    slotCount += borderCount(tree, root);
    return { firstFront: firstFront[root], root, firstSlot };
  });
  const topFronts = sharedInt32(top.length);
  topFronts.set(top);
  return { threads, subtrees, topFronts: topFronts.sort(), slotCount };
}

/** Whether the threads would finish together, if each took the next subtree on becoming free. */
function isBalanced(roots: readonly number[], cost: Float64Array, threads: number): boolean {
  const load = new Array<number>(threads).fill(0);
  for (const root of roots) load[load.indexOf(Math.min(...load))] += cost[root];
  return Math.max(...load) * threads <= toleratedImbalance * load.reduce((sum, part) => sum + part);
}
