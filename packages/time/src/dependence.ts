import { type Field, type Formula, fieldsRead, type MeshTerm } from "@arbalest/compiler";

/** The fields that a term reads, directly or through deriveds, which are in order of evaluation. */
export function fieldsBehind(term: MeshTerm, deriveds: readonly Formula[]): Set<Field> {
  const reached = new Set(fieldsRead(term));
  for (const derived of deriveds.toReversed()) {
    if (reached.has(derived.target)) for (const field of fieldsRead(derived.term)) reached.add(field);
  }
  return reached;
}
