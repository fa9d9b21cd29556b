import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Simulation } from "arbalest";
import { describe, expect, onTestFinished, test } from "vitest";

async function outputsOf(text, options) {
  const simulation = await Simulation.fromText(text, options);
  try {
    return (await simulation.run()).outputs;
  } finally {
    simulation.close();
  }
}

const refusal = (text) =>
  outputsOf(text).then(
    () => expect.unreachable(),
    (error) => error.diagnostics[0],
  );

const [x, y, z] = [1, 2, 3].map((l) => `<nodex0[l=${l}]>`);
const writhing = (third = "0") =>
  `MESH_MOTION "0.08*vector(sin(3*${y}+2*${z}+7*<time>)*cos(2*${x}),${y}*cos(4*${x}+${z}-5*<time>),${third})"`;

describe("a uniform field stays uniform", () => {
  const solid = writhing(`sin(3*${x}*${y}+9*<time>)`);
  test.each([
    ["rectangle(5,4)", writhing(), "euler", ""],
    ["rectangle(5,4)", writhing(), "cranknicolson", ""],
    ["rectangle(5,4)", `${writhing()} ON <north> velocity`, "bdf3", ""],
    ["rectangle(5,4)", writhing(), "bdf2,tolerance=1e-3", ""],
    ["rectangle(5,4)", writhing(), "bdf4", "GENERAL_OPTIONS axisymmetric=x"],
    ["rectangle(7,7)", writhing(), "bdf2", "KERNEL_OPTIONS accuracy=4"],
    ["annulus(7,24)", writhing(), "bdf2", "KERNEL_OPTIONS accuracy=6"],
    ["line(6)", writhing(), "bdf2", ""],
    ["rectangle(5,4)", writhing(), "explicit", "GENERAL_OPTIONS axisymmetric=x"],
    ["rectangle(5,4)", `${writhing()} ON <north> velocity`, "pc2", ""],
    ["rectangle(7,7)", writhing(), "pc2", "KERNEL_OPTIONS accuracy=4"],
    ["box(3,3,3)", solid, "pc2", ""],
    ["box(3,3,3)", solid, "bdf2", ""],
    ["box(3,3,3)", `${solid} ON <top>`, "bdf4", ""],
  ])("on %s, case %#", async (grid, motion, scheme, more) => {
    const outputs = await outputsOf(`GRID "${grid}"\n${motion}\n${more}
TIME_OPTIONS scheme=${scheme},dt=0.05,end=0.3
GENERAL_OPTIONS newtrestol=1e-14,newtstepmin=1
CELL_UNKNOWN <a> "1"
CELL_UNKNOWN <b> "1"
CELL_EQUATION <still> "ddt(<a>)" ON <domain>
CELL_EQUATION <carried> "ddt(3,<b>)+div[upwind,density=3](flux(vector(1,0,0)),<b>)" ON <domain>
FACE_EQUATION <a walls> "<a>-1" ON <boundaries>
FACE_EQUATION <b walls> "<b>-1" ON <boundaries>
NONE_OUTPUT <error> "cellmax(abs(<a>-1)+abs(<b>-1),0,<domain>)"
NONE_OUTPUT <speed> "facemax(abs(<facemeshflux>),0,<allfaces>)"`);
    expect(outputs["<speed>"]).toBeGreaterThan(0.01);
    expect(outputs["<error>"]).toBeLessThan(1e-12);
  });
});

// The mesh is the same in each run, so the differences between runs are errors of time alone.
test.each([
  ["euler", 1],
  ["bdf2", 2],
  ["cranknicolson", 2],
  ["bdf3", 3],
  ["bdf4", 4],
  ["explicit", 1],
  ["pc2", 2],
])("%s keeps order %d on a mesh whose nodes go round in loops", async (scheme, order) => {
  const values = [];
  for (const dt of [0.05, 0.025, 0.0125]) {
    const outputs = await outputsOf(`GRID "rectangle(4,4)"
MESH_MOTION "0.1*vector(${y}*${y}*sin(4*<time>),${x}*${y}*cos(4*<time>),0)"
TIME_OPTIONS scheme=${scheme},dt=${dt},end=0.5
CELL_LOCAL <exact> "<cellx[l=1]>+2*<cellx[l=2]>"
CELL_UNKNOWN <u> "<exact>"
CELL_EQUATION <still> "ddt(<u>)" ON <domain>
FACE_EQUATION <walls> "<u>-<exact>" ON <boundaries>
PROBE <u there> "<u>" AT 0.6 0.7 0`);
    values.push(outputs["<u there>"]);
  }
  const measured = Math.log2(Math.abs((values[0] - values[1]) / (values[1] - values[2])));
  expect(measured).toBeGreaterThan(order - 0.25);
});

