import { functionRule } from "./scalar-functions.js";
import type { Atom, Term } from "./term.js";

type BinaryKind = "add" | "subtract" | "multiply" | "divide" | "power";

/** Longer sums are added in halves, which keeps the depth of a term logarithmic in their length. */
const LONGEST_CHAIN = 16;

/**
 * Makes terms, simplifying as it goes, and returns one object for equal terms. A product with a zero is zero whatever
 * its other factors are. Constants are folded unless the result is not finite, so that its cause can still be named.
 */
export class Algebra<A extends Atom> {
  readonly #terms = new Map<string, Term<A>>();
  readonly zero: Term<A> = this.number(0);
  readonly one: Term<A> = this.number(1);

  number(value: number): Term<A> {
    // Adding 0 turns −0 into 0.
    return this.#intern(`#${value}`, (id) => ({ id, kind: "number", operands: [], value: value + 0 }));
  }

  atom(atom: A): Term<A> {
    return this.#intern(`@${atom.key}`, (id) => ({ id, kind: "atom", operands: [], atom }));
  }

  add(a: Term<A>, b: Term<A>): Term<A> {
    if (a === this.zero) return b;
    if (b === this.zero) return a;
    if (b.kind === "negate") return this.subtract(a, b.operands[0]);
    if (a.kind === "negate") return this.subtract(b, a.operands[0]);
    return this.#fold(a, b, (x, y) => x + y) ?? this.#commutative("add", a, b);
  }

  subtract(a: Term<A>, b: Term<A>): Term<A> {
    if (b === this.zero) return a;
    if (a === this.zero) return this.negate(b);
    if (b.kind === "negate") return this.add(a, b.operands[0]);
    return this.#fold(a, b, (x, y) => x - y) ?? this.#binary("subtract", a, b);
  }

  multiply(a: Term<A>, b: Term<A>): Term<A> {
    if (a === this.zero || b === this.zero) return this.zero;
    if (a === this.one) return b;
    if (b === this.one) return a;
    if (isNumber(a, -1)) return this.negate(b);
    if (isNumber(b, -1)) return this.negate(a);
    if (a.kind === "negate") return this.negate(this.multiply(a.operands[0], b));
    if (b.kind === "negate") return this.negate(this.multiply(a, b.operands[0]));
    return this.#fold(a, b, (x, y) => x * y) ?? this.#commutative("multiply", a, b);
  }

  divide(a: Term<A>, b: Term<A>): Term<A> {
    if (a === this.zero && b !== this.zero) return this.zero;
    if (b === this.one) return a;
    if (isNumber(b, -1)) return this.negate(a);
    return this.#fold(a, b, (x, y) => x / y) ?? this.#binary("divide", a, b);
  }

  power(base: Term<A>, exponent: Term<A>): Term<A> {
    if (exponent === this.zero || base === this.one) return this.one;
    if (exponent === this.one) return base;
    return this.#fold(base, exponent, Math.pow) ?? this.#binary("power", base, exponent);
  }

  negate(a: Term<A>): Term<A> {
    if (a.kind === "number") return this.number(-a.value);
    if (a.kind === "negate") return a.operands[0];
    return this.#intern(`-${a.id}`, (id) => ({ id, kind: "negate", operands: [a] }));
  }

  /** Applies a scalar function. Those that are defined by others, such as `sec`, are written out. */
  call(name: string, args: readonly Term<A>[]): Term<A> {
    const rule = functionRule(name);
    if (args.length !== rule.arity) throw new RangeError(`${name} takes ${rule.arity} operands, not ${args.length}`);
    if (rule.expand) return rule.expand(this, ...args);
    const values = args.flatMap((arg) => (arg.kind === "number" ? [arg.value] : []));
    if (values.length === args.length && !rule.special) {
      const value = rule.evaluate(...values);
      if (Number.isFinite(value)) return this.number(value);
    }
    return this.#intern(`${name}(${args.map((arg) => arg.id)})`, (id) => ({ id, kind: "call", name, operands: args }));
  }

  /** `then` if condition > 0, and `otherwise` if not. Only the branch taken is evaluated. */
  choice(condition: Term<A>, then: Term<A>, otherwise: Term<A>): Term<A> {
    if (condition.kind === "number") return condition.value > 0 ? then : otherwise;
    if (then === otherwise) return then;
    const operands = [condition, then, otherwise];
    return this.#intern(`?${condition.id},${then.id},${otherwise.id}`, (id) => ({ id, kind: "choice", operands }));
  }

  sum(terms: readonly Term<A>[]): Term<A> {
    if (terms.length <= LONGEST_CHAIN) return terms.reduce((total, term) => this.add(total, term), this.zero);
    const half = terms.length >> 1;
    return this.add(this.sum(terms.slice(0, half)), this.sum(terms.slice(half)));
  }

  /** The same operation as `term`, on other operands. */
  withOperands(term: Term<A>, operands: readonly Term<A>[]): Term<A> {
    if (operands.every((operand, k) => operand === term.operands[k])) return term;
    switch (term.kind) {
      case "number":
      case "atom":
        return term;
      case "negate":
        return this.negate(operands[0]);
      case "choice":
        return this.choice(operands[0], operands[1], operands[2]);
      case "call":
        return this.call(term.name, operands);
      default:
        return this[term.kind](operands[0], operands[1]);
    }
  }

  /** The derivative of a term by its operand k. A choice has none: differentiate its branches. */
  partial(term: Term<A>, k: number): Term<A> {
    const [a, b] = term.operands;
    switch (term.kind) {
      case "add":
        return this.one;
      case "subtract":
        return this.number(k === 0 ? 1 : -1);
      case "negate":
        return this.number(-1);
      case "multiply":
        return k === 0 ? b : a;
      case "divide":
        return k === 0 ? this.divide(this.one, b) : this.negate(this.divide(term, b));
      case "power":
        if (k === 0) return this.multiply(b, this.power(a, this.subtract(b, this.one)));
        // a^b log(a) tends to 0 with a.
        return this.choice(this.call("abs", [a]), this.multiply(term, this.call("log", [a])), this.zero);
      case "call":
        return functionRule(term.name).partials?.(this, term, ...term.operands)[k] ?? this.zero;
      default:
        throw new RangeError(`a term of kind ${term.kind} has no partial derivative`);
    }
  }

  #fold(a: Term<A>, b: Term<A>, operation: (x: number, y: number) => number): Term<A> | undefined {
    if (a.kind !== "number" || b.kind !== "number") return undefined;
    const value = operation(a.value, b.value);
    return Number.isFinite(value) ? this.number(value) : undefined;
  }

  /** A number comes first, and otherwise the older operand. */
  #commutative(kind: BinaryKind, a: Term<A>, b: Term<A>): Term<A> {
    const swap = (a.kind === "number") === (b.kind === "number") ? b.id < a.id : b.kind === "number";
    return swap ? this.#binary(kind, b, a) : this.#binary(kind, a, b);
  }

  #binary(kind: BinaryKind, a: Term<A>, b: Term<A>): Term<A> {
    return this.#intern(`${kind} ${a.id},${b.id}`, (id) => ({ id, kind, operands: [a, b] }));
  }

  #intern(key: string, create: (id: number) => Term<A>): Term<A> {
    let term = this.#terms.get(key);
    if (!term) {
      term = create(this.#terms.size);
      this.#terms.set(key, term);
    }
    return term;
  }
}

function isNumber(term: Term<Atom>, value: number): boolean {
  return term.kind === "number" && term.value === value;
}
