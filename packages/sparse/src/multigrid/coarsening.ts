import { defineLoop } from "../loops/row-loop.js";
import { entryCount, type LooseMatrix, splitMatrix } from "../loops/rows.js";
import type { Workspace } from "../loops/workspace.js";
import type { Fields } from "../sparsify.js";
import { type Aggregates, aggregatesFrom, galerkinProduct } from "./galerkin.js";
import { pairNodes } from "./pairing.js";

/** A matrix with a positive diagonal, whose unknowns are ordered point by point. */
export interface PointMatrix {
  readonly matrix: LooseMatrix;
  /** The unknowns from here on are global ones. They stay as they are on every level. */
  readonly interiorSize: number;
  /** Absent if there is one field, so that each unknown is a point. */
  readonly coupling?: Coupling;
}

export interface Coupling {
  readonly fields: Fields;
  /** The point of each unknown, in rising order; −1 for a global one. */
  readonly pointOf: Int32Array;
  readonly pointCount: number;
}

export interface CoarseLevel extends PointMatrix {
  readonly aggregates: Aggregates;
}

/** Marks the rows so dominated by their diagonal that the smoother alone settles them, such as Dirichlet conditions. */
const markDominant = defineLoop(import.meta.url, "dominant rows", (start, end, a: LooseMatrix, marks: Uint8Array) => {
  const { rowStart, column, value } = a;
  for (let row = start; row < end; row++) {
    let margin = 0;
    for (let k = rowStart[row], last = rowStart[row + 1]; k < last; k++) {
      margin += column[k] === row ? value[k] : -4 * Math.abs(value[k]);
    }
    marks[row] = margin > 0 ? 1 : 0;
  }
  return 0;
});

/** Keeps each row's links within its own field, relative to its diagonal. */
const ownFieldLinks = defineLoop(
  import.meta.url,
  "own field links",
  (start, end, a: LooseMatrix, fieldOf: Int32Array, isDominant: Uint8Array, links: Float64Array) => {
    const { rowStart, column, value } = a;
    for (let row = start; row < end; row++) {
      if (isDominant[row]) continue;
      const last = rowStart[row + 1];
      let largest = Number.MIN_VALUE;
      for (let k = rowStart[row]; k < last; k++) {
        if (fieldOf[column[k]] === fieldOf[row]) largest = Math.max(largest, Math.abs(value[k]));
      }
      for (let k = rowStart[row]; k < last; k++) if (fieldOf[column[k]] === fieldOf[row]) links[k] = value[k] / largest;
    }
    return 0;
  },
);

/**
 * Pairs nodes `passes` times over. Returns each node's aggregate, and the graph before the last pass with its pairs.
 */
function aggregateNodes(
  graph: LooseMatrix,
  globalCount: number,
  isLeftOut: Uint8Array | undefined,
  passes: number,
  scratch: Workspace,
) {
  let lastGraph = graph;
  let lastPairs = pairNodes(graph, graph.size - globalCount, scratch, isLeftOut);
  const { of } = lastPairs;
  for (let pass = 1; pass < passes; pass++) {
    lastGraph = galerkinProduct(lastGraph, lastPairs, scratch);
    lastPairs = pairNodes(lastGraph, lastGraph.size - globalCount, scratch);
    mapThrough(of, lastPairs.of);
  }
  return { of, count: lastPairs.count, lastGraph, lastPairs };
}

function mapThrough(items: Int32Array, map: Int32Array): void {
  for (let i = 0; i < items.length; i++) if (items[i] >= 0) items[i] = map[items[i]];
}

/** The next level down, with about 2^passes times fewer unknowns. */
export function coarsen(fine: PointMatrix, passes: number, workspace: Workspace): CoarseLevel {
  const { matrix, interiorSize, coupling } = fine;
  const globalCount = matrix.size - interiorSize;
  const of = workspace.int32(matrix.size, "any");
  return workspace.temporarily((scratch) => {
    const isDominant = dominantRows(matrix, scratch);
    if (!coupling) {
      const nodes = aggregateNodes(matrix, globalCount, isDominant, passes, scratch);
      of.set(nodes.of);
      return {
        matrix: galerkinProduct(nodes.lastGraph, nodes.lastPairs, workspace),
        interiorSize: nodes.count - globalCount,
        aggregates: aggregatesFrom(of, nodes.count, workspace),
      };
    }
    const points = aggregatePoints(matrix, coupling, isDominant, passes, scratch);
    const aggregates = aggregatesFrom(of, numberCoarseUnknowns(coupling, isDominant, points, of), workspace);
    return {
      matrix: galerkinProduct(matrix, aggregates, workspace),
      interiorSize: aggregates.count - globalCount,
      coupling: coarseCoupling(coupling, points, aggregates, workspace),
      aggregates,
    };
  });
}

