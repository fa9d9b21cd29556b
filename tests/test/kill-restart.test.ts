import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { arbalest, commandPath, lastStepRow, runProgram, scratchFolder } from "./command.js";

const GRID = 'GRID "rectangle(40,40)"';
const RESTART = 'MSH_FILE "output/previous/latest.output.msh"';

function writeCase(folder, mesh, options) {
  const text = `${mesh}
GENERAL_OPTIONS timestepout=1,outputstpformat='g25.17',newtrestol=1e-13,${options}
TIME_OPTIONS scheme=bdf2,dt=0.001
CELL_UNKNOWN <c> "1+<cellx[l=1]>*<cellx[l=2]>" ON <allcells>
CELL_EQUATION <decay> "ddt(<c>)+<c>^2-sin(40*<time>)" ON <allcells>
NONE_OUTPUT <moment> "cellsum(<c>*<cellx[l=1]>*<cellvol>,region=<domain>)"
`;
  writeFileSync(join(folder, "case.arb"), text);
}

function run(folder, mesh, options) {
  writeCase(folder, mesh, options);
  const { status, screen } = arbalest(["case.arb"], folder);
  expect(status, screen).toBe(0);
  return lastStepRow(join(folder, "output"));
}

const halfWritten = (output) =>
  (existsSync(output) ? readdirSync(output) : []).find((name) => /^\.output\.\d+\.msh\.partial$/.test(name));
const stepOf = (name) => Number(/\d+/.exec(name)[0]);

/** Freezes the run at a moment when it is part of the way through a field file, after its third step. */
async function freezeWhileWriting(child, output) {
  for (; child.exitCode === null; await pause(1)) {
    if (!halfWritten(output) || !existsSync(join(output, "output.3.msh"))) continue;
    child.kill("SIGSTOP");
    await pause(200);
    if (halfWritten(output)) return stepOf(halfWritten(output));
    child.kill("SIGCONT");
  }
  throw new Error("the run ended by itself");
}

test.skipIf(process.platform === "win32")("a run killed while it writes goes on as if it had not been", async () => {
  const folder = scratchFolder();
  const output = join(folder, "output");
  writeCase(folder, GRID, "timestepmax=2000");
  const child = spawn(process.execPath, [commandPath, "case.arb"], { cwd: folder, stdio: "ignore" });
  onTestFinished(() => void child.kill("SIGKILL"));
  const interrupted = await freezeWhileWriting(child, output);

  const intruder = arbalest(["case.arb"], folder);
  expect([intruder.status, intruder.screen]).toEqual([1, expect.stringContaining("another run is writing to output")]);
  child.kill("SIGKILL");
  await once(child, "exit");
  expect(existsSync(join(output, `output.${interrupted}.msh`))).toBe(false);
  expect(stepOf(readlinkSync(join(output, "latest.output.msh")))).toBe(interrupted - 1);

  const restarted = run(folder, RESTART, `timestepmax=${interrupted + 3}`);
  expect(halfWritten(output)).toBeUndefined();
  expect(existsSync(join(output, "output.0.msh"))).toBe(false);
  const unbroken = run(scratchFolder(), GRID, `timestepmax=${interrupted + 3}`);
  expect(restarted["<timestep>"]).toBe(interrupted + 3);
  expect(restarted["<moment>"]).toBeCloseTo(unbroken["<moment>"], 13);
});

test.skipIf(process.platform === "win32")("a restart with no room to write says so, and loses nothing", () => {
  const folder = scratchFolder();
  run(folder, GRID, "timestepmax=2");
  writeCase(folder, RESTART, "timestepmax=4");
  const limited = ["-c", 'ulimit -f 64; exec "$0" "$@"', process.execPath, commandPath, "case.arb"];
  const { status, stderr } = runProgram("sh", limited, { cwd: folder });
  expect([status, stderr]).toEqual([2, expect.stringMatching(/output\/disk-full.*output\.3\.msh/)]);

  const restarted = run(folder, RESTART, "timestepmax=4");
  expect(restarted["<moment>"]).toBeCloseTo(run(scratchFolder(), GRID, "timestepmax=4")["<moment>"], 13);
});
