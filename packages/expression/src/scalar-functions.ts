import type { Algebra } from "./algebra.js";
import { besselJ, besselY, erf, erfc, gamma, lgamma, polygamma } from "./special-functions.js";
import type { Atom, Term } from "./term.js";

export interface ScalarFunction {
  readonly arity: number;
  /** Uses nothing but its arguments and `Math`, unless the function is `special`. */
  readonly evaluate: (...args: number[]) => number;
  /** The member of `Math` that is exactly this function, if there is one. */
  readonly math?: string;
  /** True if `loadSpecialFunctions` must have finished before it is evaluated. */
  readonly special?: boolean;
}

/** The derivative by each argument, given the call `f` itself. */
type Partials = <A extends Atom>(algebra: Algebra<A>, f: Term<A>, ...args: Term<A>[]) => Term<A>[];
type Expansion = <A extends Atom>(algebra: Algebra<A>, ...args: Term<A>[]) => Term<A>;

interface FunctionRule extends ScalarFunction {
  /** Absent if the function is piecewise constant. */
  readonly partials?: Partials;
  /** Writes the function in terms of others. */
  readonly expand?: Expansion;
}

type MathFunction = Exclude<keyof Math, Uppercase<string> | symbol>;

function fromMath(math: MathFunction, partials?: Partials): FunctionRule {
  return { arity: Math[math].length, evaluate: Math[math], math, partials };
}

function written(evaluate: ScalarFunction["evaluate"], partials?: Partials): FunctionRule {
  return { arity: evaluate.length, evaluate, partials };
}

function special(evaluate: ScalarFunction["evaluate"], partials: Partials): FunctionRule {
  return { ...written(evaluate, partials), special: true };
}

function composite(evaluate: ScalarFunction["evaluate"], expand: Expansion): FunctionRule {
  return { ...written(evaluate), expand };
}

function reciprocalOf(name: "sin" | "cos" | "tan" | "sinh" | "cosh" | "tanh"): FunctionRule {
  return composite(
    (x) => 1 / Math[name](x),
    (a, x) => a.divide(a.one, a.call(name, [x])),
  );
}

const square: Expansion = (a, x) => a.multiply(x, x);
const inverseRoot: Expansion = (a, x) => a.divide(a.one, a.call("sqrt", [x]));
const erfSlope: Expansion = (a, x) =>
  a.multiply(a.number(2 / Math.sqrt(Math.PI)), a.call("exp", [a.negate(square(a, x))]));

/** C_n' = (C_(n−1) − C_(n+1))/2. The derivative by the order has no closed form, and is NaN. */
function besselPartials(name: string): Partials {
  return (a, _, n, x) => {
    const above = a.call(name, [a.add(n, a.one), x]);
    const below = a.call(name, [a.subtract(n, a.one), x]);
    return [a.number(Number.NaN), n === a.zero ? a.negate(above) : a.divide(a.subtract(below, above), a.number(2))];
  };
}

function besselOfOrder(name: string, evaluate: (n: number, x: number) => number, order: number): FunctionRule {
  const rule = composite(
    (x) => evaluate(order, x),
    (a, x) => a.call(name, [a.number(order), x]),
  );
  return { ...rule, special: true };
}

const elementary: Record<string, FunctionRule> = {
  sqrt: fromMath("sqrt", (a, f) => [a.divide(a.number(0.5), f)]),
  exp: fromMath("exp", (_, f) => [f]),
  log: fromMath("log", (a, _, x) => [a.divide(a.one, x)]),
  log10: fromMath("log10", (a, _, x) => [a.divide(a.number(Math.LOG10E), x)]),
  sin: fromMath("sin", (a, _, x) => [a.call("cos", [x])]),
  cos: fromMath("cos", (a, _, x) => [a.negate(a.call("sin", [x]))]),
  tan: fromMath("tan", (a, f) => [a.add(a.one, square(a, f))]),
  asin: fromMath("asin", (a, _, x) => [inverseRoot(a, a.subtract(a.one, square(a, x)))]),
  acos: fromMath("acos", (a, _, x) => [a.negate(inverseRoot(a, a.subtract(a.one, square(a, x))))]),
  atan: fromMath("atan", (a, _, x) => [a.divide(a.one, a.add(a.one, square(a, x)))]),
  sinh: fromMath("sinh", (a, _, x) => [a.call("cosh", [x])]),
  cosh: fromMath("cosh", (a, _, x) => [a.call("sinh", [x])]),
  tanh: fromMath("tanh", (a, _, x) => [square(a, a.call("sech", [x]))]),
  asinh: fromMath("asinh", (a, _, x) => [inverseRoot(a, a.add(square(a, x), a.one))]),
  acosh: fromMath("acosh", (a, _, x) => [inverseRoot(a, a.subtract(square(a, x), a.one))]),
  atanh: fromMath("atanh", (a, _, x) => [a.divide(a.one, a.subtract(a.one, square(a, x)))]),
  atan2: written(
    // Adding 0 turns −0 into 0, which keeps the angle above −π.
    (y, x) => Math.atan2(y + 0, x),
    (a, _, y, x) => {
      const radiusSquared = a.add(square(a, x), square(a, y));
      return [a.divide(x, radiusSquared), a.negate(a.divide(y, radiusSquared))];
    },
  ),
  csc: reciprocalOf("sin"),
  sec: reciprocalOf("cos"),
  cot: reciprocalOf("tan"),
  csch: reciprocalOf("sinh"),
  sech: reciprocalOf("cosh"),
  coth: reciprocalOf("tanh"),
};

