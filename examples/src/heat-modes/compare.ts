import type { Problem, Row } from "./published.js";
import type { Method, Result } from "./solve.js";

export type Solver = (problem: Problem, method: Method) => Promise<Result>;

/** One published figure, and our results for it. */
export interface Comparison {
  readonly theirs: { readonly error: number; readonly cells: number };
  /** By the row's own method. */
  readonly own: Result;
  /** If that is not enough: the first stronger method that is, or else the last one tried. */
  readonly stronger?: Result;
  readonly met: boolean;
}

export function ownMethod({ problem, scheme, accuracy }: Row, level: number): Method {
  const step = scheme === "pc2" ? 0.9 : 0.05 / 2 ** level;
  return { scheme, accuracy, perLength: problem.coarsest * 2 ** level, step };
}

/** Two orders higher in space, and BDF4 if implicit; cheapest first. Fine levels start with a quarter of the cells. */
export function strongerMethods(own: Method, level: number): Method[] {
  const raised: Method = { ...own, accuracy: own.accuracy + 2, scheme: own.scheme === "pc2" ? "pc2" : "bdf4" };
  const grids = level >= 2 ? [own.perLength / 2, own.perLength] : [own.perLength];
  return grids.flatMap((perLength) => [1, 2, 4].map((parts) => ({ ...raised, perLength, step: own.step / parts })));
}

/** The published errors have two digits, so ours is rounded likewise. NaN reaches nothing. */
export function reaches(ours: Comparison["theirs"], theirs: Comparison["theirs"]): boolean {
  return Number(ours.error.toPrecision(2)) <= theirs.error && ours.cells <= theirs.cells;
}

export async function compare(row: Row, level: number, solve: Solver): Promise<Comparison> {
  const method = ownMethod(row, level);
  const theirs = { error: row.errors[level], cells: row.problem.grid(method.perLength).cells };
  const own = await solve(row.problem, method);
  if (reaches(own, theirs)) return { theirs, own, met: true };
  let stronger: Result | undefined;
  for (const next of strongerMethods(method, level)) {
    stronger = await solve(row.problem, next);
    if (reaches(stronger, theirs)) return { theirs, own, stronger, met: true };
  }
  return { theirs, own, stronger, met: false };
}

/** The mean order of errors whose spacing halves from each to the next. */
export function rate(errors: readonly number[]): number {
  return Math.log2(errors[0] / errors[errors.length - 1]) / (errors.length - 1);
}
