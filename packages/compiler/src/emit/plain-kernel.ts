import type { Field } from "../field.js";
import type { StencilSource } from "../mesh-data.js";
import type { PrimitiveOf } from "../primitive.js";

/** A weighted sum of one field that is stored everywhere. */
export interface PlainKernel {
  readonly stencil: StencilSource;
  readonly field: Field;
}

/**
 * Recognises the commonest loop, Σ weight · field. Generated code leaves it to a shared routine, which the engine
 * optimises once for all formulas: on a small mesh that takes longer than the loops themselves.
 */
export function plainKernel({ reduction, range, binder, start, body }: PrimitiveOf<"loop">): PlainKernel | undefined {
  if (reduction !== "sum" || range.kind !== "stencil" || body.kind !== "multiply") return undefined;
  if (start.kind !== "number" || start.value !== 0) return undefined;
  const atoms = body.operands.flatMap((operand) => (operand.kind === "atom" ? [operand.atom] : []));
  const isWeighted = atoms.some((atom) => atom.kind === "entry" && atom.binder === binder && atom.column === "weight");
  const field = atoms.find((atom) => atom.kind === "read")?.field;
  const storage = field?.region?.storage ?? field?.region;
  if (!isWeighted || !field || storage?.centring !== range.stencil.to) return undefined;
  return storage.members.length === storage.mask.length ? { stencil: range.stencil, field } : undefined;
}
