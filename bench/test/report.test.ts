import { expect, test } from "vitest";
import { boxMean } from "../src/box-mean.js";
import { formatReport, replaceReport, verdict } from "../src/report.js";
import { findWorkload } from "../src/workloads.js";

function result(name: string, changes = {}, peer = { seconds: 1 }) {
  const workload = findWorkload(name);
  const run = { threads: 2, seconds: 1, megabytes: 100, phases: { mesh: 0.25 }, value: workload.answer.value };
  return { workload, runs: [{ ...run, ...changes }], peer };
}

test("the series for the box's mean gives OpenFOAM's values, and those worked by hand on one cell", () => {
  expect(boxMean(100, 3)).toBeCloseTo(0.020181367, 9);
  expect(boxMean(50, 3)).toBeCloseTo(0.020219865, 9);
  expect(boxMean(1, 2)).toBeCloseTo(1 / 8, 14);
});

test("a wrong or missing answer outranks a good time", () => {
  expect(verdict(result("cylinder-1"))).toBe("met");
  expect(verdict(result("cylinder-1", { value: 5.5675 }))).toMatch(/^WRONG/);
  expect(verdict(result("cylinder-1", { value: undefined }))).toMatch(/^WRONG/);
  expect(verdict(result("cylinder-1", { seconds: 2.1, megabytes: 300 }))).toBe("missed: time, memory");
  expect(verdict({ ...result("cylinder-1"), peer: undefined })).toBe("right; no peer");
});

test("time to equal error takes our quickest run that is accurate enough", () => {
  const report = formatReport([
    result("cylinder-1", { seconds: 0.5 }, { seconds: 0.4, value: 5.52 }),
    result("cylinder-0.5", { seconds: 2 }, { seconds: 4, value: 5.57 }),
  ]);
  const lastRows = report.split("\n").slice(-2);
  expect(lastRows[0]).toMatch(/^\| cylinder-1 .*\| cylinder-1 .*\| 1\.25/);
  expect(lastRows[1]).toMatch(/^\| cylinder-0\.5 .*\| cylinder-0\.5 .*\| 0\.50/);
});

test("only the marked part of a page is rewritten", () => {
  const page = "before\n<!-- bench: start -->\nold\n<!-- bench: end -->\nafter\n";
  expect(replaceReport(page, "new")).toBe("before\n<!-- bench: start -->\n\nnew\n\n<!-- bench: end -->\nafter\n");
  expect(() => replaceReport("no marks", "new")).toThrow("bench: start");
});
