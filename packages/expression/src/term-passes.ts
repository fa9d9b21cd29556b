import type { Algebra } from "./algebra.js";
import { scalarFunction } from "./scalar-functions.js";
import type { Atom, Term } from "./term.js";

/** Every distinct term under `root`, operands first. It does not recurse, so depth is no limit. */
export function subterms<A extends Atom>(root: Term<A>): Term<A>[] {
  const found = new Set([root]);
  for (const term of found) for (const operand of term.operands) found.add(operand);
  return [...found].sort((a, b) => a.id - b.id);
}

/** Computes a result for each subterm from the results for its operands, and returns that of `root`. */
export function foldTerm<A extends Atom, R>(root: Term<A>, visit: (term: Term<A>, operands: R[]) => R): R {
  const results = new Map<Term<A>, R>();
  const resultOf = (term: Term<A>): R => results.get(term) as R;
  for (const term of subterms(root)) results.set(term, visit(term, term.operands.map(resultOf)));
  return resultOf(root);
}

/** The derivative of a term by one of its atoms. All other atoms are held fixed. */
export function derivative<A extends Atom>(algebra: Algebra<A>, root: Term<A>, variable: Term<A>): Term<A> {
  return foldTerm<A, Term<A>>(root, (term, slopes) => {
    if (term === variable) return algebra.one;
    if (term.kind === "choice") return algebra.choice(term.operands[0], slopes[1], slopes[2]);
    return algebra.sum(
      slopes.map((slope, k) => (slope === algebra.zero ? slope : algebra.multiply(algebra.partial(term, k), slope))),
    );
  });
}

/** The term with `replacement` in place of each occurrence of `target`. */
export function substitute<A extends Atom>(
  algebra: Algebra<A>,
  root: Term<A>,
  target: Term<A>,
  replacement: Term<A>,
): Term<A> {
  return foldTerm<A, Term<A>>(root, (term, operands) =>
    term === target ? replacement : algebra.withOperands(term, operands),
  );
}

/** The value of a term, given those of its atoms. */
export function evaluateTerm<A extends Atom>(root: Term<A>, valueOfAtom: (atom: A) => number): number {
  return foldTerm<A, number>(root, (term, values) => {
    const [a, b, c] = values;
    switch (term.kind) {
      case "number":
        return term.value;
      case "atom":
        return valueOfAtom(term.atom);
      case "add":
        return a + b;
      case "subtract":
        return a - b;
      case "multiply":
        return a * b;
      case "divide":
        return a / b;
      case "power":
        return a ** b;
      case "negate":
        return -a;
      case "choice":
        return a > 0 ? b : c;
      case "call":
        return scalarFunction(term.name).evaluate(...values);
    }
  });
}
