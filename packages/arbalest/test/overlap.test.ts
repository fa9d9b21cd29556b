import { Simulation } from "arbalest";
import { expect, test } from "vitest";

async function outputsOf(text, options?) {
  const simulation = await Simulation.fromText(text, options);
  try {
    return (await simulation.run()).outputs;
  } finally {
    simulation.close();
  }
}

/** Poisson's equation for u = sin(2x + 0.3) exp(y) cos(z), with the value or the flux given on each wall. */
function poisson(grids, accuracy, dimension, condition = "<u>-<wall value>") {
  const exact = (at) => `sin(2*<${at}x[l=1]>+0.3)*exp(<${at}x[l=2]>)*cos(<${at}x[l=3]>)`;
  return `${grids}
KERNEL_OPTIONS accuracy=${accuracy}
GENERAL_OPTIONS newtrestol=1e-11
CELL_LOCAL <exact> "${exact("cell")}"
FACE_LOCAL <wall value> "${exact("face")}"
CELL_UNKNOWN <u> "0"
CELL_EQUATION <poisson> "laplacian(<u>)+${dimension + 1}*<exact>" ON <active cells>
FACE_EQUATION <walls> "${condition}" ON <physical boundaries>
NONE_OUTPUT <error> "cellmax(abs(<u>-<exact>),0,<active cells>)"`;
}

const bodyInTank = (n) => `
GRID "rectangle(${4 * n},${4 * n},x0=-1,y0=-1,name=tank)"
GRID "annulus(${n},${6 * n},r0=0.2,r1=0.62,x=0.07,name=body)"
OVERLAP <tank> <body> INTERPOLATE <body outer>`;

const cubeInBox = (n) => `
GRID "box(${2 * n},${2 * n},${2 * n},name=box)"
GRID "box(${n},${n},${n},x0=-0.27,x1=0.27,y0=-0.27,y1=0.27,z0=0.24,z1=0.77,name=cube)" &
  inputscale[l=1,1]=0.96,inputscale[l=1,2]=-0.28,inputscale[l=2,1]=0.28,inputscale[l=2,2]=0.96, &
  inputtranslate[l=1]=0.5,inputtranslate[l=2]=0.5
OVERLAP <box> <cube> INTERPOLATE <cube west> <cube east> <cube south> <cube north> <cube bottom> <cube top>`;

async function ordersOf(caseOf, coarse, fine, exact = {}) {
  const [a, b] = [await outputsOf(caseOf(coarse)), await outputsOf(caseOf(fine))];
  const order = (name) => Math.log(Math.abs((a[name] - (exact[name] ?? 0)) / (b[name] - (exact[name] ?? 0))));
  return Object.fromEntries(Object.keys(a).map((name) => [name, order(name) / Math.log(fine / coarse)]));
}

test.each([2, 4])("a body in a tank converges at order %d", async (accuracy) => {
  const orders = await ordersOf((n) => poisson(bodyInTank(n), accuracy, 2), 10, 20);
  expect(orders["<error>"]).toBeGreaterThan(accuracy - 0.3);
});

test.each([2, 4])("a turned cube in a box converges at order %d", { timeout: 120_000 }, async (accuracy) => {
  const orders = await ordersOf((n) => poisson(cubeInBox(n), accuracy, 3), 6, 10);
  expect(orders["<error>"]).toBeGreaterThan(accuracy - 0.3);
});

test("integrals count the overlap once", async () => {
  const moment = (n) => `${bodyInTank(n)}\nNONE_OUTPUT <moment> "integral((<cellx[l=1]>-0.07)^4,<active cells>)"`;
  const exact = { "<moment>": (2 * (0.93 ** 5 + 1.07 ** 5)) / 5 - (Math.PI * 0.2 ** 6) / 8 };
  expect((await ordersOf(moment, 10, 20, exact))["<moment>"]).toBeGreaterThan(1.7);
});

test("every component of a vector is interpolated, and the regions divide the cells", async () => {
  const outputs = await outputsOf(`${bodyInTank(8)}
CELL_LOCAL <exact[l=:]> "vector(<cellx[l=1]>+2*<cellx[l=2]>,3-<cellx[l=1]>,0)"
CELL_UNKNOWN <u[l=:]> "0"
CELL_EQUATION <smooth[l=:]> "laplacian(<u[l=:]>)" ON <active cells>
FACE_EQUATION <walls[l=:]> "<u[l=:]>-<exact[l=:]>" ON <physical boundaries>
CELL_REGION <used> "compound(<active cells>+<fringe cells>)"
NONE_OUTPUT <error> "cellmax(norm(<u[l=:]>-<exact[l=:]>),0,<used>)"
NONE_OUTPUT <count> "cellsum(1,<used>)+cellsum(1,<hole cells>)+facesum(1,<physical boundaries>)-cellsum(1,<allcells>)"
PROBE <under the body> "<u[l=1]>" AT 0.3 0.1 0`);
  expect(outputs).toEqual({
    "<error>": expect.closeTo(0, 7),
    "<count>": 0,
    "<under the body>": expect.closeTo(0.5, 7),
  });
});

