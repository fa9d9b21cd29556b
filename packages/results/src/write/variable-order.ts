import { type VariableType, variableTypes } from "@arbalest/input";

/** Results list variables by type, and within a type as they come. */
export function byType<T extends { readonly type: VariableType }>(items: readonly T[]): T[] {
  return items.toSorted((a, b) => variableTypes.indexOf(a.type) - variableTypes.indexOf(b.type));
}
