import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { commandPath, workspace } from "./command.js";

const root = 'CONSTANT <a> 4\nUNKNOWN <x> [m] "1"\nEQUATION <e> "<x>^2-<a>"\n';
const decay = (mesh, options) => `${mesh}
TIME_OPTIONS dt=0.001,${options}
CELL_UNKNOWN <u> "1+<cellx[l=1]>"
CELL_EQUATION <decay> "ddt(<u>)+0.01*<u>^2" ON <allcells>
NONE_OUTPUT <total> "cellsum(<u>,<domain>)"
`;

test("a run ends with its outputs and where the files are, in plain lines for a pipe", () => {
  const { status, stdout } = workspace({ "case.arb": root }).run("case.arb");
  expect(status).toBe(0);
  expect(stdout).toMatch(/Newton step 1 {2}residual \d/);
  expect(stdout).toMatch(/<x> {2}2 m\nSUCCESS: .* output\//);
  expect(stdout).not.toContain("\x1b");
});

test("--json prints one object, also for a failure", () => {
  const { json } = workspace({ "case.arb": root, "bad.arb": 'OUTPUT <y> "<z>"' });
  expect(json("case.arb")).toMatchObject({ status: "finished", unknowns: 1, outputs: { "<x>": expect.closeTo(2, 9) } });
  expect(json("bad.arb")).toMatchObject({ status: "failed", diagnostics: [{ span: { file: "bad.arb", line: 1 } }] });
});

test("--set overrides a constant, and refuses a name that is none", () => {
  const { json, run } = workspace({ "case.arb": root });
  expect(json("--set", "<a>=9").outputs["<x>"]).toBeCloseTo(3, 9);
  expect(json("--set", "a=2*8").outputs["<x>"]).toBeCloseTo(4, 9);
  expect(run("--set", "<b>=9")).toMatchObject({ status: 1, stderr: expect.stringContaining("<b>") });
});

test("--sweep solves lists and ranges into one CSV, each from the last solution", () => {
  const { run, read } = workspace({ "case.arb": root });
  const { stdout } = run("--sweep", "<a>=1:9:4,1e4,1e4");
  const [header, ...rows] = read("output/sweep.csv").trim().split("\n");
  expect(header).toBe('"<a>","<x>"');
  const expected = [1, 5, 9, 1e4, 1e4].map((a) => [a, expect.closeTo(Math.sqrt(a), 7)]);
  expect(rows.map((row) => row.split(",").map(Number))).toEqual(expected);
  expect(stdout.split("<a> = 10000").at(-1)).not.toContain("Newton step 2");
  expect(run("--sweep", "<a>=1:9:-1")).toMatchObject({ status: 1, stderr: expect.stringContaining("do not lead") });
});

test("--verbose shows each solve and phase", () => {
  const { stdout } = workspace({ "case.arb": root }).run("--verbose");
  expect(stdout).toMatch(/linear residual[\s\S]*Time by phase:[\s\S]*assembly/);
});

test("arb's flags are honoured or ignored, and any other is refused", () => {
  const { run, read, path } = workspace({ "case.arb": root });
  const ignored = ["--clean", "-O3", "--omp2", "-pl2", "--debugger-gnu", "--pardiso-lic-path", "somewhere"];
  expect(run(...ignored, "-q", "-o", "first")).toMatchObject({ status: 0, stdout: "" });
  expect(read("first/output.scr")).toContain("SUCCESS");
  expect(run("-c", "-po", "first", "-o", "second").status).toBe(0);
  expect(read("second/output_step.csv").startsWith(read("first/output_step.csv"))).toBe(true);
  expect(run("--no-run").status).toBe(0);
  expect(existsSync(path("output"))).toBe(false);
  expect(run("--fast")).toMatchObject({ status: 1, stderr: expect.stringContaining("--fast") });
  expect(run("chek")).toMatchObject({ status: 1, stderr: expect.stringContaining("arbalest check") });
  expect(run("--help").status).toBe(0);
});

test("bad input exits with 1 and a failed solve with 2, and two mistyped runs lose no result", () => {
  const { run, write, read } = workspace({ "case.arb": root });
  run();
  const saved = read("output/output_step.csv");
  write("case.arb", root.replace("<x>^2", "<y>^2"));
  expect([run().status, run().status]).toEqual([1, 1]);
  expect(read("output/output_step.csv")).toBe(saved);
  write("case.arb", root.replace("-<a>", "+<a>"));
  const failed = run();
  expect(failed.status).toBe(2);
  expect(failed.stderr).not.toMatch(/^\s+at /m);
});

test("Ctrl-C saves a state from which the run goes on as if unbroken", async () => {
  const { start, write, json } = workspace({ "case.arb": decay('GRID "line(5)"', "end=1000") });
  const running = start();
  await running.shows("Time step 20 ");
  running.child.kill("SIGINT");
  expect(await running.exited).toBe(130);
  const [, statement, step] = /put (MSH_FILE "output\/output\.(\d+)\.msh" input)/.exec(running.screen());
  const end = `end=${(Number(step) + 10) / 1000}`;
  write("case.arb", decay(statement, end));
  const resumed = json("--continue");
  write("case.arb", decay('GRID "line(5)"', end));
  expect(resumed.outputs["<total>"]).toBeCloseTo(json().outputs["<total>"], 11);
});

test("--watch runs again when an included file is saved, and outlives an error", async () => {
  const { start, write } = workspace({ "case.arb": `${root}INCLUDE "more/a"`, "more/a.arb": "CONSTANT <a> 9" });
  const running = start("--watch");
  await running.shows("<x>  3 m");
  write("more/a.arb", "CONSTANT <a> oops");
  await running.shows("error[");
  write("more/a.arb", "CONSTANT <a> 25");
  await running.shows("<x>  5 m");
});

test("a terminal gets one live line with the residual and the time left", ({ skip }) => {
  skip(!process.env.CI && spawnSync("script", ["-V"]).status !== 0, "util-linux's script is not installed");
  const { cwd } = workspace({ "case.arb": decay('GRID "line(2000)"', "end=1") });
  const env = { ...process.env, TERM: "xterm", NODE: process.execPath, COMMAND: commandPath };
  const { stdout } = spawnSync("script", ["-qec", '"$NODE" "$COMMAND"', "/dev/null"], {
    cwd,
    env,
    encoding: "utf8",
    timeout: 100_000,
  });
  expect(stdout).toMatch(/Time step \d+ .*% .* left .*residual/);
  expect(stdout.split("\n").length).toBeLessThan(10);
});
