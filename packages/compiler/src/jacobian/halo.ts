import { type ElementSet, unite } from "../element-set.js";
import type { Field } from "../field.js";
import type { Partition } from "../partition.js";
import { ReachTracer } from "../reach.js";
import type { Workshop } from "../run/program.js";
import { Share } from "../run/share.js";
import type { FormulaRows } from "./formula-rows.js";

/**
 * Limits a process to the rows of the equations that it owns, and to the rows of other formulas that those are
 * chained through. `formulas` are in order of evaluation.
 */
export function limitToHalo(
  { mesh, meshData }: Workshop,
  partition: Partition,
  formulas: readonly FormulaRows[],
  equations: readonly FormulaRows[],
): void {
  const wanted = new Map<Field, ElementSet>();
  for (const { formula } of formulas) wanted.set(formula.target, new Uint8Array(formula.target.values.length));
  for (const { formula } of equations) {
    const { region } = formula.target;
    wanted.set(formula.target, region ? partition.owned(region.centring) : Uint8Array.of(partition.rank === 0 ? 1 : 0));
  }
  const tracer = new ReachTracer(mesh, meshData, {
    watches: (field) => wanted.has(field),
    read: (field, elements) => wanted.set(field, unite(wanted.get(field) ?? "all", elements)),
  });
  for (const rows of formulas.toReversed()) {
    const { target, term } = rows.formula;
    rows.share = new Share(target.region, wanted.get(target));
    const reach = rows.share.reach();
    if (reach) tracer.trace(term, reach);
  }
}
