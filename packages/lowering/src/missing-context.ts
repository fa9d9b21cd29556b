import type { MeshTerm, Primitive, Range } from "@arbalest/compiler";
import type { Problem, Span } from "@arbalest/diagnostics";
import { type Expression, spanOf, subterms } from "@arbalest/expression";
import type { VariableCentring } from "@arbalest/input";
import type { Centring } from "@arbalest/mesh";
import type { ExpressionLowerer } from "./expression-lowerer.js";
import { quoted } from "./name-errors.js";
import { describeBinder } from "./names/member-names.js";

function visitedBy(range: Range): Centring {
  if (range.kind === "region") return range.region.centring;
  return range.kind === "stencil" ? range.stencil.to : "cell";
}

/** The terms inside a primitive to which it does not itself supply this slot or binder. */
function unsupplied(atom: Primitive, need: string): readonly MeshTerm[] {
  switch (atom.kind) {
    case "move":
      return atom.map.to === need ? [] : [atom.body];
    case "loop":
      return visitedBy(atom.range) === need || atom.binder === need ? [atom.start] : [atom.start, atom.body];
    case "frozen":
      return [atom.body];
    case "routine":
      return atom.args;
    default:
      return [];
  }
}

/** The innermost name or operator through which a term comes to need a slot or binder. */
function culprit(root: MeshTerm, need: string, lowerer: ExpressionLowerer): Expression | undefined {
  for (const term of subterms(root)) {
    const { slots, binders } = lowerer.environment.algebra.needs(term);
    if (!slots.has(need as Centring) && !binders.has(need)) continue;
    for (const inner of term.kind === "atom" ? unsupplied(term.atom, need) : []) {
      const found = culprit(inner, need, lowerer);
      if (found) return found;
    }
    if (lowerer.origins.has(term)) return lowerer.origins.get(term);
  }
  return undefined;
}

/** Why a term cannot be evaluated from an element of this centring: it reads an empty slot, or an absent loop. */
export function missingContext(
  term: MeshTerm,
  centring: VariableCentring,
  lowerer: ExpressionLowerer,
  span: Span,
): Problem | undefined {
  const { slots, binders } = lowerer.environment.algebra.needs(term);
  const [binder] = binders.keys();
  const need = binder ?? [...slots].find((slot) => slot !== centring);
  if (need === undefined) return undefined;
  const expression = culprit(term, need, lowerer);
  const subject = expression ? quoted(expression) : "the expression";
  const { variable } = lowerer.site;
  const place = {
    span: expression ? spanOf(expression) : span,
    notes: variable && [`while evaluating ${variable.name}, which is ${centring} centred (${span.file}:${span.line})`],
  };
  if (binder !== undefined) {
    const help = `use it inside ${describeBinder(binder)}`;
    return {
      code: "expression/outside-loop",
      message: `${subject} is outside the loop that it describes`,
      help,
      ...place,
    };
  }
  return {
    code: "expression/empty-slot",
    message: `${subject} is read at the current ${need}, but there is none here`,
    help: `use it inside an operator that visits ${need}s, or make the variable that holds it a LOCAL`,
    ...place,
  };
}
