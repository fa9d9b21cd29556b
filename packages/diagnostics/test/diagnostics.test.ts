import { closestName, inputError, PhaseClock, renderDiagnostic, runError, sourceText } from "@arbalest/diagnostics";
import { afterEach, expect, test, vi } from "vitest";

afterEach(() => vi.restoreAllMocks());

test("a diagnostic quotes its line, underlines the span and lists the callers", () => {
  const span = { file: "walls.arb", line: 14, column: 4, length: 7, lineText: "ON <inlte>" };
  const text = renderDiagnostic({
    code: "region/unknown",
    severity: "error",
    span: { ...span, includedFrom: { file: "case.arb", line: 3 } },
    message: "no region is named <inlte>",
    help: "did you mean <inlet>?",
    notes: ["known regions: <inlet>"],
  });
  expect(text.split("\n")).toEqual([
    "error[region/unknown]: no region is named <inlte>",
    "  walls.arb:14:4",
    "  14 | ON <inlte>",
    "     |    ^^^^^^^",
    "  included from case.arb:3",
    "  help: did you mean <inlet>?",
    "  note: known regions: <inlet>",
  ]);
});

test("a long line is cut around the span", () => {
  const span = sourceText(`${"a".repeat(500)}BAD${"b".repeat(500)}`).locate(500, 503);
  const [, , quoted, marks] = renderDiagnostic({ code: "x/y", severity: "error", span, message: "m" }).split("\n");
  expect(quoted.length).toBeLessThan(180);
  expect(marks.indexOf("^^^")).toBe(quoted.indexOf("BAD"));
});

test("control characters in a user's text do not reach the terminal", () => {
  expect(renderDiagnostic({ code: "x/y", severity: "warning", message: "<\x1b[2J>" })).not.toContain("\x1b");
});

test("errors carry their kind and every problem", () => {
  const error = inputError({ code: "a/b", message: "first" }, { code: "c/d", message: "second" });
  expect([error.kind, runError().kind]).toEqual(["input", "run"]);
  expect(error.message).toBe("error[a/b]: first\n\nerror[c/d]: second");
});

test.each([
  ["<inlte>", "<inlet>"],
  ["<Outlet>", "<outlet>"],
  ["<wall>", "<walls>"],
  ["<cylinder>", undefined],
])("the closest name to %s is %s", (name, expected) => {
  expect(closestName(name, ["<inlet>", "<outlet>", "<walls>"])).toBe(expected);
});

test("time in a nested phase counts once", () => {
  let now = 0;
  vi.spyOn(performance, "now").mockImplementation(() => now);
  const clock = new PhaseClock();
  clock.time("outer", () => {
    now += 1000;
    clock.time("inner", () => {
      now += 2000;
    });
    now += 3000;
  });
  expect(Object.fromEntries(clock.seconds)).toEqual({ outer: 4, inner: 2 });
});
