import type { FieldElement, FieldVector } from "@arbalest/compiler";
import type { Span } from "@arbalest/diagnostics";
import type { Setup } from "../setup/set-up.js";
import { placeIn } from "../state/checks.js";

/** A row or column in the user's terms. */
export function locate(
  { mesh, lowered }: Setup,
  vector: FieldVector,
  index: number,
): FieldElement & { readonly text: string; readonly span?: Span } {
  const { field, element } = vector.locate(index);
  const span = lowered.find(field.name)?.definition.span;
  return { field, element, text: `${field.name}${placeIn(mesh, field, element)}`, span };
}