/** Groups the unknowns of each field by aggregates of about 2^passes points. Global unknowns stay alone. */
export function aggregateUnknowns(
  { matrix, interiorSize, coupling }: PointMatrix,
  passes: number,
  workspace: Workspace,
): Aggregates {
  const of = workspace.int32(matrix.size, "any");
  const count = workspace.temporarily((scratch) => {
    const isDominant = dominantRows(matrix, scratch);
    if (!coupling) {
      const nodes = aggregateNodes(matrix, matrix.size - interiorSize, isDominant, passes, scratch);
      of.set(nodes.of);
      return nodes.count;
    }
    const points = aggregatePoints(matrix, coupling, isDominant, passes, scratch);
    return numberCoarseUnknowns(coupling, isDominant, points, of);
  });
  return aggregatesFrom(of, count, workspace);
}

function dominantRows(matrix: LooseMatrix, scratch: Workspace): Uint8Array {
  const isDominant = scratch.uint8(matrix.size);
  scratch.run(markDominant, splitMatrix(matrix), matrix, isDominant);
  return isDominant;
}

/** All fields share their aggregates, which keeps a velocity–pressure pair stable on the coarse levels. */
function aggregatePoints(
  matrix: LooseMatrix,
  coupling: Coupling,
  isDominant: Uint8Array,
  passes: number,
  scratch: Workspace,
): Assignment {
  const graph = pointGraph(matrix, coupling, isDominant, scratch);
  return aggregateNodes(graph, 0, dominantPoints(coupling, isDominant), passes, scratch);
}

function pointGraph(matrix: LooseMatrix, coupling: Coupling, isDominant: Uint8Array, scratch: Workspace): LooseMatrix {
  const links = scratch.float64(entryCount(matrix));
  scratch.run(ownFieldLinks, splitMatrix(matrix), matrix, coupling.fields.of, isDominant, links);
  const { size, rowStart, column } = matrix;
  const points = aggregatesFrom(coupling.pointOf, coupling.pointCount, scratch);
  return galerkinProduct({ size, rowStart, column, value: links }, points, scratch);
}

function dominantPoints({ pointOf, pointCount }: Coupling, isDominant: Uint8Array): Uint8Array {
  const marks = new Uint8Array(pointCount).fill(1);
  for (let i = 0; i < pointOf.length; i++) if (pointOf[i] >= 0 && !isDominant[i]) marks[pointOf[i]] = 0;
  return marks;
}

type Assignment = Pick<Aggregates, "count" | "of">;

/**
 * Fills `of` with one coarse unknown for each field of each aggregate, and then the global ones. Returns their count.
 */
function numberCoarseUnknowns(
  { pointOf, fields }: Coupling,
  isDominant: Uint8Array,
  points: Assignment,
  of: Int32Array,
) {
  const slotOf = (i: number) => points.of[pointOf[i]] * fields.count + fields.of[i];
  const unknownOfSlot = new Int32Array(points.count * fields.count);
  for (let i = 0; i < of.length; i++) if (pointOf[i] >= 0 && !isDominant[i]) unknownOfSlot[slotOf(i)] = 1;
  let count = 0;
  for (let slot = 0; slot < unknownOfSlot.length; slot++) if (unknownOfSlot[slot]) unknownOfSlot[slot] = count++;
  for (let i = 0; i < of.length; i++) {
    if (pointOf[i] < 0) of[i] = count++;
    else of[i] = isDominant[i] ? -1 : unknownOfSlot[slotOf(i)];
  }
  return count;
}

function coarseCoupling(fine: Coupling, points: Assignment, unknowns: Aggregates, workspace: Workspace): Coupling {
  const [fieldOf, pointOf] = [workspace.int32(unknowns.count), workspace.int32(unknowns.count)];
  for (let coarse = 0; coarse < unknowns.count; coarse++) {
    const i = unknowns.member[unknowns.start[coarse]];
    fieldOf[coarse] = fine.fields.of[i];
    pointOf[coarse] = fine.pointOf[i] < 0 ? -1 : points.of[fine.pointOf[i]];
  }
  return { fields: { count: fine.fields.count, of: fieldOf }, pointOf, pointCount: points.count };
}
