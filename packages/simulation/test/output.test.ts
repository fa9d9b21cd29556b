import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { counter, failure, largestDifference, scratchFolder, solve, squareRoot } from "./helpers.js";

const files = true;

describe("the step file", () => {
  test.each([
    ["default", [0, 1, 2, 3, 4]],
    ["timestep", [4]],
    ["output", [4]],
    ["final", [4]],
    ["newtstep,newtstepout=2", [0, 0, 1, 2, 2, 3, 4, 4]],
  ])("of a steady run with outputstepfile=%s", async (mode, rows) => {
    const job = await solve(`${squareRoot}GENERAL_OPTIONS outputstepfile=${mode}`, { files });
    expect(job.column("<newtstep>")).toEqual(rows);
  });

  test.each([
    ["default", [0, 1, 2, 3]],
    ["newtstep", [1, 1, 2, 2, 3, 3]],
    ["output", [0, 2, 3]],
    ["final", [3]],
  ])("of a transient run with outputstepfile=%s", async (mode, rows) => {
    const job = await solve(`${counter}GENERAL_OPTIONS timestepmax=3,timestepout=2,outputstepfile=${mode}`, { files });
    expect(job.column("<timestep>")).toEqual(rows);
  });

  test("a column's outputs are refreshed with it", async () => {
    const job = await solve(
      `GRID "line(4)"${squareRoot}
      CELL_OUTPUT <spread> "<x>" ON <domain>
      NONE_OUTPUT <total> "cellsum(<spread>,<domain>)"`,
      { files },
    );
    expect(job.column("<total>").slice(0, 2)).toEqual([4, 6]);
  });

  test("an output that is not updated gives the time of the last output to a condition", async () => {
    const job = await solve(
      `${counter}GENERAL_OPTIONS timestepmax=7
      NONE_OUTPUT <last> "<n>" stepoutputnoupdate
      NONE_CONDITION <due> "<n>-<last>-2.5" outputcondition`,
      { files },
    );
    expect(job.column("<last>")).toEqual([0, 0, 0, 3, 3, 3, 6, 7]);
    expect(job.fieldFiles()).toEqual(["output.0.msh", "output.3.msh", "output.6.msh", "output.7.msh"]);
  });

  test("a steady column that reads an output region draws a warning", async () => {
    const job = await solve(`GRID "line(4)"
      CELL_OUTPUT_REGION <all> "all" ON <domain>
      NONE_OUTPUT <count> "cellsum(1,<all>)"`);
    expect(job.warnings()).toContain("run/stale-output-region");
  });
});

test("newtstepdebugout writes every step from its own on", async () => {
  const job = await solve(`${squareRoot}GENERAL_OPTIONS newtstepdebugout=3`, { files });
  expect(job.fieldFiles()).toEqual(["output.msh", "output.newt3.msh", "output.newt4.msh"]);
});

describe("touch files", () => {
  const touching = (name, isTime) => ({
    files,
    onEvent: (event, folder) => isTime(event) && writeFileSync(join(folder, name), ""),
  });
  const inSecondTimestep = (event) => event.type === "newton" && event.timestep === 2;
  const afterFirstStep = (event) => event.type === "newton" && event.step === 1;

  test.each(["stop", "stoptime", "halt", "stopnewt", "kill"])(
    "%s ends a transient run well, with output",
    async (name) => {
      const job = await solve(`${counter}GENERAL_OPTIONS timestepmax=9`, touching(name, inSecondTimestep));
      expect([job.run.status, job.fieldFiles()]).toEqual(["stopped", ["output.0.msh", "output.2.msh"]]);
    },
  );

  test.each(["stop", "stopnewt", "stopiter", "stopback"])(
    "%s fails an unconverged steady run, and keeps its state",
    async (name) => {
      const job = await failure(squareRoot, touching(name, afterFirstStep));
      expect([job.code, job.run.value("x")]).toEqual(["run/stopped", 1.5]);
      expect(job.fieldFiles()).toEqual(["debug.output.msh", "output.msh"]);
    },
  );

  test("are sought in the working folder if outputdirtouchfiles is off", async () => {
    const input = `${counter}GENERAL_OPTIONS timestepmax=4,nooutputdirtouchfiles`;
    expect((await solve(input, touching("stop", inSecondTimestep))).run.timestep).toBe(4);
    expect((await solve(input, touching("../stop", inSecondTimestep))).run.timestep).toBe(2);
  });

  test("dump files ask for output, and are deleted", async () => {
    const transient = await solve(`${counter}GENERAL_OPTIONS timestepmax=4`, touching("dump", inSecondTimestep));
    expect(transient.fieldFiles()).toEqual(["output.0.msh", "output.2.msh", "output.4.msh"]);
    const steady = await solve(squareRoot, touching("dump", afterFirstStep));
    expect(steady.fieldFiles()).toEqual(["output.msh", "output.newt1.msh"]);
    expect(existsSync(join(steady.workingDirectory, "output", "dump"))).toBe(false);
  });
});

describe("restart", () => {
  const equations = `
    CELL_UNKNOWN <T> "1+sin(3*<cellx[l=1]>)*<cellx[l=2]>"
    CELL_TRANSIENT <T[r=1]> "<T>"
    NONE_TRANSIENT <dt> "0.01" "0.04/max(<newtstep>,1)"
    CELL_EQUATION <heat> "(<T>-<T[r=1]>)/<dt>-celldiv(faceave(<T>^2)*facegrad(<T>))"
    FACE_EQUATION <walls> "<T>-1"`;

  test("a stopped and restarted run equals an unbroken one", async () => {
    const grid = `GRID "rectangle(5,4)"${equations}`;
    const unbroken = await solve(`${grid}\nGENERAL_OPTIONS timestepmax=6`);
    const files = scratchFolder();
    await solve(`${grid}\nGENERAL_OPTIONS timestepmax=3`, { files });
    const resumed = await solve(`MSH_FILE "output/previous/output.3.msh"${equations}\nGENERAL_OPTIONS timestepmax=6`, {
      files,
    });
    expect(resumed.column("<timestep>")).toEqual([4, 5, 6]);
    expect(largestDifference(resumed.run.field("T").values, unbroken.run.field("T").values)).toBeLessThan(1e-14);
  });

  test("later variables see the values read, and a steady run goes on from its Newton step", async () => {
    const files = scratchFolder();
    const text = `GRID "line(2)"${squareRoot}GENERAL_OPTIONS newtstepout=2`;
    await solve(text, { files });
    const resumed = await solve(
      `MSH_FILE "output/previous/output.newt2.msh"${squareRoot}
      NONE_UNKNOWN <y> "2*<x>" noinput
      NONE_EQUATION <twice> "<y>-2*<x>"`,
      { files },
    );
    expect(resumed.column("<newtstep>")).toEqual([2, 3, 4]);
    expect(resumed.column("<y>")[0]).toBeCloseTo(17 / 6, 6);
  });
});
