import { describe, expect, test } from "vitest";
import { load } from "./harness.js";
import { polyhedra, quadrangles, tetrahedra, triangles } from "./meshes.js";

const linearFields = `
CELL_CONSTANT <s> "4+2*<x>-3*<y>+<z>" ON <allcells>
CELL_CONSTANT <a[l=:]> "vector(<x>+2*<y>,3*<z>-<y>,7*<x>+4*<z>)" ON <allcells>
CONSTANT <w[l=:]> "vector(1,2,-1)"
CONSTANT <K[l=:,:]> "tensor(3,1,0,0.5,2,1,0,1,4)"
FACE_CONSTANT <face s> "4+2*<fx>-3*<fy>+<fz>" ON <allfaces>`;

describe.each([
  ["triangles", triangles(5), 0],
  ["quadrangles", quadrangles(5), 0],
  ["tetrahedra", tetrahedra(3), 1],
])("on %s, linear fields are exact under", (_, source, solid) => {
  const loaded = load(linearFields, { source });
  const slope = `vector(2,-3,${solid})`;
  const flow = `vector(1,2,${-solid})`;

  test.each([
    `grad(<s>)-${slope}`,
    `grad[gauss](<s>)-${slope}`,
    `grad[gauss](<face s>)-${slope}`,
    `grad[leastsquares](<s>)-${slope}`,
    `grad(<a[l=:]>)-tensor(1,0,7,2,-1,0,0,${3 * solid},${4 * solid})`,
    `div(<a[l=:]>)-${4 * solid}`,
    `div(flux(<a[l=:]>))-${4 * solid}`,
    `div(<s>*<K[l=:,:]>)-dot(${slope},<K[l=:,:]>)`,
    `div(grad(<s>))`,
    `curl(<a[l=:]>)-vector(${-3 * solid},-7,-2)`,
    `curl[gauss](<a[l=:]>)-vector(${-3 * solid},-7,-2)`,
    "sqrgradgrad(<s>)",
    "laplacian(<a[l=:]>)",
    "laplacian[kernel](<s>)",
    `laplacian(<s>,<s>)-magsqr(${slope})`,
    `laplacian(<face s>,<s>)-magsqr(${slope})`,
    `laplacian(<s>*<K[l=:,:]>,<s>)-dot(${slope},dot(<K[l=:,:]>,${slope}))`,
    `div(flux(<w[l=:]>),<s>)-dot(${flow},${slope})`,
    `div[linearupwind](flux(<w[l=:]>),<s>)-dot(${flow},${slope})`,
    `reconstruct(flux(<w[l=:]>))-${flow}`,
    `surfaceintegrate(<facearea>*<face s>*<facenorm[l=:]>)-${slope}`,
    "surfacesum(<facearea>*<face s>)/surfacesum(<facearea>)-average(<face s>)",
    "sp(-2,<s>)+susp(2,<s>)",
  ])("%s", async (error) => {
    expect(await (await loaded).cellNorm(error)).toBeLessThan(1e-9);
  });

  test.each([
    "interpolate(<s>)-<face s>",
    `grad(<s>)-${slope}`,
    `sngrad(<s>)-dot(${slope},<facenorm[l=:]>)`,
    "sngrad(<s>)-sngrad[uncorrected](<s>)-sngradcorrection(<s>)",
    "sngrad[uncorrected](<s>)-facegrad[adjacentcells,dxunit](<s>)",
    "sngrad[kernel](<s>^3)-facegrad(<s>^3)",
  ])("%s at faces", async (error) => {
    expect(await (await loaded).faceNorm(error)).toBeLessThan(1e-9);
  });

  test("integrals, means and probes", async () => {
    const { value, probe } = await loaded;
    expect(await value("integral(<s>,<allcells>)")).toBeCloseTo(3.5 + solid / 2, 12);
    expect(await value("mean(<s>,<boundaries>)")).toBeCloseTo(3.5 + solid / 2, 12);
    expect(await probe("<s>^2", [0.3, 1, 0.5 * solid])).toBeCloseTo((1.6 + 0.5 * solid) ** 2, 10);
  });
});

test("divergences conserve: what leaves the cells crosses the boundary", async () => {
  const text = `CELL_CONSTANT <u> "sin(3*<x>+<y>)+<z>^2" ON <allcells>`;
  const { value } = await load(text, { source: polyhedra(4) });
  const leak = (cells, faces) => value(`integral(${cells},<domain>)-integral(${faces},<boundaries>)`);
  expect(await leak("laplacian(<u>)", "sngrad(<u>)")).toBeCloseTo(0, 11);
  expect(await leak("laplacian(2+<u>,<u>)", "(2+<u>)*sngrad(<u>)")).toBeCloseTo(0, 11);
  expect(await leak("div(flux(vector(<u>,1,<x>)),<u>)", "flux(vector(<u>,1,<x>))*<u>")).toBeCloseTo(0, 11);
});

