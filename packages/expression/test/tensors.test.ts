import { parseFormula } from "@arbalest/expression";
import { expect, test } from "vitest";

const given = {
  a: "vector(1,-2,3)",
  b: "vector(4,5,6)",
  T: "tensor(2,1,-3,4,5,6,-7,8,10)",
  R: "tensor(0,-1,0,1,0,0,0,0,1)",
};
const value = (text) => parseFormula(text.replace(/\b[abTR]\b/g, (name) => given[name])).evaluate();

test.each([
  ["dot(a,b)", 12],
  ["component(dot(T,a),1)", -9],
  ["component(dot(a,T),1)", -27],
  ["component(dot(T,T),1,2)", -17],
  ["ddot(T,a*b)", 4 * -9 + 5 * 12 + 6 * 7],
  ["inner(T,a*b)", 4 * -27 + 5 * 15 + 6 * 15],
  ["component(inner(T,outer(T,a)),3)", 3 * 304],
  ["component(inner(outer(a,T),T),2)", -2 * 304],
  ["inner(pow(a,3),pow(b,3))", 12 ** 3],
  ["pow(4,0.5)", 2],
  ["component(cross(a,b),1)", -27],
  ["component(sqr(a),2,3)", -6],
  ["mag(a)^2 + mag(T)^2", 14 + 152],
  ["magsqr(T) + norm(vector(3,4,0))", 309],
  ["cmptav(T)*9 + cmptmax(a) + cmptmin(T)", 26 + 3 - 7],
  ["component(cmptmultiply(a,b),2)", -10],
  ["tr(T) + component(diag(T),3)", 27],
  ["det(T)", 2 * 2 - 82 - 3 * 67],
  ["component(cof(T),1,2)", -82],
  ["norm(dot(inv(T),T) - identity())", 0],
  ["norm(symm(T) + skew(T) - T) + component(skew(T),1,2)", -1.5],
  ["tr(dev(T)) + component(hyd(T),2,2)", 17 / 3],
  ["dot(hodge(T),vector(1,10,100))", 6 + 30 + 100],
  ["component(transform(R,a),1)", 2],
  ["norm(transform(R,T) - dot(dot(R,T),transpose(R)))", 0],
  ["norm(transform(R,a*T) - transform(R,a)*transform(R,T))", 0],
  ["component(a^2/b + abs(a) + 0,2)", 2.8],
])("%s", (text, expected) => {
  expect(value(text)).toBeCloseTo(expected, 12);
});

test.each([
  "norm(a+1)",
  "norm(a+T)",
  "dot(1,a)",
  "det(a)",
  "norm(T*T)",
  "component(a,4)",
  "component(T,1)",
  "a",
  "mag(1)",
])("%s has the wrong ranks", (text) => expect(() => value(text)).toThrow(/expression\/rank/));

test("mag and norm have a finite derivative at the zero vector", () => {
  for (const name of ["mag", "norm"]) {
    expect(parseFormula(`${name}(vector(x,0,0))`).derivative("x").evaluate({ x: 0 })).toBe(0);
  }
});
