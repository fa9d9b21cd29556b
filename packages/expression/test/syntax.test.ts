import { ArbalestError } from "@arbalest/diagnostics";
import { parseExpression, parseFormula, parseName, spanOf, textOf } from "@arbalest/expression";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { ExpressionGrammar } from "../src/syntax/grammar.js";
import { createTokens } from "../src/syntax/tokens.js";

test("the grammar passes the validations that are skipped at run time", () => {
  expect(() => new ExpressionGrammar(createTokens(), true)).not.toThrow();
});

test.each([
  ["1.d0 + 2D1 + 3.e2 + 4E+3 + .5 + 6. + 25d-2", 4327.75],
  ["7/2", 3.5],
  ["2^3**2", 512],
  ["-2^2", -4],
  ["2^-3*4", 0.5],
  ["12/3/2 - 1 - 1", 0],
  ["2*-3 + -1 - -10", 3],
  ["(-2)**2.d0", 4],
  ["pi + %pi + <pi> + %e", 3 * Math.PI + Math.E],
  ["max(1, 5, 2,)", 5],
])("%s is %d", (text, value) => {
  expect(parseFormula(text).evaluate()).toBeCloseTo(value, 12);
});

test.each([
  ["<u[r=1, l=2]>", "<u[l=2,r=1]>"],
  ["<T[ l = 1 , 3 ]>", "<T[l=1,3]>"],
  ["<T[l=:,2,r=0]>", "<T[l=:,2]>"],
  ["<t[l=0]>", "<t>"],
  ["<c[Na]>", "<c[Na]>"],
  ["<c[Na][r=2]>", "<c[Na][r=2]>"],
  ["<a b >", "<a b >"],
])("the normal form of %s is %s", (text, name) => {
  expect(parseName(text).name).toBe(name);
});

test("a call keeps its options, labels, gaps and places", () => {
  const call = parseExpression("FaceAve [,L=1,, noglue,reflect=] (<a,(b>,, Normal[ l=2 ] = (1+2)*3,)");
  expect(call.options.map(({ name, value }) => [name, value?.value])).toEqual([
    ["l", 1],
    ["noglue", undefined],
    ["reflect", undefined],
  ]);
  expect(call.args.map(({ label, value }) => [label?.name, value && textOf(value)])).toEqual([
    [undefined, "<a,(b>"],
    [undefined, undefined],
    ["normal[l=2]", "(1+2)*3"],
  ]);
  expect(spanOf(call.args[0].value)).toMatchObject({ column: 35, length: 6 });
});

describe("refusals", () => {
  test.each([
    ["cellsum[l=1](<a>*(1+<b>),<domain>", /the \( that cellsum opens is never closed/],
    ["facegrad[l=1(<a>)", /the \[ that facegrad opens/],
    ["1+2)", /closes no bracket/],
    ["1 \u2212 2", /Unicode minus/],
    ["\u201c1\u201d", /curly quote/],
    ["1,5*<a>", /decimal comma/],
    ["sqrt(1,5)", /decimal comma/],
    ["2<a>", /operator is missing/],
    ["<a> < 2", /no comparisons/],
    ["1+", /ends after \+/],
    [" ", /is empty/],
    ["sinn(1)", /did you mean sin\?/],
    [`${"(".repeat(129)}1${")".repeat(129)}`, /nested more than 128/],
    [`${"2^".repeat(20000)}1`, /nested more than 128/],
  ])("case %#", (text, message) => {
    expect(() => parseFormula(text)).toThrow(message);
  });

  test("the deepest nesting allowed, and a very long sum, are read", () => {
    expect(parseFormula(`${"abs(1+".repeat(128)}x${")".repeat(128)}`).evaluate({ x: 1 })).toBe(129);
    expect(
      parseFormula(`x${"+x".repeat(19999)}`)
        .derivative("x")
        .evaluate(),
    ).toBe(20000);
  });

  test("any text gives a formula or a diagnostic", () => {
    const pieces = [..."()[],=+-*/^<>:. 1e", "**", "<a>", "<u[l=:]>", "sin(", "dot(", "max", "l=", "2.d0", "\u2212"];
    const texts = fc.array(fc.oneof(fc.constantFrom(...pieces), fc.string({ unit: "binary", maxLength: 1 })));
    const property = fc.property(texts, (parts) => {
      try {
        expect(parseFormula(parts.join("")).toString()).not.toBe("");
      } catch (error) {
        expect(error).toBeInstanceOf(ArbalestError);
        expect(error.diagnostics[0].span.column).toBeGreaterThan(0);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 3000 });
  });
});

test("a printed formula reads back with the same value", () => {
  const { text } = fc.letrec((tie) => ({
    text: fc.oneof(
      { maxDepth: 5 },
      fc.constantFrom("x", "y", "2", "-3", "0.5"),
      fc.tuple(tie("text"), fc.constantFrom(..."+-*/^"), tie("text")).map(([a, op, b]) => `(${a})${op}(${b})`),
      fc.tuple(fc.constantFrom("-", "sin", "abs"), tie("text")).map(([f, a]) => `${f}(${a})`),
    ),
  }));
  const property = fc.property(text, (source) => {
    const formula = parseFormula(source);
    const [value, again] = [formula, parseFormula(`${formula}`)].map((each) => each.evaluate({ x: 1.3, y: -0.7 }));
    if (Number.isFinite(value)) expect(again + 0).toBe(value + 0);
  });
  fc.assert(property, { seed: 2, numRuns: 500 });
});