test("heat flows from hot to cold beside a large jump in conductivity", async () => {
  const { solve, value } = await load(
    `CELL_CONSTANT <k> "cellif(<x>+0.3*<y>-0.6,1e6,1)" ON <allcells>
    CELL_UNKNOWN <T> "0"
    CELL_EQUATION <heat> "laplacian(<k>,<T>)" ON <domain>
    FACE_EQUATION <walls> "<T>-faceif(<fx>-0.1,1,0)" ON <boundaries>`,
    { source: triangles(12) },
  );
  solve();
  expect(await value("cellmax(max(-<T>,<T>-1),0,<domain>)")).toBeLessThan(0.02);
});

test.each(["<k>", "<k>*tensor(1,0,0,0,7,0,0,0,0)"])(
  "the harmonic mean of %s is exact across a change of material",
  async (k) => {
    const { cellNorm } = await load(`GRID "rectangle(6,2)"
    CELL_CONSTANT <k> "cellif(<x>-0.5,10,1)" ON <allcells>
    CELL_CONSTANT <T> "cellif(<x>-0.5,0.5+(<x>-0.5)/10,<x>)" ON <allcells>`);
    expect(await cellNorm(`laplacian[harmonic](${k},<T>)`)).toBeLessThan(1e-11);
    expect(await cellNorm(`laplacian(${k},<T>)`)).toBeGreaterThan(1);
  },
);

test.each([2, 4])("at accuracy %i, half a grid with a mirror gives the values of the whole", async (accuracy) => {
  const fields = `KERNEL_OPTIONS accuracy=${accuracy}
    CELL_CONSTANT <u[l=:]> "vector(sin(<x>)*exp(<y>),cos(2*<x>)+<y>^2,0)" ON <allcells>
    CELL_REGION <next to the mirror> "at(0.05,0.45,0)" ON <domain>`;
  const whole = await load(`GRID "rectangle(20,10,x0=-1)"\n${fields}`);
  const half = await load(`GRID "rectangle(10,10)"\nGLUE_FACES <west> reflect=1\n${fields}`);
  for (const expression of [
    "laplacian(<u[l=:]>)",
    "laplacian(<u[l=1]>)",
    "laplacian[reflect=1](2*<u[l=1]>)",
    "laplacian(identity()+sqr(<u[l=:]>),<u[l=:]>)",
    "grad(<u[l=:]>)",
    "grad[gauss](<u[l=:]>)",
    "div(sqr(<u[l=:]>))",
    "curl(curl(<u[l=:]>))",
    "div(2*flux(<u[l=:]>),<u[l=:]>)",
    "div[vanleer](flux(<u[l=:]>),<u[l=:]>)",
    "div[linearupwind](flux(<u[l=:]>),<u[l=:]>)",
  ]) {
    const [expected, found] = await Promise.all(
      [whole, half].map(({ cellNorm }) => cellNorm(expression, "<next to the mirror>")),
    );
    expect(found, expression).toBeCloseTo(expected, 7);
  }
});

test.each([2, 4])("at accuracy %i, holes are never read", async (accuracy) => {
  const inHole = (mesh, cell) => Math.hypot(mesh.cellX[3 * cell] - 0.5, mesh.cellX[3 * cell + 1] - 0.5) < 0.15;
  const settings = (mesh) => ({ holes: () => new Uint8Array(mesh.cellCount).map((_, cell) => +inHole(mesh, cell)) });
  const { cellNorm, probe } = await load(
    `KERNEL_OPTIONS accuracy=${accuracy}
    CELL_LOCAL <r> "sqrt((<x>-0.5)^2+(<y>-0.5)^2)"
    CELL_CONSTANT <s> "cellif(<r>-0.15,<x>+2*<y>,1e9)" ON <allcells>`,
    { source: triangles(14), settings },
  );
  expect(await cellNorm("cellif(<r>-0.22,laplacian(<s>)+div(flux(vector(2,-1,0)),<s>),0)")).toBeLessThan(1e-8);
  expect(await probe("<s>", [0.7, 0.5, 0])).toBeCloseTo(1.7, 10);
});

