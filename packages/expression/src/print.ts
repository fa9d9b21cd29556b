import type { Atom, Term } from "./term.js";
import { foldTerm } from "./term-passes.js";

const SUM = 1;
const PRODUCT = 2;
const SIGNED = 3;
const POWER = 4;
const PRIMARY = 5;

interface Printed {
  readonly text: string;
  /** How tightly its outermost operator binds. */
  readonly binding: number;
}

/** Each operator's symbol and binding, and the least binding of its left and right operands that needs no brackets. */
const INFIX = {
  add: [" + ", SUM, SUM, PRODUCT],
  subtract: [" - ", SUM, SUM, PRODUCT],
  multiply: ["*", PRODUCT, PRODUCT, POWER],
  divide: ["/", PRODUCT, PRODUCT, POWER],
  power: ["^", POWER, PRIMARY, POWER],
} as const;

function bracketed({ text, binding }: Printed, least: number): string {
  return binding < least ? `(${text})` : text;
}

/** A term in the syntax of expressions. A choice is written with `noneif`. */
export function printTerm<A extends Atom>(root: Term<A>, printAtom = (atom: A): string => atom.key): string {
  return foldTerm<A, Printed>(root, (term, operands) => {
    switch (term.kind) {
      case "number":
        return { text: String(term.value), binding: term.value < 0 ? SIGNED : PRIMARY };
      case "atom":
        return { text: printAtom(term.atom), binding: PRIMARY };
      case "negate":
        return { text: `-${bracketed(operands[0], POWER)}`, binding: SIGNED };
      case "call":
      case "choice": {
        const name = term.kind === "call" ? term.name : "noneif";
        return { text: `${name}(${operands.map(({ text }) => text).join(", ")})`, binding: PRIMARY };
      }
      default: {
        const [symbol, binding, left, right] = INFIX[term.kind];
        return { text: bracketed(operands[0], left) + symbol + bracketed(operands[1], right), binding };
      }
    }
  }).text;
}
