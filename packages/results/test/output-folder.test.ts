import fs from "node:fs";
import { join } from "node:path";
import { readMsh } from "@arbalest/msh";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { scratchFolder, thrownBy, withCode } from "./scratch.js";
import { setUp, writeOnce } from "./small-run.js";

const STEADY = 'GRID "rectangle(2,1)"\nCELL_UNKNOWN <T> [K] "0" ON <allcells>\nNONE_OUTPUT <q> [W] "0"\n';
const TRANSIENT = `${STEADY}GENERAL_OPTIONS transientsimulation\n`;
const STEP_12 = { timestep: 12, newtstep: 3 };
const fieldFiles = (run) => run.files().filter((name) => /^(?!latest).*\.(msh|vtk|dat|vtu|pvd)$/.test(name));
const rows = (text) => text.split("\n").filter((line) => line && !line.startsWith("#"));
const blocks = (run, name) => readMsh(Buffer.from(run.read(name))).data.map(({ kind, name }) => `${name} ${kind}`);

describe("earlier results", () => {
  const lastValue = (run, name) => Number(rows(run.read(name)).at(-1).split(",").at(-1));

  test("move to previous/, which keeps one run; a user's own files stay", () => {
    const folder = scratchFolder();
    writeOnce(folder, STEADY, { fill: () => 1 });
    for (const name of ["mine.msh", "stop", "stopwatch", "debug.output.msh"])
      fs.writeFileSync(join(folder, "output", name), "");
    writeOnce(folder, STEADY, { fill: () => 2 });
    const run = writeOnce(folder, STEADY, { fill: () => 3 });
    expect([lastValue(run, "previous/output_step.csv"), lastValue(run, "output_step.csv")]).toEqual([2, 3]);
    expect(run.files("previous")).toEqual(["latest.output.msh", "output.msh", "output.stat", "output_step.csv"]);
    expect(run.files().join(" ")).toBe(
      "convergence_details.txt input_files latest.output.msh mine.msh " +
        "output.msh output.stat output_step.csv previous setup_data stopwatch",
    );
    expect(run.read("input_files/case.arb")).toBe(STEADY);
    expect(run.read("setup_data/unwrapped_input.arb")).toContain("CELL_UNKNOWN <T>");
    expect(fs.readlinkSync(join(folder, "latest_output"))).toBe("output");
  });

  test("are untouched by a run whose set-up fails", () => {
    const folder = scratchFolder();
    writeOnce(folder, STEADY);
    const first = writeOnce(folder, STEADY);
    const before = [first.files(), first.files("previous"), first.read("output.msh")];
    setUp(folder, STEADY).folder.close();
    expect([first.files(), first.files("previous"), first.read("output.msh")]).toEqual(before);
  });

  test("outlast any number of restarts that die before their first output", () => {
    const folder = scratchFolder();
    writeOnce(folder, TRANSIENT, { step: STEP_12 });
    for (let attempt = 0; attempt < 3; attempt++) {
      const run = setUp(folder, TRANSIENT.replace(/GRID.*/, 'MSH_FILE "output/previous/output.12.msh"'));
      expect(run.restart().step).toBe(12);
      run.open().writeRow({ timestep: 13, newtstep: 1 });
      run.folder.close();
      expect(rows(run.read("output_step.csv"))).toHaveLength(3);
    }
  });

  test("stay with continue, and the step file goes on under one header", () => {
    const folder = scratchFolder();
    writeOnce(folder, TRANSIENT, { step: STEP_12 });
    const run = writeOnce(folder, TRANSIENT, { step: { timestep: 13, newtstep: 1 }, continue: true });
    expect(fieldFiles(run)).toEqual(["output.12.msh", "output.13.msh"]);
    expect(run.files("previous")).toContain("output.12.msh");
    expect(rows(run.read("output_step.csv")).map((row) => row.split(",")[0])).toEqual([
      '"<timestep>"',
      '"[1]"',
      "12",
      "13",
    ]);
    expect(fs.readlinkSync(join(folder, "output/latest.output.msh"))).toBe("output.13.msh");
  });

  test("of another folder can be continued", () => {
    const folder = scratchFolder();
    writeOnce(folder, TRANSIENT, { step: STEP_12 });
    fs.renameSync(join(folder, "output"), join(folder, "kept"));
    const input = TRANSIENT.replace(/GRID.*/, 'MSH_FILE "output/latest.output.msh"');
    const run = writeOnce(folder, input, {
      step: { timestep: 13, newtstep: 1 },
      continue: true,
      previousOutput: "kept",
    });
    expect(fieldFiles(run)).toEqual(["output.12.msh", "output.13.msh"]);
    expect(fs.readdirSync(join(folder, "kept"))).not.toContain("output.13.msh");
  });
});