const driftingWave = `CELL_LOCAL <exact> "exp(-0.4*<time>)*sin(2*<cellx[l=1]>-<time>)*sin(2*<cellx[l=2]>)"
CELL_UNKNOWN <u> "<exact>"
CELL_EQUATION <transport> "ddt(<u>)+div(flux(vector(0.5,0,0)),<u>)-laplacian(0.05,<u>)" ON <domain>
FACE_EQUATION <walls> "<u>-<exact>" ON <boundaries>`;

test.each([2, 4])("a wave under a moving surface converges at order %d in space", async (accuracy) => {
  const errorOn = async (n) => {
    const outputs = await outputsOf(`GRID "rectangle(${n},${n})"
KERNEL_OPTIONS accuracy=${accuracy}
MESH_MOTION "vector(0,0.1*${y}*sin(3*${x})*sin(6*<time>),0)"
TIME_OPTIONS scheme=bdf${accuracy},dt=${0.2 / n},end=0.1
${driftingWave}
NONE_OUTPUT <error> "sqrt(mean((<u>-<exact>)^2,<domain>))"`);
    return outputs["<error>"];
  };
  const errors = [await errorOn(10), await errorOn(20)];
  expect(Math.log2(errors[0] / errors[1])).toBeGreaterThan(accuracy - 0.25);
});

test.each([2, 4])("pc2 approaches an implicit scheme's answer at second order, with accuracy %d", async (accuracy) => {
  const energyBy = async (scheme, dt) => {
    const outputs = await outputsOf(`GRID "rectangle(7,7)"
KERNEL_OPTIONS accuracy=${accuracy}
MESH_MOTION "vector(0,0.6*sin(3*${x})*cos(6*<time>),0)" ON <north> velocity
TIME_OPTIONS scheme=${scheme},dt=${dt},end=0.2
${driftingWave}
NONE_OUTPUT <energy> "integral(<u>^2,<domain>)"`);
    return outputs["<energy>"];
  };
  const limit = await energyBy("bdf4", 0.005);
  const errors = [(await energyBy("pc2", 0.02)) - limit, (await energyBy("pc2", 0.01)) - limit];
  expect(Math.log2(errors[0] / errors[1])).toBeGreaterThan(1.75);
});

test.each(["explicit", "pc2"])("%s conserves while the nodes move within fixed walls", async (scheme) => {
  const outputs = await outputsOf(`GRID "rectangle(6,6)"
MESH_MOTION "0.1*sin(<pi>*${x})*sin(<pi>*${y})*sin(9*<time>)*vector(1,0.5,0)"
TIME_OPTIONS scheme=${scheme},cfl=0.5,end=0.3
CELL_UNKNOWN <c> "2*<cellx[l=1]>"
CELL_EQUATION <diffusion> "ddt(<c>)-laplacian(0.1,<c>)" ON <domain>
FACE_EQUATION <sealed> "sngrad(<c>)" ON <boundaries>
NONE_OUTPUT <amount> "integral(<c>,<domain>)"`);
  expect(outputs["<amount>"]).toBeCloseTo(1, 12);
});

/** A piston that moves at the speed of the concentration c = 1/L that it dilutes: L = √(1 + 2t). */
const piston = (mesh, time) => `${mesh}
MESH_MOTION "<c>*<nodenorm[l=:]>" ON <east> velocity
TIME_OPTIONS ${time}
CELL_REGION <first half> "withinbox(-1,-1,-1,0.5,2,1)" ON <domain>
CELL_CONSTANT <start> "<cellx[l=1]>"
CELL_UNKNOWN <c> "1"
FACE_LOCAL <F> "<facemeshflux>"
CELL_EQUATION <balance> "ddt(<c>)+div[upwind](<F>,<c>)-laplacian(<c>)" ON <domain>
FACE_EQUATION <walls> "sngrad(<c>)" ON <boundaries>
NONE_OUTPUT <length> "mean(<facex[l=1]>,<east>)"
NONE_OUTPUT <amount> "integral(<c>,<domain>)"
NONE_OUTPUT <moment> "integral(<start>*<c>,<first half>)"`;
const channel = 'GRID "rectangle(6,3)"';

