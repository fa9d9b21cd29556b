// How the one WebAssembly memory of a factorisation is divided. Pages that are never touched cost nothing.
import { sharedInt32 } from "@arbalest/threads";
import { type AssemblyTree, borderCount, pivotCount } from "./assembly-tree.js";
import { frontStride, packedReals } from "./dense-front.js";
import { factorReals } from "./factor-layout.js";
import { overrun } from "./kernels.js";
import type { Schedule } from "./schedule.js";

/** What belongs to one thread. Each place is an index into an array of its own type. */
export interface ThreadSpace {
  /** Doubles: one front's part of a vector. */
  readonly work: number;
  /** Integers: where a child's rows go in its parent. */
  readonly places: number;
  /** Reals: a packed block of L. */
  readonly packed: number;
  /** Reals: the Schur complements that wait for their parents, and on top of them the current front. */
  readonly stack: number;
  readonly stackEnd: number;
}

export interface MemoryPlan {
  /** Doubles: the vectors of substitution, by row position and by column position. */
  readonly y: number;
  readonly x: number;
  readonly threads: readonly ThreadSpace[];
  /** Reals: a region for each subtree, with its factors, labels and last Schur complement; then one for the top. */
  readonly regionStart: Int32Array;
  /** Reals: for whatever outgrows its region. */
  readonly spare: number;
  readonly spareEnd: number;
  readonly bytes: number;
}

/** Rounds a count of reals up, so that what follows starts on a cache line and is safe from the kernels' overrun. */
export function padded(reals: number): number {
  return 16 * Math.ceil((reals + overrun) / 16);
}

export function labelReals(order: number, realBytes: number): number {
  return (8 * order) / realBytes;
}

/** `headroom` multiplies the space for whatever grows when pivots are delayed. */
export function planMemory(tree: AssemblyTree, schedule: Schedule, realBytes: number, headroom: number): MemoryPlan {
  const size = tree.rowAt.length;
  const needs = measureNeeds(tree, schedule, realBytes);
  let bytes = 0;
  const reserve = (count: number, itemBytes: number): number => {
    const first = bytes / itemBytes;
    bytes += itemBytes * padded(count);
    return first;
  };
  const y = reserve(schedule.slotCount, 8);
  const x = reserve(size, 8);
  const threads = Array.from({ length: schedule.threads }, (_, thread) => {
    const stackReals = Math.ceil(headroom * Math.max(needs.subtreeStack, thread === 0 ? needs.topStack : 0));
    const [work, places, packed] = [reserve(size, 8), reserve(size, 4), reserve(packedReals, realBytes)];
    const stack = reserve(stackReals, realBytes);
    return { work, places, packed, stack, stackEnd: stack + stackReals };
  });
  const regionReals = needs.regionEnds[needs.regionEnds.length - 1];
  const firstRegion = reserve(regionReals, realBytes);
  const regionStart = sharedInt32(needs.regionEnds.length + 1);
  regionStart.set([0, ...needs.regionEnds].map((offset) => firstRegion + offset));
  const spareReals = Math.ceil((headroom - 1) * regionReals);
  const spare = reserve(spareReals, realBytes);
  return { y, x, threads, regionStart, spare, spareEnd: spare + spareReals, bytes };
}

interface Needs {
  readonly regionEnds: readonly number[];
  readonly subtreeStack: number;
  readonly topStack: number;
}

/** Plays the factorisation through, counting reals. */
function measureNeeds(tree: AssemblyTree, { subtrees, topFronts }: Schedule, realBytes: number): Needs {
  const stackedByChildren = new Float64Array(tree.frontCount);
  const regionEnds: number[] = [];
  let heap = 0;
  let stack = 0;
  let peak = 0;

  function visit(front: number, isSubtreeRoot: boolean): void {
    const order = pivotCount(tree, front) + borderCount(tree, front);
    const complement = padded(borderCount(tree, front) ** 2);
    heap += padded(labelReals(order, realBytes)) + 2 * padded(factorReals(order, pivotCount(tree, front)));
    peak = Math.max(peak, stack + padded(order * frontStride(order, realBytes)));
    stack -= stackedByChildren[front];
    if (isSubtreeRoot) {
      heap += complement;
    } else if (tree.parent[front] >= 0) {
      stack += complement;
      stackedByChildren[tree.parent[front]] += complement;
    }
  }

  for (const { firstFront, root } of subtrees) {
    for (let front = firstFront; front <= root; front++) visit(front, front === root);
    regionEnds.push(heap);
  }
  const subtreeStack = peak;
  peak = 0;
  for (const front of topFronts) visit(front, false);
  regionEnds.push(heap);
  return { regionEnds, subtreeStack, topStack: peak };
}