test("too little overlap is located", async () => {
  const text = poisson(bodyInTank(8).replace("x=0.07", "x=0.5"), 2, 2);
  await expect(outputsOf(text)).rejects.toThrow(/too little overlap at \(1\.11.*<body>.*no other grid/);
});

test("at accuracy 4, cubics are integrated exactly over the domain and along a wall that two grids follow", async () => {
  const outputs = await outputsOf(`${bodyInTank(8).replace(/OVERLAP.*/, "")}
GRID "rectangle(15,8,x0=-0.33,x1=0.41,y0=-1,y1=-0.66,name=patch)"
OVERLAP <tank> <patch> <body> INTERPOLATE <body outer> <patch west> <patch east> <patch north>
KERNEL_OPTIONS accuracy=4
FACE_REGION <floor> "compound(<tank south>+<patch south>)"
NONE_OUTPUT <inside> "integral((<cellx[l=1]>-0.07)^3+<cellx[l=2]>^2,<active cells>)"
NONE_OUTPUT <along> "integral((<facex[l=1]>+1)^3,<floor>)"`);
  const inside = (0.93 ** 4 - 1.07 ** 4) / 2 + 4 / 3 - (Math.PI * 0.2 ** 4) / 4;
  expect(outputs).toEqual({ "<inside>": expect.closeTo(inside, 8), "<along>": expect.closeTo(4, 8) });
});

const movingBody = (n, timeOptions) => `${bodyInTank(n).replace("x=0.07", "x=-0.25")}
MESH_MOTION "vector(0.5*<time>,0.1*sin(3*<time>),0)" ON <body>
TIME_OPTIONS ${timeOptions},end=1
CELL_LOCAL <exact> "sin(2*<cellx[l=1]>+0.3)*cos(<cellx[l=2]>)*exp(-0.5*<time>)"
CELL_UNKNOWN <u> "<exact>"
CELL_EQUATION <heat> "ddt(<u>)-laplacian(0.1,<u>)" ON <active cells>
FACE_EQUATION <walls> "<u>-<exact>" ON <physical boundaries>
NONE_OUTPUT <error> "cellmax(abs(<u>-<exact>),0,<active cells>)"
NONE_OUTPUT <area> "integral(1,<active cells>)"`;

test("Crank-Nicolson keeps its order as a body uncovers cells", async () => {
  const caseOf = (n) => movingBody(n, `scheme=cranknicolson,dt=${0.5 / n}`);
  const orders = await ordersOf(caseOf, 6, 10, { "<area>": 4 - 0.04 * Math.PI });
  expect(Math.min(orders["<error>"], orders["<area>"])).toBeGreaterThan(1.7);
});

test("a step in which a body moves too far is made again, shorter", async () => {
  const reasons = [];
  const onEvent = (event) => event.type === "retry" && reasons.push(event.reason);
  const outputs = await outputsOf(movingBody(6, "scheme=bdf2,dt=0.5"), { onEvent });
  expect(reasons[0]).toContain("came out of a hole");
  expect(outputs["<area>"]).toBeCloseTo(4 - 0.72 * Math.sin(Math.PI / 18), 9);
  expect(outputs["<error>"]).toBeLessThan(0.02);
});

test("the flow template gives a vortex round a turning body at second order, and its torque", async () => {
  const vortex = (n) =>
    outputsOf(`GRID "rectangle(${24 * n},${24 * n},x0=-1,y0=-1,name=tank)"
GRID "annulus(${7 * n},${40 * n},r0=0.25,r1=0.65,name=body)"
OVERLAP <tank> <body> INTERPOLATE <body outer>
CELL_LOCAL <exact[l=:]> "0.25*vector(-<cellx[l=2]>,<cellx[l=1]>,0)/magsqr(<cellx[l=:]>)"
INCLUDE_TEMPLATE "physics/flow" viscosity=0.1 cells="<active cells>"
INCLUDE "wall" ON <physical boundaries> velocity=<exact[l=:]>
OUTPUT <error> "cellmax(norm(<u[l=:]>-<exact[l=:]>),0,<active cells>)"
OUTPUT <torque> "integral(component(cross(<facex[l=:]>,<fluid force[l=:]>),3),<body inner>)"`);
  const [coarse, fine] = [await vortex(1), await vortex(2)];
  const torqueError = (outputs) => outputs["<torque>"] + 4 * Math.PI * 0.1 * 0.25;
  expect(Math.log2(coarse["<error>"] / fine["<error>"])).toBeGreaterThan(1.75);
  expect(Math.log2(torqueError(coarse) / torqueError(fine))).toBeGreaterThan(1.75);
});

test("a body's grid that is listed below the background draws a warning", async () => {
  const codes = [];
  const text = `GRID "rectangle(12,12,x0=-1,y0=-1,name=tank)"
GRID "annulus(5,24,r0=0.1,r1=0.5,name=body)"
OVERLAP <body> <tank> INTERPOLATE <body outer>
NONE_OUTPUT <area> "integral(1,<active cells>)"`;
  await outputsOf(text, { onEvent: (event) => event.type === "warning" && codes.push(event.diagnostic.code) });
  expect(codes).toEqual(["overlap/buried-grid"]);
});
