/** A leaf that the algebra does not look into: a variable, or the result of an operator. */
export interface Atom {
  /** Atoms with equal keys are the same atom. */
  readonly key: string;
}

interface TermBase<A extends Atom> {
  /** Unique within an algebra, and greater than the id of any operand. */
  readonly id: number;
  readonly operands: readonly Term<A>[];
}

/**
 * A scalar formula. Terms are made by an `Algebra`, which simplifies them and returns one object for equal terms.
 * A `choice` has the operands condition, then, otherwise: it takes `then` if condition > 0, and evaluates one branch.
 */
export type Term<A extends Atom> = TermBase<A> &
  (
    | { readonly kind: "number"; readonly value: number }
    | { readonly kind: "atom"; readonly atom: A }
    | { readonly kind: "add" | "subtract" | "multiply" | "divide" | "power" | "negate" | "choice" }
    | { readonly kind: "call"; readonly name: string }
  );