test("a full disk leaves the last output whole, and no part of the next", () => {
  const run = setUp(scratchFolder(), `${TRANSIENT}MSH_FILE "output/output.msh" centringoutput`).fill();
  const results = run.open();
  results.writeOutput(STEP_12);
  const contents = () => [
    fs.readdirSync(run.folder.path),
    run.read("latest.output.cell.msh"),
    run.read("output_step.csv"),
  ];
  const before = contents();
  const { writeSync } = fs;
  let room = run.read("output.12.cell.msh").length + 100;
  const full = vi.spyOn(fs, "writeSync").mockImplementation((descriptor, bytes, offset) => {
    if (room === 0)
      throw Object.assign(new Error("ENOSPC: no space left on device, write"), { code: "ENOSPC", syscall: "write" });
    const written = writeSync(descriptor, bytes, offset, Math.min(room, bytes.length - offset));
    room -= written;
    return written;
  });
  onTestFinished(() => full.mockRestore());
  const error = thrownBy(() => results.writeOutput({ timestep: 13, newtstep: 1 }));
  expect(error).toMatchObject({ kind: "run", ...withCode("output/disk-full") });
  expect(error.message).toContain("output.13.face.msh: no space left on device");
  room = 5;
  expect(thrownBy(() => results.writeRow(STEP_12))).toMatchObject(withCode("output/disk-full"));
  expect(contents()).toEqual(before);
});

test.each([
  ["nooutput", STEADY, {}, ""],
  ["vtkoutput,meshdatoutput", STEADY, {}, "output.dat output.msh output.vtk"],
  ["nooutput,centringvtkoutput", TRANSIENT, {}, "output.12.cell.vtk output.12.face.vtk output.12.node.vtk"],
  ["centringoutput", STEADY, {}, "output.cell.msh output.face.msh output.node.msh output.none.msh"],
  ["vtuoutput", TRANSIENT, {}, "output.12.msh output.12.vtu output.pvd"],
  ["output", STEADY, { intermediate: true }, "output.newt3.msh"],
  ["output", TRANSIENT, { intermediate: true }, "output.newt3.12.msh"],
  ["output", TRANSIENT, { failed: true }, "debug.output.12.msh output.12.msh"],
])("%s names its files (case %#)", (options, input, occasion, names) => {
  const run = writeOnce(scratchFolder(), `${input}MSH_FILE "output/output.msh" ${options}`, {
    step: STEP_12,
    occasion,
  });
  expect(fieldFiles(run).join(" ")).toBe(names);
});

test("a mesh can be written under its own name, and restarted from that", () => {
  const folder = scratchFolder();
  writeOnce(folder, `${STEADY}MSH_FILE "output/output.msh" meshoutput`);
  fs.renameSync(join(folder, "output/output.msh"), join(folder, "plate.msh"));
  const first = writeOnce(
    folder,
    STEADY.replace(/GRID.*/, 'GRID "line(2,name=rod)"\nMSH_FILE "plate.msh" output,outputscale=2'),
  );
  const second = setUp(folder, STEADY.replace(/GRID.*/, 'MSH_FILE "output/previous/plate.msh" inputscale=0.5'));
  second.restart();
  expect(second.mesh.cellX.subarray(0, 6)).toEqual(first.mesh.cellX.subarray(6, 12));
  expect(second.variable("<T>").values.subarray(0, 2)).toEqual(first.variable("<T>").values.subarray(2, 4));
});

test("blocks come in order: components, then compounds by type; the debug file has every component", () => {
  const input = `${STEADY}CELL_CONSTANT <k> "1" ON <domain>\nCELL_DERIVED <u[l=2]> "1" ON <domain> componentoutput\n`;
  const run = writeOnce(scratchFolder(), input, { occasion: { failed: true } });
  expect(blocks(run, "output.msh")).toEqual([
    "<u[l=2]> ElementData",
    "<T> ElementNodeData",
    "<u> ElementData",
    "<q> Data",
  ]);
  expect(blocks(run, "debug.output.msh")).toEqual([
    "<k> ElementData",
    "<T> ElementData",
    "<u[l=2]> ElementData",
    "<q> Data",
  ]);
  expect(run.read("output.msh")).toContain(
    '$arbElementNodeData\n"name=<T>"\n"centring=cell"\n"region=<allcells>"\n"rank=scalar"\n"type=unknown"\n"units=K"\n',
  );
  const overridden = writeOnce(scratchFolder(), `${STEADY}MSH_FILE "output/output.msh" elementdata`);
  expect(blocks(overridden, "output.msh")[0]).toBe("<T> ElementData");
});

