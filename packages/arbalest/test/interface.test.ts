import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Simulation } from "arbalest";
import { expect, onTestFinished, test } from "vitest";

async function outputsOf(text, options) {
  const simulation = await Simulation.fromText(text, options);
  try {
    return (await simulation.run()).outputs;
  } finally {
    simulation.close();
  }
}

const [x, y, z] = [1, 2, 3].map((l) => `<cellx[l=${l}]>`);

/** Conduction through <a>, of conductivity 10, and <b>, of conductivity 1, with the exact values on the outside. */
const twoMaterials = (meshes, [exactA, exactB]) => `${meshes}
INTERFACE <a> <b>
GENERAL_OPTIONS newtrestol=1e-13
CELL_REGION <all a> "associatedwith(<a>)"
CELL_REGION <all b> "associatedwith(<b>)"
FACE_REGION <a outline> "boundaryof(<a>)"
FACE_REGION <b outline> "boundaryof(<b>)"
FACE_REGION <a outside> "compound(<a outline>-<a to b>)"
FACE_REGION <b outside> "compound(<b outline>-<b to a>)"
CELL_UNKNOWN <Ta> "0" ON <all a>
CELL_UNKNOWN <Tb> "0" ON <all b>
CELL_EQUATION <in a> "laplacian(10,<Ta>)" ON <a>
CELL_EQUATION <in b> "laplacian(<Tb>)" ON <b>
FACE_EQUATION <round a> "interpolate(<Ta>-(${exactA}))" ON <a outside>
FACE_EQUATION <round b> "interpolate(<Tb>-(${exactB}))" ON <b outside>
FACE_EQUATION <same temperature> "<Tb>-across(<Ta>)" ON <b to a>
FACE_EQUATION <same flux> "10*sngrad(<Ta>)-acrossflux(sngrad(<Tb>))" ON <a to b>
NONE_OUTPUT <error> "sqrt(integral((<Ta>-(${exactA}))^2,<a>)+integral((<Tb>-(${exactB}))^2,<b>))"
NONE_OUTPUT <error between> "facemax(abs(interpolate(<Tb>-(${exactB}))),0,<b to a>)"
NONE_OUTPUT <into a> "integral(10*sngrad(<Ta>),<a outside>)"
NONE_OUTPUT <into b> "integral(sngrad(<Tb>),<b outside>)"`;

/** Harmonic on each side of x = 0, where T and k ∂T/∂x are continuous. */
const layered = (across, rate) => [0.1, 1].map((slope) => `${across}*(cosh(${rate}*${x})+${slope}*sinh(${rate}*${x}))`);
const planar = layered(`sin(2*${y}+0.3)`, 2);
const solid = layered(`sin(${y}+0.3)*cos(${z})`, "sqrt(2)");
const revolved = layered(`j0(2*${y})`, 2);
/** Outside and inside r = 1: (0.55 r + 0.45/r) cos θ + 0.1 ln r, and r cos θ + ln r. */
const r2 = `(${x}^2+${y}^2)`;
const concentric = [`${x}*(0.55+0.45/${r2})+0.05*log(${r2})`, `${x}+0.5*log(${r2})`];

const halves = 'CELL_REGION <a> "withinbox(-2,-1,-1,0,2,2)" ON <domain>\nCELL_REGION <b> "compound(<domain>-<a>)"';
const oneMesh = (n) => `GRID "rectangle(${2 * n},${n},x0=-1)"\n${halves}`;
const twoMeshes = (n) => `GRID "rectangle(${n},${n},x0=-1,x1=0,name=a)"\nGRID "rectangle(${n},${1.5 * n + 1},name=b)"`;
const twoBoxes = (n) => `GRID "box(${n},${n},${n + 1},x0=-1,x1=0,name=a)"\nGRID "box(${n},${n + 1},${n},name=b)"`;
const twoRings = (n) => `GRID "annulus(${n},${5 * n},r0=1,r1=1.5,name=a)"\nGRID "annulus(${n},${7 * n + 1},name=b)"`;

test.each([
  ["one mesh", oneMesh, planar, 8],
  ["two meshes that do not match", twoMeshes, planar, 8],
  ["two boxes that do not match", twoBoxes, solid, 5],
  ["two rings that do not match", twoRings, concentric, 6],
  ["two cylinders end to end", (n) => `${twoMeshes(n)}\nGENERAL_OPTIONS axisymmetric=x`, revolved, 8],
])("two materials on %s converge at second order, and conserve heat", async (_, meshes, exact, n) => {
  const [coarse, fine] = [
    await outputsOf(twoMaterials(meshes(n), exact)),
    await outputsOf(twoMaterials(meshes(2 * n), exact)),
  ];
  for (const name of ["<error>", "<error between>"]) expect(Math.log2(coarse[name] / fine[name])).toBeGreaterThan(1.7);
  expect(Math.abs(coarse["<into a>"])).toBeGreaterThan(0.1);
  expect(Math.abs(coarse["<into a>"] + coarse["<into b>"])).toBeLessThan(1e-12);
});

