import { inputError, type Span, type Warn } from "@arbalest/diagnostics";
import type { Location } from "./location.js";
import { keepsCentring, type Recipe } from "./parsed-definition.js";
import type { Region } from "./region.js";

export function checkParent(parent: Region, recipe: Recipe): void {
  const span = recipe.parent?.span;
  checkCentring(parent, span, recipe);
  checkStatic(parent, span, recipe);
}

export function checkOperand(operand: Region, span: Span | undefined, location: Location, recipe: Recipe): void {
  checkStatic(operand, span, recipe);
  if (keepsCentring(location)) {
    checkCentring(operand, span, recipe);
    return;
  }
  const { operator } = location;
  const [from, to] = [operand.centring, recipe.centring];
  const hasOutline = to === "face" || (from === "cell" && to === "cell");
  if (from !== "node" && (operator !== "surrounds" || hasOutline)) return;
  throw inputError({
    code: "region/adjacency",
    span,
    message: `${operator} cannot lead from the ${from}s of ${operand.name} to ${to}s`,
    help: from === "node" ? "start from a region of cells or faces" : `use "associatedwith(${operand.name})"`,
  });
}

function checkCentring(used: Region, span: Span | undefined, { name, centring }: Recipe): void {
  if (used.centring === centring) return;
  throw inputError({
    code: "region/centring",
    span,
    message: `${used.name} holds ${used.centring}s, but ${name} holds ${centring}s`,
    help: `the ${centring}s that belong with it can be a region of their own: "associatedwith(${used.name})"`,
  });
}

function checkStatic(used: Region, span: Span | undefined, { name, kind, centring }: Recipe): void {
  if (kind === "dynamic" || !used.storage) return;
  throw inputError({
    code: "region/static-on-dynamic",
    span,
    message: `${name} is static, but ${used.name} changes during the run`,
    help: `give ${name} a dynamic type, as in ${centring.toUpperCase()}_DERIVED_REGION`,
  });
}

export function warnOfReversedBox({ operator, numbers, span }: Location, warn: Warn): void {
  if (operator !== "withinbox") return;
  const reversed = [..."xyz"].filter((_, axis) => numbers[axis] > numbers[axis + 3]);
  if (reversed.length === 0) return;
  warn({
    code: "region/reversed-box",
    span,
    message: `the limits of this box in ${reversed.join(" and ")} are reversed, and have been swapped`,
    help: "the form is withinbox(x0,y0,z0,x1,y1,z1)",
  });
}
