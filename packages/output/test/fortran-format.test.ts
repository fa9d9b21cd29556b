import { csvText, formatNumber, parseFortranFormat } from "@arbalest/output";
import { expect, test } from "vitest";

test.each([
  ["g15.8", 0.05, " 0.50000000E-01"],
  ["g15.8", 2.43103451, "  2.4310345    "],
  ["g15.8", -0.1, "-0.10000000    "],
  ["g15.8", 0, "  0.0000000    "],
  ["g15.8", 0.099999999999, " 0.10000000    "],
  ["g15.8", 12345678.4, "  12345678.    "],
  ["g15.8", 99999999.7, " 0.10000000E+09"],
  ["g15.8", -1e-100, "  0.0000000    "],
  ["g15.8", -1e99, "      -Infinity"],
  ["g15.8", Number.NaN, "            NaN"],
  ["e12.4", 1234.56, "  0.1235E+04"],
  ["(ES12.4)", 1234.56, "  1.2346E+03"],
  ["f8.3", Math.PI, "   3.142"],
  ["f8.3", 1.234e-6, "0.123E-05"],
  ["f4.1", 123456.78, "123456.8"],
])("%s writes %d as %j", (format, value, text) => {
  expect(formatNumber(value, parseFortranFormat(format))).toBe(text);
});

test("other descriptors are not formats for reals", () => {
  expect(["i5", "a", "", "g"].map(parseFortranFormat)).toEqual([undefined, undefined, undefined, undefined]);
});

test("a CSV cell stays one cell of text", () => {
  expect(['<a,"b">', "=1+1"].map(csvText)).toEqual(['"<a,""b"">"', `"'=1+1"`]);
});