test("a time series drops the steps that are run again", () => {
  const run = setUp(scratchFolder(), TRANSIENT);
  const results = run.open({ vtu: true });
  for (const timestep of [0, 2, 3, 1]) results.writeOutput({ timestep, newtstep: 1, time: timestep / 2 });
  expect(run.read("output.pvd").match(/timestep=.*vtu/g)).toEqual([
    'timestep="0" part="0" file="output.0.vtu',
    'timestep="0.5" part="0" file="output.1.vtu',
  ]);
});

describe("text files", () => {
  const INPUT = `GRID "line(2)"
INFO_TITLE "a rod"
NONE_OUTPUT <a> [m] "0"
PROBE <middle> "<v[l=2]>" AT 0.5 0 0
PROBE_OPTIONS file=probes.csv,frequency=2
NONE_OUTPUT <b> "0" stepoutputnoupdate
CELL_UNKNOWN <v[l=2]> [m/s] "0" ON <domain> stepoutput
NONE_TRANSIENT <t> [s] "0" "<t>+1"
`;
  const options = { step: STEP_12, fill: (x, _y, _z, k) => x + k };

  test("the step file has columns by type, one for each element of a field", () => {
    const run = writeOnce(scratchFolder(), INPUT, options);
    expect(run.read("output_step.csv")).toContain("# TITLE = a rod\n");
    expect(rows(run.read("output_step.csv")).map((row) => row.replaceAll(" ", ""))).toEqual([
      '"<timestep>","<newtstep>","<t>","<v[l=2,n=1]>","<v[l=2,n=2]>","<a>","<middle>","<b>"',
      '"[1]","[1]","[s]","[m/s]","[m/s]","[m]","[1]","[1]"',
      "12,3,3.0000000,2.2500000,2.7500000,0.0000000,4.0000000,1.0000000",
    ]);
  });

  test("the probe file takes every second step", () => {
    const run = setUp(scratchFolder(), INPUT).fill(options.fill);
    const results = run.open();
    for (const timestep of [1, 2, 3]) results.writeProbes({ timestep, newtstep: 1, time: timestep / 4 });
    expect(rows(run.read("probes.csv")).map((row) => row.replaceAll(" ", ""))).toEqual([
      '"<time>","<middle>"',
      '"[s]","[1]"',
      "0.50000000,4.0000000",
    ]);
    expect(results.stepVariables.filter(({ refresh }) => !refresh)).toMatchObject([{ name: "<b>" }]);
  });

  test("output.stat gives extremes, and output.txt a row for each cell", () => {
    const run = writeOnce(scratchFolder(), INPUT, options);
    const squeezed = (name) => rows(run.read(name)).map((row) => row.replace(/ +/g, " ").trim());
    expect(squeezed("output.stat")[1]).toBe(
      "variable unknown <v[l=2]>: max = 2.7500000 at cell 2: min = 2.2500000 at cell 1: magnitude = -1.0000000",
    );
    expect(squeezed("output.txt")[0]).toMatch(/"<v\[l=2\]> \[m\/s\]"$/);
    expect(squeezed("output.txt").slice(2, 4)).toEqual([
      "2 0.75000 0.0000 0.0000 2.7500",
      "3 0.0000 0.0000 0.0000 0.0000",
    ]);
  });
});

test.each([
  ["", "output"],
  ["GENERAL_OPTIONS nooutputdirtouchfiles", "."],
])("touch files are found with %j", (option, place) => {
  const workingDirectory = scratchFolder();
  const run = setUp(workingDirectory, STEADY + option);
  run.open();
  fs.writeFileSync(join(workingDirectory, place, "dump"), "");
  const { folder } = run;
  const seen = [
    folder.hasTouchFile("stop"),
    folder.hasTouchFile("dump"),
    folder.takeTouchFile("dump"),
    folder.takeTouchFile("dump"),
  ];
  expect(seen).toEqual([false, true, true, false]);
});