const signum = written((x) => (x < 0 ? -1 : x >= 0 ? 1 : Number.NaN));

const piecewise: Record<string, FunctionRule> = {
  abs: fromMath("abs", (a, _, x) => [a.call("signum", [x])]),
  signum,
  sign: composite(signum.evaluate, (a, x) => a.call("signum", [x])),
  pos: written((x) => (x < 0 ? 0 : x >= 0 ? 1 : Number.NaN)),
  neg: written((x) => (x < 0 ? 1 : x >= 0 ? 0 : Number.NaN)),
  heaviside: written((x) => (Math.sign(x) + 1) / 2),
  floor: fromMath("floor"),
  ceiling: fromMath("ceil"),
  round: written((x) => (Math.abs(x % 1) === 0.5 ? 2 * Math.round(x / 2) : Math.round(x))),
  mod: written(
    (x, y) => x % y,
    (a, f, x, y) => [a.one, a.divide(a.subtract(f, x), y)],
  ),
  max: fromMath("max", (a, _, x, y) => [a.call("pos", [a.subtract(x, y)]), a.call("neg", [a.subtract(x, y)])]),
  min: fromMath("min", (a, _, x, y) => [a.call("pos", [a.subtract(y, x)]), a.call("neg", [a.subtract(y, x)])]),
  limit: composite(
    (s, n) => (s < n ? s : 0),
    (a, s, n) => a.multiply(s, a.call("neg", [a.subtract(s, n)])),
  ),
  float: composite(
    (x) => x,
    (_, x) => x,
  ),
  kronecker: composite(
    (i, j) => Math.max(1 - Math.abs(i - j), 0),
    (a, i, j) => a.call("max", [a.zero, a.subtract(a.one, a.call("abs", [a.subtract(i, j)]))]),
  ),
  permutation: composite(
    (i, j, k) => ((i - j) * (j - k) * (k - i)) / 2,
    (a, i, j, k) => a.divide(a.multiply(a.multiply(a.subtract(i, j), a.subtract(j, k)), a.subtract(k, i)), a.number(2)),
  ),
};

const transcendental: Record<string, FunctionRule> = {
  erf: special(erf, (a, _, x) => [erfSlope(a, x)]),
  erfc: special(erfc, (a, _, x) => [a.negate(erfSlope(a, x))]),
  gamma: special(gamma, (a, f, x) => [a.multiply(f, a.call("polygamma", [a.zero, x]))]),
  lgamma: special(lgamma, (a, _, x) => [a.call("polygamma", [a.zero, x])]),
  polygamma: special(polygamma, (a, _, n, x) => [a.number(Number.NaN), a.call("polygamma", [a.add(n, a.one), x])]),
  bessel_j: special(besselJ, besselPartials("bessel_j")),
  bessel_y: special(besselY, besselPartials("bessel_y")),
  j0: besselOfOrder("bessel_j", besselJ, 0),
  j1: besselOfOrder("bessel_j", besselJ, 1),
  y0: besselOfOrder("bessel_y", besselY, 0),
  y1: besselOfOrder("bessel_y", besselY, 1),
};

const rules = new Map(Object.entries({ ...elementary, ...piecewise, ...transcendental }));

/** The functions that an expression may call. `polygamma` arises only in derivatives. */
export const scalarFunctionNames: readonly string[] = [...rules.keys()].filter((name) => name !== "polygamma");

export function functionRule(name: string): FunctionRule {
  const rule = rules.get(name);
  if (!rule) throw new RangeError(`no scalar function is named ${name}`);
  return rule;
}

/** How to evaluate the function of a `call` term. Throws if there is none of that name. */
export const scalarFunction: (name: string) => ScalarFunction = functionRule;
