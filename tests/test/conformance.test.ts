import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { arbalest, available, lastStepRow, root, scratchFolder } from "./command.js";

const conformance = join(root, "tests/conformance");

test.for(readdirSync(join(conformance, "cases")))("%s", (name, { skip }) => {
  const scratch = scratchFolder();
  const folder = join(scratch, "cases", name);
  cpSync(join(conformance, "cases", name), folder, { recursive: true });
  cpSync(join(conformance, "meshes"), join(scratch, "meshes"), { recursive: true });
  const expected = JSON.parse(readFileSync(join(folder, "expected.json"), "utf8"));
  const args = expected.args ?? [];
  skip(args.includes("--allow-perl") && !available("perl"), "perl is not installed");

  const { status, screen } = arbalest([...args, "case.arb"], folder);
  if (expected.refusal) {
    expect([1, 2], screen).toContain(status);
    for (const text of expected.refusal) expect(screen).toContain(text);
    return;
  }
  expect(status, screen).toBe(0);
  const row = lastStepRow(join(folder, "output"));
  for (const [column, entry] of Object.entries(expected.values)) {
    const defaults = { rtol: expected.rtol ?? 1e-7, atol: expected.atol ?? 1e-10 };
    const { value, rtol, atol } = { ...defaults, ...(typeof entry === "number" ? { value: entry } : entry) };
    const message = `${column} = ${row[column]}, expected ${value}`;
    expect.soft(Math.abs(row[column] - value), message).toBeLessThanOrEqual(atol + rtol * Math.abs(value));
  }
});
