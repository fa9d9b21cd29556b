import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ArbalestError, Simulation } from "arbalest";
import { expect, onTestFinished, test } from "vitest";

const rod = `
GRID "line(10)"
CONSTANT <source> 2
CONSTANT <twice> "2*<source>"
CELL_UNKNOWN <T> [K] "1"
CELL_EQUATION <heat> "laplacian(<T>)"
FACE_EQUATION <ends> "<T>^3-(1+<twice>*<facex[l=1]>)^3"
CELL_OUTPUT <slope[l=:]> "grad(<T>)" ON <domain>
NONE_OUTPUT <mean> "mean(<T>,<domain>)"
`;

const decay = `
GRID "line(1)"
TIME_OPTIONS dt=0.01,end=1
CONSTANT <k> 1
NONE_UNKNOWN <y> "1"
NONE_EQUATION <decay> "ddt(<y>)+<k>*<y>"
`;

async function open(text, options) {
  const simulation = await Simulation.fromText(text, options);
  onTestFinished(() => simulation.close());
  return simulation;
}

function scratchFolder() {
  const path = mkdtempSync(join(tmpdir(), "arbalest-test-"));
  onTestFinished(() => rmSync(path, { recursive: true, force: true }));
  return path;
}

test("runs from text without writing anything, and gives fields and outputs", async () => {
  const workingDirectory = scratchFolder();
  const simulation = await open(rod, { workingDirectory });
  const result = await simulation.run();
  expect(result).toMatchObject({ status: "finished", outputs: { "<mean>": expect.closeTo(3, 9) } });
  const { values, centres, units } = simulation.field("T");
  expect([values.length, units]).toEqual([12, "K"]);
  for (const [k, value] of values.entries()) expect(value).toBeCloseTo(1 + 4 * centres[3 * k], 9);
  expect([...simulation.field("<slope>").values.subarray(3, 6)]).toEqual([expect.closeTo(4, 8), 0, 0]);
  expect(simulation.field("<slope[l=1]>").components).toBe(1);
  expect(readdirSync(workingDirectory)).toEqual([]);
});

test("a sweep sets a constant, and starts from the last solution", async () => {
  const simulation = await open(rod, { set: { "<source>": 3 } });
  const cold = await simulation.run();
  expect(cold.outputs["<mean>"]).toBeCloseTo(4, 9);
  simulation.set("source", 3.1);
  simulation.reset({ keepSolution: true });
  const warm = await simulation.run();
  expect(warm.outputs["<mean>"]).toBeCloseTo(4.1, 9);
  expect(warm.newtonSteps).toBeLessThan(cold.newtonSteps);
  simulation.reset();
  expect(simulation.value("mean")).toBeCloseTo(1, 12);
});

test("steps, and takes a new constant between steps", async () => {
  const simulation = await open(decay);
  const times = [];
  simulation.on((event) => event.type === "timestep" && times.push(event.time));
  while (simulation.timestep < 50) await simulation.step();
  expect(simulation.value("y")).toBeCloseTo(Math.exp(-0.5), 4);
  simulation.set("<k>", 3);
  while (await simulation.step());
  expect(simulation.value("y")).toBeCloseTo(Math.exp(-2), 2);
  expect([times.length, simulation.time]).toEqual([100, 1]);
});

test("a steady run takes a new constant even after its last Newton step", async () => {
  const simulation = await open(`CONSTANT <a> 1\nNONE_UNKNOWN <x> "5"\nNONE_EQUATION <e> "<x>-<a>"`);
  await simulation.step();
  simulation.set("a", 7);
  expect((await simulation.run()).outputs["<x>"]).toBeCloseTo(7, 12);
});

test("a cancelled run can go on, in this process or from its file", async () => {
  const workingDirectory = scratchFolder();
  const controller = new AbortController();
  const onEvent = (event) => event.type === "newton" && event.timestep === 7 && controller.abort();
  const simulation = await open(decay, { workingDirectory, output: "first", onEvent });
  expect(await simulation.run({ signal: controller.signal })).toMatchObject({ status: "cancelled", timesteps: 7 });
  writeFileSync(join(workingDirectory, "on.arb"), decay.replace(`GRID "line(1)"`, `MSH_FILE "first/output.7.msh"`));
  const resumed = await Simulation.fromFiles("on.arb", { workingDirectory });
  onTestFinished(() => resumed.close());
  expect((await resumed.run()).outputs).toEqual((await simulation.run()).outputs);
});

test("timers fire while a run goes on", async () => {
  const simulation = await open(decay.replace(",end=1", ""));
  expect((await simulation.run({ signal: AbortSignal.timeout(20) })).status).toBe("cancelled");
});

test("check reports instead of throwing", async () => {
  const { diagnostics } = await Simulation.check({ text: `NONE_OUTPUT <a> "<b>"\nNONE_OUTPUT <c> "<d>"` });
  expect(diagnostics.filter(({ severity }) => severity === "error").map(({ span }) => span.line)).toEqual([1, 2]);
  expect(await Simulation.check({ text: rod })).toMatchObject({ summary: { cells: 10 } });
  expect((await Simulation.check("missing.arb")).diagnostics[0].severity).toBe("error");
});

test("misuse is refused with a reason", async () => {
  const simulation = await open(`${rod}CONSTANT <early> "<late>"\nCONSTANT <late> "1+1"`);
  expect(() => simulation.value("maen")).toThrow("did you mean <mean>?");
  expect(() => simulation.value("T")).toThrow("cell centred");
  expect(() => simulation.set("T", 1)).toThrow(ArbalestError);
  expect(() => simulation.set("late", 1)).toThrow("part of an earlier constant's");
  simulation.close();
  await expect(simulation.run()).rejects.toThrow("closed");
});

test("each of many probes reads its own point and region", async () => {
  const xs = Array.from({ length: 80 }, (_, k) => k / 79);
  const simulation = await Simulation.fromText(`
    GRID "rectangle(8,8)"
    CELL_REGION <left> "withinbox(0,0,0,0.5,1,0)"
    CELL_CONSTANT <all> "<cellx[l=1]>^2"
    CELL_CONSTANT <part> "3*<cellx[l=1]>" ON <left>
    ${xs.map((x, k) => `PROBE <p${k}> "<all>" AT ${x} 0.3 0`).join("\n")}
    PROBE <edge> "<part>" AT 0.49 0.3 0
    PROBE <closest> "<all>" AT 0 0.3 0 nearest`);
  const { outputs } = await simulation.run();
  simulation.close();
  for (const [k, x] of xs.entries()) expect(outputs[`<p${k}>`]).toBeCloseTo(x ** 2, 10);
  expect(outputs["<edge>"]).toBeCloseTo(1.47, 10);
  expect(outputs["<closest>"]).toBeCloseTo(1 / 256, 14);
});
