import { type Field, fieldsRead, type MeshTerm, postOrder } from "@arbalest/compiler";
import type { LoweredModel, LoweredVariable } from "@arbalest/lowering";
import type { ExtensionContext } from "../extension.js";

/**
 * A constant is evaluated once. Warns of each that the equations use although it is written with something that
 * changes. One that only gives initial values is left alone.
 */
export function warnOfFrozenConstants({ variables }: LoweredModel, { model, time, warn }: ExtensionContext): void {
  const isMoving = model.motions.length > 0 && model.transient;
  if (!time && !isMoving) return;
  const changingPart = (part: MeshTerm): string | undefined => {
    if (part.kind !== "atom") return undefined;
    if (part.atom.kind === "read" && part.atom.field === time?.time) return "<time>";
    return isMoving && part.atom.kind === "table" && part.atom.table.key === "facenorm" ? "face normals" : undefined;
  };
  const warned = new Set<string>();
  for (const constant of usedByEquations(variables).filter(({ definition }) => definition.type === "constant")) {
    const { name, span } = constant.definition;
    const part = termsOf(constant)
      .flatMap((term) => postOrder(term))
      .map(changingPart)
      .find(Boolean);
    const statement = `${span?.file} ${span?.line}`;
    if (!part || warned.has(statement)) continue;
    warned.add(statement);
    warn({
      code: "run/frozen-constant",
      span,
      message: `${name} depends on ${part}, but as a constant it keeps the value that it has at the start`,
      help: "make it a LOCAL or a DERIVED if it should change",
    });
  }
}

function termsOf({ update }: LoweredVariable): MeshTerm[] {
  return [...update.helpers, update].map(({ term }) => term);
}

/** The equations, and the deriveds and constants that they lead to. */
function usedByEquations(variables: readonly LoweredVariable[]): LoweredVariable[] {
  const ofType = (...types: string[]): LoweredVariable[] =>
    variables.filter(({ definition }) => types.includes(definition.type));
  const byField = new Map<Field, LoweredVariable>(ofType("derived", "constant").map((each) => [each.field, each]));
  const used = new Set(ofType("equation"));
  for (const variable of used) {
    for (const field of termsOf(variable).flatMap(fieldsRead)) used.add(byField.get(field) ?? variable);
  }
  return [...used];
}
