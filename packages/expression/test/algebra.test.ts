import {
  Algebra,
  derivative,
  evaluateTerm,
  loadSpecialFunctions,
  scalarFunction,
  scalarFunctionNames,
} from "@arbalest/expression";
import { beforeAll, describe, expect, test } from "vitest";

const algebra = new Algebra();
const [x, y, z] = ["x", "y", "z"].map((key) => algebra.atom({ key }));
const at = (term, values) => evaluateTerm(term, (atom) => values[atom.key]);

beforeAll(loadSpecialFunctions);

describe("simplification", () => {
  test("equal terms are one object, whatever the order of commutative operands", () => {
    expect(algebra.add(x, algebra.multiply(y, z))).toBe(algebra.add(algebra.multiply(z, y), x));
    expect(algebra.subtract(x, y)).not.toBe(algebra.subtract(y, x));
  });

  test("a zero factor drops the others, even one that is not finite", () => {
    expect(algebra.multiply(algebra.call("sqrt", [algebra.number(-1)]), algebra.zero)).toBe(algebra.zero);
    expect(algebra.divide(algebra.zero, x)).toBe(algebra.zero);
    expect(at(algebra.divide(algebra.zero, algebra.zero), {})).toBeNaN();
  });

  test("constants are folded and choose their branch", () => {
    expect(algebra.power(algebra.number(2), algebra.number(10))).toBe(algebra.number(1024));
    expect(algebra.choice(algebra.zero, x, y)).toBe(y);
    expect(algebra.choice(algebra.call("exp", [algebra.zero]), x, y)).toBe(x);
  });

  test("a chain of 20000 additions is differentiated without overflowing the stack", () => {
    let total = algebra.zero;
    for (let k = 1; k <= 20000; k++) total = algebra.add(total, algebra.multiply(algebra.number(k), x));
    expect(derivative(algebra, total, x)).toBe(algebra.number((20000 * 20001) / 2));
  });
});

describe("functions", () => {
  test.each([
    ["signum", [0], 1],
    ["heaviside", [0], 0.5],
    ["mod", [-7.5, 2], -1.5],
    ["round", [2.5], 2],
    ["round", [-3.5], -4],
    ["atan2", [-0, -1], Math.PI],
    ["permutation", [2, 1, 3], -1],
    ["limit", [3, 3], 0],
    ["erf", [1], 0.8427007929497149],
    ["erf", [-30], -1],
    ["erfc", [30], 0],
    ["gamma", [0.5], Math.sqrt(Math.PI)],
    ["lgamma", [11], Math.log(3628800)],
    ["j0", [2.404825557695773], 0],
    ["j1", [3.831705970207512], 0],
    ["bessel_j", [0.5, 2], Math.sin(2) / Math.sqrt(Math.PI)],
    ["bessel_y", [0.5, 2], -Math.cos(2) / Math.sqrt(Math.PI)],
  ])("%s(%j)", (name, args, value) => {
    expect(scalarFunction(name).evaluate(...args)).toBeCloseTo(value, 13);
  });

  test("a pole gives NaN, not an exception", () => {
    expect(scalarFunction("gamma").evaluate(-1)).toBeNaN();
    expect(scalarFunction("y0").evaluate(-1)).toBeNaN();
  });

  test.each(scalarFunctionNames)("two derivatives of %s match central differences", (name) => {
    const { arity, evaluate } = scalarFunction(name);
    const point = { x: name === "acosh" ? 1.7 : 0.7, y: 0.31, z: 1.9 };
    const term = algebra.call(name, [x, y, z].slice(0, arity));
    expect(at(term, point)).toBeCloseTo(evaluate(...Object.values(point).slice(0, arity)), 13);
    for (const variable of name.startsWith("bessel") ? [y] : [x, y, z]) {
      const key = variable.atom.key;
      for (const f of [term, derivative(algebra, term, variable)]) {
        const shifted = (step) => at(f, { ...point, [key]: point[key] + step });
        expect(at(derivative(algebra, f, variable), point)).toBeCloseTo((shifted(1e-6) - shifted(-1e-6)) / 2e-6, 6);
      }
    }
  });

  test("a power is differentiated by its base and by its exponent", () => {
    const term = algebra.power(x, y);
    expect(at(algebra.partial(term, 0), { x: 2, y: 3 })).toBe(12);
    expect(at(algebra.partial(term, 1), { x: 2, y: 3 })).toBeCloseTo(8 * Math.LN2, 14);
    expect(at(algebra.partial(term, 1), { x: 0, y: 3 })).toBe(0);
  });
});
