import { defineLoop, splitRows } from "../loops/row-loop.js";
import { entryCount, type Groups, type LooseMatrix, matrixWithRowLengths } from "../loops/rows.js";
import type { Workspace } from "../loops/workspace.js";
import type { Aggregates } from "./galerkin.js";

/** A constant, and a slope along each axis. */
const mostFunctions = 4;
/** A coordinate adds a function only if this share of it is left once the earlier functions are taken out. */
const leastNewShare = 1e-3;

/**
 * The prolongation P of a coarse space that holds every function that is linear on each patch. A patch is some
 * neighbouring unknowns of one field, and its functions are orthonormal.
 */
export interface LinearPatches extends Groups {
  readonly count: number;
  /** The patch of each unknown, or −1. */
  readonly of: Int32Array;
  /** Patch p has the coarse unknowns from firstCoarse[p] up to firstCoarse[p + 1]. */
  readonly firstCoarse: Int32Array;
  /** Function k of its patch has the value at 4 i + k at unknown i. Those that the patch lacks are 0. */
  readonly basis: Float64Array;
}

export type PositionOf = (unknown: number, axis: number) => number;

export function linearPatches(aggregates: Aggregates, positionOf: PositionOf, workspace: Workspace): LinearPatches {
  const { count, start, member, of } = aggregates;
  const basis = workspace.float64(mostFunctions * of.length);
  const firstCoarse = workspace.int32(count + 1);
  for (let patch = 0; patch < count; patch++) {
    const members = member.subarray(start[patch], start[patch + 1]);
    let found = 0;
    for (const i of members) basis[mostFunctions * i] = 1;
    if (orthonormalise(basis, members, found)) found++;
    for (let axis = 0; axis < 3 && members.length > 1; axis++) {
      for (const i of members) basis[mostFunctions * i + found] = positionOf(i, axis) - positionOf(members[0], axis);
      if (orthonormalise(basis, members, found)) found++;
    }
    firstCoarse[patch + 1] = firstCoarse[patch] + found;
  }
  return { count, start, member, of, firstCoarse, basis };
}

/** One step of Gram and Schmidt, on function k. If next to nothing is left of it, it is cleared and refused. */
function orthonormalise(basis: Float64Array, members: Int32Array, k: number): boolean {
  const product = (a: number, b: number): number => {
    let sum = 0;
    for (const i of members) sum += basis[mostFunctions * i + a] * basis[mostFunctions * i + b];
    return sum;
  };
  const before = Math.sqrt(product(k, k));
  for (let earlier = 0; earlier < k; earlier++) {
    const along = product(k, earlier);
    for (const i of members) basis[mostFunctions * i + k] -= along * basis[mostFunctions * i + earlier];
  }
  const after = Math.sqrt(product(k, k));
  const isNew = after > leastNewShare * before;
  for (const i of members) basis[mostFunctions * i + k] *= isNew ? 1 / after : 0;
  return isNew;
}

/** coarse = Pᵀ fine. */
export const restrictToPatches = defineLoop(
  import.meta.url,
  "restrict to patches",
  (first, end, { start, member, firstCoarse, basis }: LinearPatches, fine: Float64Array, coarse: Float64Array) => {
    for (let patch = first; patch < end; patch++) {
      for (let c = firstCoarse[patch], k = 0; c < firstCoarse[patch + 1]; c++, k++) {
        let sum = 0;
        for (let m = start[patch]; m < start[patch + 1]; m++)
          sum += basis[mostFunctions * member[m] + k] * fine[member[m]];
        coarse[c] = sum;
      }
    }
    return 0;
  },
);

/** fine += P coarse. */
export const addFromPatches = defineLoop(
  import.meta.url,
  "add from patches",
  (start, end, { of, firstCoarse, basis }: LinearPatches, coarse: Float64Array, fine: Float64Array) => {
    for (let i = start; i < end; i++) {
      if (of[i] < 0) continue;
      for (let c = firstCoarse[of[i]], at = mostFunctions * i; c < firstCoarse[of[i] + 1]; c++, at++) {
        fine[i] += basis[at] * coarse[c];
      }
    }
    return 0;
  },
);

