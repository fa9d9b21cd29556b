import { NumberScanner } from "@arbalest/ascii";
import fc from "fast-check";
import { expect, test } from "vitest";

const scanner = (text) => new NumberScanner(new TextEncoder().encode(text));

test("any double is read back from each of its usual spellings", () => {
  fc.assert(
    fc.property(fc.double({ noNaN: true, noDefaultInfinity: true }), fc.integer({ min: 0, max: 24 }), (x, digits) => {
      for (const text of [String(x), x.toExponential(digits)]) expect(scanner(text).scanReal()).toBe(Number(text));
    }),
    { seed: 1, numRuns: 10_000 },
  );
});

test("decimals of 16 to 21 digits and ordinary size round as the engine's parser does", () => {
  const digits = fc.bigInt({ min: 10n ** 15n, max: 10n ** 21n });
  fc.assert(
    fc.property(digits, fc.integer({ min: -40, max: 20 }), (mantissa, power) => {
      expect(scanner(`${mantissa}e${power}`).scanReal()).toBe(Number(`${mantissa}e${power}`));
    }),
    { seed: 2, numRuns: 10_000 },
  );
});

test.each([
  "9007199254740993",
  "9007199254740995",
  "9007199254740993.0001",
  "1e23",
  "2.4703282292062328e-324",
  "1e400",
])("%s, at or near a tie or a limit, is rounded correctly", (text) =>
  expect(scanner(text).scanReal()).toBe(Number(text)),
);

test("Fortran exponents and bare points are read, and the scanner stops after the number", () => {
  expect(["1.5D+2", "-.5d0", "+3.", "-0"].map((text) => scanner(text).scanReal())).toEqual([150, -0.5, 3, -0]);
  const partial = scanner("12e)");
  expect([partial.scanReal(), partial.position]).toEqual([12, 2]);
});

test.each(["", "-", ".", "e5", "x"])("%j is no number, and the scanner stays put", (text) => {
  const none = scanner(text);
  expect([none.scanReal(), none.scanInteger(), none.position]).toEqual([Number.NaN, Number.NaN, 0]);
});
