import type { DerivativeSource, Sensitivity } from "../emit/derivative-emitter.js";
import type { Field } from "../field.js";
import type { MeshTerm } from "../primitive.js";
import { memoise, postOrder } from "../traversal.js";

/** Terms vary through the fields that have a source now; later additions to `sources` are not seen by a known term. */
export function sensitivityTo(sources: ReadonlyMap<Field, DerivativeSource>): Sensitivity {
  return {
    sourceOf: (field) => sources.get(field),
    varies: memoise<boolean>((term, of) =>
      term.kind === "atom" && term.atom.kind === "read"
        ? sources.has(term.atom.field)
        : differentiableChildren(term).some(of),
    ),
  };
}

/** The fields through which a term has a derivative. */
export function varyingFields(root: MeshTerm, { varies }: Sensitivity): Field[] {
  return postOrder(root, (term) => differentiableChildren(term).filter(varies)).flatMap((term) =>
    term.kind === "atom" && term.atom.kind === "read" && varies(term) ? [term.atom.field] : [],
  );
}

/** The terms through which a derivative can pass: not conditions, gates or frozen bodies. */
function differentiableChildren(term: MeshTerm): readonly MeshTerm[] {
  if (term.kind !== "atom") return term.kind === "choice" ? term.operands.slice(1) : term.operands;
  const { atom } = term;
  if (atom.kind === "loop") return [atom.start, atom.body];
  return atom.kind === "move" || atom.kind === "centre" ? [atom.body] : [];
}