test("matching faces keep fourth order", async () => {
  const errorOn = async (n) =>
    (await outputsOf(twoMaterials(`${oneMesh(n)}\nKERNEL_OPTIONS accuracy=4`, planar)))["<error>"];
  const errors = [await errorOn(8), await errorOn(16)];
  expect(Math.log2(errors[0] / errors[1])).toBeGreaterThan(3.6);
});

test("a block on part of a wall, with its ends inside faces, conserves heat", async () => {
  const meshes = 'GRID "rectangle(3,3,x0=-1,x1=0,y0=0.23,y1=0.68,name=a)"\nGRID "rectangle(5,7,name=b)"';
  const outputs = await outputsOf(twoMaterials(meshes, ["1", "0"]));
  expect(outputs["<into a>"]).toBeGreaterThan(1);
  expect(outputs["<into a>"] + outputs["<into b>"]).toBeCloseTo(0, 11);
});

test("a cut mesh restarts from its own output", async () => {
  const workingDirectory = mkdtempSync(join(tmpdir(), "interface-"));
  onTestFinished(() => rmSync(workingDirectory, { recursive: true }));
  const first = await outputsOf(twoMaterials(oneMesh(4), planar), {
    workingDirectory,
    output: join(workingDirectory, "first"),
  });
  const again = twoMaterials(`MSH_FILE "first/latest.output.msh"\n${halves}`, planar);
  const simulation = await Simulation.fromText(again, { workingDirectory });
  onTestFinished(() => simulation.close());
  expect(simulation.value("<into a>")).toBeCloseTo(first["<into a>"], 12);
  expect((await simulation.run()).outputs["<error>"]).toBeCloseTo(first["<error>"], 12);
});

test("one ring may turn inside another", async () => {
  const outputs = await outputsOf(`${twoMaterials(twoRings(6), concentric)}
TIME_OPTIONS dt=0.5,end=1
MESH_MOTION "transform(tensor(cos(<time>)-1,-sin(<time>),0,sin(<time>),cos(<time>)-1,0,0,0,0),<nodex0[l=:]>)" ON <b>`);
  const still = await outputsOf(twoMaterials(twoRings(6), concentric));
  expect(outputs["<error>"]).toBeLessThan(1.5 * still["<error>"]);
  expect(outputs["<into a>"] + outputs["<into b>"]).toBeCloseTo(0, 11);
});

test.each([
  ["interface/apart", "INTERFACE <a west> <b east>"],
  ["interface/bad-regions", "INTERFACE <a> <b west>"],
  ["interface/not-on-boundary", "INTERFACE <domainfaces> <b west>"],
  ["interface/face-used-twice", "INTERFACE <a east> <b west>\nINTERFACE <b> <a>"],
  ["interface/accuracy", "INTERFACE <a east> <b west>\nKERNEL_OPTIONS accuracy=4"],
  ["interface/not-on-interface", 'INTERFACE <a east> <b west>\nFACE_OUTPUT <f> "across(1)" ON <a west>'],
])("%s is refused", async (code, statements) => {
  await expect(outputsOf(`${twoMeshes(4)}\n${statements}`)).rejects.toMatchObject({ diagnostics: [{ code }] });
});

test("the template gives a layered wall its series resistance", async () => {
  const outputs = await outputsOf(`${twoMeshes(2)}
INCLUDE_TEMPLATE "conjugate_heat/equations" solid=<a> fluid=<b> solid_conductivity=4 fluid_conductivity=2 resistance=0.5
FACE_REGION <a sides> "compound(<a north>+<a south>)"
FACE_REGION <b sides> "compound(<b north>+<b south>)"
INCLUDE_TEMPLATE "physics/fixed_value" ON <a west> field=<T solid> value=1
INCLUDE "insulated" ON <a sides> field=<T solid>
INCLUDE "fixed_value" ON <b east> value=0
INCLUDE "insulated" ON <b sides>`);
  expect(outputs["<heat into fluid>"]).toBeCloseTo(1 / (1 / 4 + 0.5 + 1 / 2), 10);
});
