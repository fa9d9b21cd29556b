import { expect, test } from "vitest";
import { measure, passes } from "../src/checks.js";
import { loadExamples } from "../src/example.js";
import { withFindings } from "../src/pages.js";
import { runExample } from "../src/run-example.js";

const examples = loadExamples();

test.each(examples.map((example) => [example.name, example]))(
  "a coarse %s is within its bounds",
  async (_, example) => {
    const findings = await runExample(example, example.coarse, { threads: 1 });
    expect(findings.length).toBeGreaterThan(0);
    expect(findings.filter(({ passed }) => !passed)).toEqual([]);
  },
);

test.each([
  [{ reference: -2, relative: 0.01 }, -2.01, -2.03],
  [{ reference: 0, absolute: 1e-6 }, -1e-7, 2e-6],
  [{ atLeast: 0 }, 0, -1e-9],
  [{ atLeast: 0, atMost: 1 }, 1, 1.1],
])("%j passes %d, but not %d or NaN", (check, good, bad) => {
  expect([good, bad, Number.NaN].map((value) => passes(check, value))).toEqual([true, false, false]);
});

test("a check that cannot fail, or that names no output, is refused", () => {
  expect(() => passes({ output: "<a>" }, 1)).toThrow("no bound");
  expect(() => passes({ output: "<a>", reference: 1 }, 1)).toThrow("no tolerance");
  expect(() => measure({ output: "<a>" }, { "<b>": 1 })).toThrow("no output <a>");
  expect(measure({ output: "<a>", order: true }, { "<a>": 1 }, { "<a>": 4 })).toBe(2);
});

test("new results replace only their own example's rows, and show a failure", () => {
  const [first, second] = examples;
  const check = { output: "<a>", reference: 2, relative: 0.1 };
  const found = (value) => [{ check, value, passed: passes(check, value), cells: 1000, seconds: 1 }];
  let table = withFindings("", examples, second, found(2.1));
  table = withFindings(table, examples, first, found(1.9));
  table = withFindings(table, examples, first, found(3));
  const rows = table.split("\n").slice(2);
  expect(rows.map((row) => row.split(" | ").slice(1, 7))).toEqual([
    ["a", "2", "**3 (fails)**", "50%", "10%", "1,000"],
    ["a", "2", "2.1", "5%", "10%", "1,000"],
  ]);
});
