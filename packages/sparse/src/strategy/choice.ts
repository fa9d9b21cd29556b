import type { CsrMatrix, MatrixLayout } from "../csr-matrix.js";
import { findFrame } from "../frame/frame.js";
import { entryCount } from "../loops/rows.js";
import type { Workspace } from "../loops/workspace.js";
import { type IterativeRecipe, IterativeStrategy } from "./iterative-strategy.js";
import { LuStrategy } from "./lu-strategy.js";
import { couplesFieldsAcrossElements, estimateLuCost, planarCutSize } from "./matrix-traits.js";
import type { Strategy } from "./strategy.js";

export type Method = "default" | "direct" | "iterative" | "lu" | "cg" | "gmres" | "bicgstab" | "amg" | "ilu";

/** Strategies from the cheapest to the sturdiest. A new double-precision LU for each matrix comes after them all. */
export interface Ladder {
  readonly rungs: readonly ((matrix: CsrMatrix) => Strategy)[];
  /** What the last rung, an exact LU, costs to set up, if it then solves much faster than the rungs before it. */
  readonly costOfQuickSolves?: number;
}

/**
 * The method for a matrix that follows `matrixCount` others. If its LU takes only milliseconds, nothing else is worth
 * starting, until the sequence turns out to be a long one.
 */
export function methodFor(matrix: CsrMatrix, wanted: Method, matrixCount: number): Method {
  if (wanted !== "default" && wanted !== "direct" && wanted !== "iterative") return wanted;
  if (matrix.size < 1000) return "lu";
  if (entryCount(matrix) >= 60_000) return wanted;
  return matrixCount < 10 ? "lu" : "direct";
}

/** Costs for each entry of the matrix: a cheap LU, multigrid on a flow problem, and what makes LU a last resort. */
const cheapLuCost = 300;
const coupledMultigridCost = 1000;
const dearLuCost = 5000;

/** A mesh whose cuts hold fewer unknowns than this is all but one-dimensional, and LU fills nothing in. */
const narrowFront = 40;

/** Below this many unknowns, LU takes no longer than a try of patches. */
const leastSizeForPatches = 20_000;
const patchRecipe = { krylov: "gmres", preconditioner: "patches", restart: 60, greatestPatience: 40 } as const;

/** Whether LU costs no more than multigrid on a flow problem would, and its factors are sure to fit. */
function isLuAffordable(matrix: CsrMatrix, luCost: number): boolean {
  return luCost < coupledMultigridCost * entryCount(matrix) && luCost < 3e10 && matrix.size < 2e6;
}

/**
 * Wide stencils have many small weights, without which the cuts are thinner and the factors several times smaller. But
 * exact factors need fewer iterations and can be renewed with no new analysis, so they win while they are cheap.
 */
function luLadder(matrix: CsrMatrix, layout: MatrixLayout | undefined, workspace: Workspace): Ladder["rungs"] {
  const isWide = entryCount(matrix) > Math.max(15 * matrix.size, 2e5);
  const cut = isWide && layout ? planarCutSize(matrix, layout) : undefined;
  const isExactCheap = cut !== undefined && estimateLuCost(matrix, cut) < cheapLuCost * entryCount(matrix);
  const thresholds = isWide && !isExactCheap ? [0.1, 0] : [0];
  return thresholds.map((dropThreshold) => (current) => new LuStrategy(current, { layout, dropThreshold }, workspace));
}

export function chooseStrategies(
  matrix: CsrMatrix,
  layout: MatrixLayout | undefined,
  method: Method,
  workspace: Workspace,
): Ladder {
  const byLu = luLadder(matrix, layout, workspace);
  if (method === "direct") return { rungs: byLu };

  const isCoupled = layout !== undefined && couplesFieldsAcrossElements(matrix, layout);
  // A flat mesh needs no search to tell its width.
  const planarCut = isCoupled ? planarCutSize(matrix, layout) : undefined;
  const planarCost = estimateLuCost(matrix, planarCut ?? Number.POSITIVE_INFINITY);
  if (method === "default" && isLuAffordable(matrix, planarCost)) return { rungs: byLu, costOfQuickSolves: planarCost };

  const frame = findFrame(matrix, layout, workspace);
  const luCost = estimateLuCost(matrix, frame.frontWidth);
  const mayPreferLu = method === "default" && isLuAffordable(matrix, luCost);
  const costOfQuickSolves = mayPreferLu ? luCost : undefined;
  if (method === "default" && frame.frontWidth < narrowFront) return { rungs: byLu, costOfQuickSolves };

  const usual: IterativeRecipe = {
    krylov: method === "gmres" || method === "bicgstab" ? method : "cg",
    preconditioner: method === "ilu" ? "ilu" : "amg",
    dropThreshold: 0.03,
    passes: 3,
    damping: 0.4,
    restart: 30,
    // A method that was asked for by name gets every chance.
    luCost: method === "default" ? luCost : Number.POSITIVE_INFINITY,
    greatestPatience: 300,
  };
  const rungOf = (recipe: IterativeRecipe) => (current: CsrMatrix) =>
    new IterativeStrategy(current, frame, recipe, workspace);
  const relativeLuCost = luCost / entryCount(matrix);
  const leastCostForPatches = isCoupled ? cheapLuCost : coupledMultigridCost;
  const hasPatches =
    layout?.elementPosition && matrix.size >= leastSizeForPatches && relativeLuCost > leastCostForPatches;
  const byPatches: IterativeRecipe[] = hasPatches ? [{ ...usual, ...patchRecipe }] : [];
  if (mayPreferLu && isCoupled) {
    const rungs = byLu.length > 1 ? byLu.toSpliced(-1, 0, ...byPatches.map(rungOf)) : byLu;
    return { rungs, costOfQuickSolves };
  }

  // Where multigrid would be given long, patches get their turn as soon as it proves slow, and it gets another after.
  const isHurried =
    hasPatches && relativeLuCost > coupledMultigridCost && (method === "default" || method === "iterative");
  const recipes = isHurried ? [{ ...usual, greatestPatience: 15 }, ...byPatches, usual] : [usual, ...byPatches];
  if (relativeLuCost > dearLuCost) {
    const sturdy = { ...usual, krylov: "gmres", dropThreshold: 0, damping: 1, restart: 100 } as const;
    recipes.push({ ...sturdy, preconditioner: "amg", passes: 2 }, { ...sturdy, preconditioner: "ilu" });
  }
  return { rungs: [...recipes.map(rungOf), ...byLu], costOfQuickSolves };
}