test("a boundary that follows the solution does so at second order, and conserves", async () => {
  const errors = [];
  for (const dt of [0.1, 0.05]) {
    const outputs = await outputsOf(piston(channel, `dt=${dt},end=1.5`));
    expect(outputs["<amount>"]).toBeCloseTo(1, 9);
    errors.push(outputs["<length>"] - 2);
  }
  expect(Math.log2(errors[0] / errors[1])).toBeGreaterThan(1.7);
});

test("steps that are given up leave no trace on the mesh", async () => {
  let retries = 0;
  const onEvent = ({ type }) => (retries += type === "retry" ? 1 : 0);
  const outputs = await outputsOf(piston(channel, "dt=1,tolerance=1e-4,end=1.5"), { onEvent });
  expect(retries).toBeGreaterThan(0);
  expect(outputs["<amount>"]).toBeCloseTo(1, 8);
  expect(outputs["<length>"]).toBeCloseTo(2, 2);
});

test.each([
  ["bdf3", 0.125],
  ["cranknicolson", 0.125],
  ["pc2", 1 / 128],
])("a restarted run equals an unbroken one under %s", async (scheme, dt) => {
  const workingDirectory = mkdtempSync(join(tmpdir(), "motion-"));
  onTestFinished(() => rmSync(workingDirectory, { recursive: true }));
  const until = (end) => `scheme=${scheme},dt=${dt},end=${end}`;
  const whole = await outputsOf(piston(channel, until(1)));
  await outputsOf(piston(channel, until(0.5)), { workingDirectory, output: join(workingDirectory, "first") });
  const resumed = await outputsOf(piston('MSH_FILE "first/latest.output.msh"', until(1)), { workingDirectory });
  for (const name of Object.keys(whole)) expect(resumed[name]).toBeCloseTo(whole[name], 12);
});

test("a motion that reads the present position is solved for, with no unknown to show it", async () => {
  const outputs = await outputsOf(`GRID "line(2)"
MESH_MOTION "<nodex[l=:]>" velocity
TIME_OPTIONS scheme=euler,dt=0.25,end=0.5
NONE_OUTPUT <length> "integral(1,<domain>)"`);
  expect(outputs["<length>"]).toBeCloseTo(1 / 0.75 ** 2, 8);
});

test("a steady run is solved on the displaced mesh", async () => {
  const outputs = await outputsOf(`GRID "rectangle(3,3)"
NONE_DERIVED <lift> "0.5"
MESH_MOTION "vector(0,<lift>,0)" ON <north>
CELL_UNKNOWN <u> "0"
CELL_EQUATION <laplace> "laplacian(<u>)" ON <domain>
FACE_EQUATION <walls> "<u>-<facex[l=2]>" ON <boundaries>
NONE_OUTPUT <total> "integral(<u>,<domain>)"`);
  expect(outputs["<total>"]).toBeCloseTo(1.5 ** 2 / 2, 10);
});

test("a rewound step takes the mesh back with it", async () => {
  const outputs = await outputsOf(`GRID "line(4)"
GENERAL_OPTIONS transientsimulation,timestepmax=2,timesteprewind=1
NONE_TRANSIENT <dt[r=1]> "0.4" "<dt>"
NONE_TRANSIENT <dt> "0.4" "<dt[r=1]>" timesteprewindmultiplier=0.5
NONE_TRANSIENT <t[r=1]> "0" "<t>"
NONE_TRANSIENT <t> "0" "<t[r=1]>+<dt>"
NONE_TRANSIENT <sum of lengths[r=1]> "0" "<sum of lengths>"
NONE_TRANSIENT <sum of lengths> "0" "<sum of lengths[r=1]>+integral(1,<domain>)"
NONE_CONDITION <too long> "<dt>-0.3" timesteprewindcondition
MESH_MOTION "vector(<t>,0,0)" ON <east>
NONE_OUTPUT <sum> "<sum of lengths>"
NONE_OUTPUT <swept> "facesum(<facesweptvolume>,<east>)"`);
  expect(outputs["<sum>"]).toBeCloseTo(2.2, 12);
  expect(outputs["<swept>"]).toBeCloseTo(0.4, 12);
});