test.each([2, 4])("at accuracy %i, a periodic seam is invisible", async (accuracy) => {
  const { cellNorm, value } = await load(`GRID "rectangle(16,1)"
    GLUE_FACES <west> <east>
    GLUE_FACES <south> <north>
    KERNEL_OPTIONS accuracy=${accuracy}
    CELL_CONSTANT <u> "sin(2*<pi>*<x>+1)" ON <allcells>`);
  // A sine is an eigenfunction of the central differences, with these eigenvalues.
  const cosine = Math.cos(Math.PI / 8);
  const eigenvalue = 256 * (accuracy === 2 ? 2 * cosine - 2 : (32 * cosine - 2 * Math.cos(Math.PI / 4) - 30) / 12);
  expect(await cellNorm(`laplacian(<u>)-(${eigenvalue})*<u>`)).toBeLessThan(1e-10);
  expect(await value("cellsum(<cellvol>*div[vanleer](flux(vector(1,0,0)),<u>),<domain>)")).toBeCloseTo(0, 13);
});

test("on a bent sheet, the Laplacian is that along the sheet", async () => {
  const source = triangles(16);
  const { coordinates } = source.polyhedra;
  for (let k = 0; k < coordinates.length; k += 3) {
    coordinates.set([Math.sin(coordinates[k]), coordinates[k + 1], Math.cos(coordinates[k])], k);
  }
  const { solve, cellNorm } = await load(
    `CELL_LOCAL <exact> "exp(atan(<x>/<z>))*sin(<y>)"
    CELL_UNKNOWN <u> "0"
    CELL_EQUATION <inside> "laplacian(<u>)" ON <domain>
    CELL_EQUATION <edge> "<u>-<exact>" ON <boundarycells>`,
    { source },
  );
  solve();
  expect(await cellNorm("<u>-<exact>")).toBeLessThan(1e-3);
});

describe("a probe", () => {
  const loaded = load(`GRID "rectangle(8,1)"\nCELL_CONSTANT <inside> "<x>^2" ON <domain>`);

  test("reads a variable only where it exists, even on a mesh one cell thick", async () => {
    expect(await (await loaded).probe("<inside>", [1, 0.2, 0])).toBeCloseTo(1, 10);
  });

  test("can take the nearest cell", async () => {
    expect(await (await loaded).probe("<x>", [0.3, 0.2, 0], { nearest: true })).toBeCloseTo(2.5 / 8, 14);
  });

  test("is refused outside the mesh", async () => {
    await expect((await loaded).probe("<x>", [1.5, 0.5, 0])).rejects.toThrow(
      /\(1.5, 0.5, 0\) is outside.*to \(1, 1, 0\)/s,
    );
  });
});

test.each([
  ["div(<x>)", /cannot be a scalar/],
  ["div[upwind](vector(<x>,0,0))", /has no flux/],
  ["div(vector(1,0,0),<x>)", /flux\(<u\[l=:\]>\)/],
  ["div(<x>,<x>)", /must be face centred/],
  ["div[upwind,minmod](<facenorm[l=1]>,<x>)", /both upwind and minmod/],
  ["div[blended=2](<facenorm[l=1]>,<x>)", /from 0 to 1/],
  ["div[gamma](<facenorm[l=1]>,<x>)", /gamma must be a number/],
  ["div[quick](<facenorm[l=1]>,<x>)", /no option quick/],
  ["laplacian(vector(1,2,3),<x>)", /diffusivity of laplacian cannot be a vector/],
  ["laplacian[harmonic](<fx>,<x>)", /given on faces/],
  ["curl(<x>)", /curl takes a vector/],
  ["integral(1,<allnodes>)", /holds nodes/],
  ["mean(<x>,<boundarycells>)", /no volume/],
])("%s is refused", async (expression, message) => {
  const { cellNorm } = await load(`GRID "rectangle(3,3)"`);
  await expect(cellNorm(expression)).rejects.toThrow(message);
});

test("units pass through the operators", async () => {
  const declarations = `GRID "rectangle(3,3)"
    CELL_CONSTANT <T> [K] "1" ON <allcells>
    CONSTANT <k> [W/m/K] 2
    CONSTANT <u[l=:]> [m/s] "vector(1,0,0)"`;
  const problems = async (statement) => (await load(`${declarations}\n${statement}`)).lowered.checkUnits();
  for (const [centring, units, expression] of [
    ["CELL", "W/m^3", "laplacian(<k>,<T>)"],
    ["CELL", "K/s", "div(flux(<u[l=:]>),<T>)"],
    ["CELL", "K^2/m^4", "sqrgradgrad(<T>)"],
    ["CELL", "K/m", "surfaceintegrate(<facearea>*<T>)"],
    ["NONE", "W/m", "integral(<k>*sngrad(<T>),<east>)"],
    ["NONE", "K.m^2", "integral(<T>,<domain>)"],
  ]) {
    expect(await problems(`${centring}_OUTPUT <q> [${units}] "${expression}"`), expression).toEqual([]);
    expect(await problems(`${centring}_OUTPUT <q> [${units}/s] "${expression}"`), expression).toHaveLength(1);
  }
});