/** The patches that the rows of one patch refer to, in rising order. `lastVisitor` is scratch, with an entry for each. */
function neighboursOf(a: LooseMatrix, patches: LinearPatches, patch: number, lastVisitor: Int32Array): Int32Array {
  const { start, member, of } = patches;
  const { rowStart, column } = a;
  const found: number[] = [];
  for (let m = start[patch]; m < start[patch + 1]; m++) {
    for (let k = rowStart[member[m]], last = rowStart[member[m] + 1]; k < last; k++) {
      const other = of[column[k]];
      if (other < 0 || lastVisitor[other] === patch) continue;
      lastVisitor[other] = patch;
      found.push(other);
    }
  }
  return Int32Array.from(found).sort();
}

const countProduct = defineLoop(
  import.meta.url,
  "patch product count",
  (first, end, a: LooseMatrix, patches: LinearPatches, lengths: Int32Array) => {
    const { firstCoarse } = patches;
    const lastVisitor = new Int32Array(patches.count).fill(-1);
    for (let patch = first; patch < end; patch++) {
      let length = 0;
      for (const other of neighboursOf(a, patches, patch, lastVisitor))
        length += firstCoarse[other + 1] - firstCoarse[other];
      lengths.fill(length, firstCoarse[patch] + 1, firstCoarse[patch + 1] + 1);
    }
    return 0;
  },
);

const fillProduct = defineLoop(
  import.meta.url,
  "patch product",
  (first, end, a: LooseMatrix, patches: LinearPatches, out: LooseMatrix) => {
    const { start, member, firstCoarse, basis } = patches;
    const lastVisitor = new Int32Array(patches.count).fill(-1);
    const placeOf = new Int32Array(patches.count);
    for (let patch = first; patch < end; patch++) {
      const columns: number[] = [];
      for (const other of neighboursOf(a, patches, patch, lastVisitor)) {
        placeOf[other] = columns.length;
        for (let c = firstCoarse[other]; c < firstCoarse[other + 1]; c++) columns.push(c);
      }
      for (let c = firstCoarse[patch]; c < firstCoarse[patch + 1]; c++) {
        out.column.set(columns, out.rowStart[c]);
        out.value.fill(0, out.rowStart[c], out.rowStart[c + 1]);
      }
      const image = new Float64Array(columns.length + mostFunctions);
      for (let m = start[patch]; m < start[patch + 1]; m++) {
        addProlongedRow(a, member[m], patches, placeOf, image.fill(0));
        for (let c = firstCoarse[patch], at = mostFunctions * member[m]; c < firstCoarse[patch + 1]; c++, at++) {
          for (let k = 0, to = out.rowStart[c]; k < columns.length; k++) out.value[to + k] += basis[at] * image[k];
        }
      }
    }
    return 0;
  },
);

/** Adds a row of A P to `image`, in which each patch's columns start at `placeOf`. */
function addProlongedRow(
  a: LooseMatrix,
  row: number,
  patches: LinearPatches,
  placeOf: Int32Array,
  image: Float64Array,
): void {
  const { rowStart, column, value } = a;
  const { of, basis } = patches;
  for (let k = rowStart[row], last = rowStart[row + 1]; k < last; k++) {
    const j = column[k];
    if (of[j] < 0) continue;
    const place = placeOf[of[j]];
    for (let f = 0; f < mostFunctions; f++) image[place + f] += value[k] * basis[mostFunctions * j + f];
  }
}

/** Pᵀ A P, with its columns in rising order. */
export function patchProduct(matrix: LooseMatrix, patches: LinearPatches, workspace: Workspace): LooseMatrix {
  const split = splitRows(patches.count, entryCount(matrix));
  const lengths = workspace.int32(patches.firstCoarse[patches.count] + 1);
  workspace.run(countProduct, split, matrix, patches, lengths);
  const product = matrixWithRowLengths(lengths, workspace);
  workspace.run(fillProduct, split, matrix, patches, product);
  return product;
}