describe("what cannot be done is refused", () => {
  const moved = (motion, more = "TIME_OPTIONS dt=0.25,end=2") =>
    `GRID "rectangle(2,2)"\nMESH_MOTION ${motion}\n${more}`;

  test("a tangle is located in space and time", async () => {
    const { code, message, notes } = await refusal(moved('"vector(0,-0.9*<time>,0)" ON <north>'));
    expect(code).toBe("mesh/tangled");
    expect(message).toMatch(/cell 1 .* at \(0\.25, /);
    expect(notes).toContain("this is at time 1.25");
  });

  const wave = 'TIME_OPTIONS dt=1,end=1\nCELL_OUTPUT <a> "d2dt2(<cellx[l=1]>)"';
  const patch = `GRID "line(9,x1=2,name=a)"\nGRID "line(9,x0=1,x1=3,name=b)"\nOVERLAP <a> <b> INTERPOLATE <a east> <b west>`;
  const periodic = "TIME_OPTIONS dt=1,end=1\nGLUE_FACES <west> <east>";
  test.each([
    ["motion/out-of-plane", moved('"vector(0,0,<time>)"')],
    ["motion/rank", moved('"<time>"')],
    ["motion/explicit-scheme", moved('"0"', `TIME_OPTIONS scheme=pc2,dt=1,end=1\n${patch}`)],
    ["motion/no-time-options", moved('"vector(1,0,0)" velocity', "")],
    ["motion/second-derivative", moved('"0"', wave)],
    ["motion/across-axis", moved('"vector(0,-1,0)"', "GENERAL_OPTIONS axisymmetric=x")],
    ["motion/not-periodic", moved(`"vector(0,0.1*${x},0)" ON <north>`, periodic)],
    ["motion/no-initial-position", moved('"vector(<nodex[l=1]>-<nodex0[l=1]>+1,0,0)"', "")],
  ])("%s", async (code, text) => expect((await refusal(text)).code).toBe(code));
});

test("no total flux seals a moving wall, and the same input serves a fixed one", async () => {
  const compressed = (motion) =>
    outputsOf(`GRID "line(10)"\n${motion}
TIME_OPTIONS dt=0.05,end=0.5
INCLUDE_TEMPLATE "physics/transport" diffusivity=1 initial=1
INCLUDE "total_flux" ON <boundaries> in=0
OUTPUT <mean> "mean(<c>)"`);
  expect((await compressed('MESH_MOTION "vector(-<time>,0,0)" ON <east>'))["<mean>"]).toBeCloseTo(2, 9);
  expect((await compressed(""))["<mean>"]).toBeCloseTo(1, 9);
});

test("a constant flux through faces that turn draws a warning", async () => {
  const codes = [];
  const text = `GRID "rectangle(3,3)"\n${writhing()}
TIME_OPTIONS dt=0.1,end=0.1
FACE_CONSTANT <F> "flux(vector(1,0.5,0))"
CELL_UNKNOWN <c> "1"
CELL_EQUATION <carried> "ddt(<c>)+div(<F>,<c>)" ON <domain>
FACE_EQUATION <walls> "<c>-1" ON <boundaries>`;
  await outputsOf(text, { onEvent: (event) => event.type === "warning" && codes.push(event.diagnostic.code) });
  expect(codes).toEqual(["run/frozen-constant"]);
});

test("a piston drives the flow if it is given its velocity, and is refused if not", async () => {
  const pushed = (velocity) => `GRID "rectangle(4,4)"
MESH_MOTION "vector(0.5*<time>,0,0)" ON <west>
TIME_OPTIONS dt=0.1,end=0.3
INCLUDE_TEMPLATE "physics/flow" viscosity=0.1
INCLUDE "wall" ON <west> ${velocity}
INCLUDE "wall" ON <north> <south>
INCLUDE "outlet" ON <east>
OUTPUT <outflow> "integral(<volume flux>,<east>)"`;
  expect((await outputsOf(pushed("velocity=ddt(<facex[l=:]>)")))["<outflow>"]).toBeCloseTo(0.5, 8);
  expect((await refusal(pushed(""))).message).toContain("the wall on west moves");
});
