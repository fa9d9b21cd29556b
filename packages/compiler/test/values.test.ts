import { expect, test } from "vitest";
import { overRegion, ring } from "./ring.js";

test("a stencil and moves give the closed form", () => {
  const { algebra: a, compiler, field, cells, faces, average, up, down } = ring(8);
  const cube = a.read(field("<u>", cells, (i) => i ** 3));
  const target = field("<f>", faces);
  compiler.evaluate({
    target,
    term: a.add(a.weightedSum(average, cube), a.subtract(a.move(up, cube), a.move(down, cube))),
  });
  expect(target.values[3]).toBeCloseTo(3.5 ** 3 + 64 - 27, 12);
});

test("a loop sets only the slot that it visits", () => {
  const { algebra: a, compiler, field, cells, divergence, up } = ring(5);
  const target = field("<t>", cells);
  const body = a.multiply(a.element("cell"), a.move(up, a.multiply(a.element("cell"), a.element("face"))));
  compiler.evaluate({ target, term: a.weightedSum(divergence, body) });
  expect(target.values[2]).toBe(2 * (3 * 2 - 2 * 1));
});

test("a read outside a field's region is named, unless its branch is not taken", () => {
  const { algebra: a, compiler, field, cells, region } = ring(6);
  const left = region("<left>", "cell", (i) => i < 3);
  const part = a.read(field("<part>", left, () => 7));
  const target = field("<t>", cells);
  compiler.evaluate({ target, term: a.choice(a.member(left), part, a.one) });
  expect([...target.values]).toEqual([7, 7, 7, 1, 1, 1]);
  expect(() => compiler.evaluate({ target, term: part })).toThrow(/<t> reads <part> at cell 4 at \(3, 0, 0\).*<left>/);
});

test("a field on a changing region is 0 outside it, and loops follow the members", () => {
  const { algebra: a, compiler, field, cells, region } = ring(4);
  const wet = region("<wet>", "cell", (i) => i < 2, cells);
  const formula = { target: field("<t>", wet), term: overRegion(a, "sum", wet, a.one, a.element("cell")) };
  compiler.evaluate(formula);
  expect([...formula.target.values]).toEqual([2, 2, 0, 0]);
  wet.assign([1, 3]);
  compiler.evaluate(formula);
  expect([...formula.target.values]).toEqual([0, 5, 0, 5]);
});

test("each use of a random number is a new draw", () => {
  const { algebra: a, compiler, field, cells } = ring(50);
  const draw = a.random();
  const target = field("<t>", cells);
  compiler.evaluate({ target, term: a.subtract(draw, draw) });
  expect(new Set(target.values).size).toBe(50);
});

test("a chain of twenty thousand additions compiles", () => {
  const { algebra: a, compiler, field } = ring(1);
  const x = a.read(field("<x>", undefined, () => 2));
  let term = x;
  for (let k = 1; k < 20_000; k++) term = a.add(term, x);
  const target = field("<t>", undefined);
  compiler.evaluate({ target, term });
  expect(target.values[0]).toBe(40_000);
});

test("a stencil is built only where it can be used, and again after the geometry changes", () => {
  const { algebra: a, compiler, field, region, divergence, average, requests } = ring(20);
  const target = field(
    "<t>",
    region("<one>", "cell", (i) => i === 5),
  );
  const formula = { target, term: a.weightedSum(divergence, a.weightedSum(average, a.element("cell"))) };
  const built = () => requests.filter(({ key }) => key === "average").map(({ rows }) => rows);
  compiler.evaluate(formula);
  compiler.evaluate(formula);
  expect(target.values[5]).toBeCloseTo(1, 12);
  expect(built()).toEqual([[4, 5]]);
  compiler.geometryChanged();
  compiler.evaluate(formula);
  expect(built()).toHaveLength(2);
});

test("a value that is not finite is traced to its step and inputs", () => {
  const { algebra: a, compiler, field, cells } = ring(4);
  const u = a.read(field("<u>", cells, (i) => 1 - i));
  const root = a.note(a.call("sqrt", [u]), "sqrt(<u>)", { file: "case.arb", line: 9 });
  const problem = compiler.explainNonFinite({ target: field("<t>", cells), term: a.add(a.one, root) }, 2);
  expect(problem.message).toBe("<t> is not finite at cell 3 at (2, 0, 0): sqrt(<u>) gave NaN, from <u> = -1");
  expect(problem.span?.line).toBe(9);
});

test("rewriting reaches inside loops", () => {
  const { algebra: a, field, cells, average } = ring(4);
  const [u, v] = ["<u>", "<v>"].map((name) => a.read(field(name, cells)));
  expect(a.rewrite(a.weightedSum(average, u), (term) => (term === u ? v : term))).toBe(a.weightedSum(average, v));
});
