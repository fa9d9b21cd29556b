import { describe, expect, test } from "vitest";
import { load } from "./harness.js";

const declared = `GRID "rectangle(2,2)"
CONSTANT <k> [W/(m.K)] 2
CONSTANT <n> 3
CONSTANT <label> [furlongs] 1
CELL_UNKNOWN <T> [K] "300"
CELL_CONSTANT <u[l=:]> [m/s] "vector(1,0,0)"
CELL_LOCAL <speed> "norm(<u[l=:]>)"
`;
const findings = async (statements) => (await load(declared + statements)).lowered.checkUnits();

describe("units are inferred", () => {
  test.each([
    ["<T>-300+0*<k>", "K"],
    ["celldiv(<k>*facegrad(<T>))", "W/m^3"],
    ["celldivgrad[l=1](<T>) + cellgrad[l=2](<T>) + nodegrad[l=1](<T>)", "K/m"],
    ["cellsum(<T>*<cellvol>,<domain>)/facesum(<facearea>,<west>)", "K.m"],
    ["facesum(<facedivop>*faceave[advection](<T>,<speed>,celllimiter(<T>),<T>/<celldxmax>))", "K/m"],
    ["cellsum(<cellkernel[l=1]>*<celltoseparationicellrsquared>*0+<cellkernel[l=1]>,<cellkernelregion[l=1]>)", "1/m"],
    ["cellif(<T>,<speed>,0) + cellmax(<u[l=1]>,1e-9) + celllink(<speed>,<allcells>,<domain>)", "m/s"],
    ["sqrt(<speed>^2) + (<speed>^<n>)^(1/3) + pow(<speed>,2)/mag(<u[l=:]>)", "m/s"],
    ["det(sqr(<u[l=:]>))*tr(inv(sqr(<u[l=:]>)+1e-9*<speed>^2*identity()))", "(m/s)^4"],
    ["dot(cross(<u[l=:]>,<cellx[l=:]>),<facenorm[l=:]>)*sign(<T>)", "m^2/s"],
    ["diff(<speed>*<T>^3,<T>,2)", "K.m/s"],
    ["exp(<T>/nonemagnitude(<T>))*atan2(<speed>,<u[l=1]>)*cellvofd(0.5,1)", "m"],
  ])("%s is in %s", async (expression, units) => {
    expect(await findings(`CELL_LOCAL <o> [${units}] "${expression}"`)).toEqual([]);
    expect(await findings(`CELL_LOCAL <o> [${units}*mol] "${expression}"`)).toMatchObject([
      { code: "units/definition" },
    ]);
  });
});

test.each([
  ["<T>+<speed>", "units/mismatch", "<T> is in K, but <speed> is in m/s"],
  ["max(<T>,1,<cellx[l=1]>)", "units/mismatch", "the arguments of max disagree"],
  ["cellif(1,<T>,<k>)", "units/mismatch", "the arguments of cellif disagree"],
  ["cellmin(<T>,<speed>)", "units/mismatch", "the arguments of cellmin disagree"],
  ["1+exp(<T>)", "units/argument", "<T> is in K, but exp needs a pure number"],
  ["2^<T>", "units/argument", "an exponent needs"],
  ["faceave[advection](<T>,1,1,<T>)", "units/argument", "needs K/m"],
])("%s is found", async (expression, code, message) => {
  const found = await findings(`CELL_LOCAL <o> "${expression}"\nCELL_LOCAL <user> [m] "<o>*0"`);
  expect(found).toMatchObject([{ code, span: { line: 8 }, message: expect.stringContaining(message) }]);
});

test("units that cannot be read are labels, and agree with anything", async () => {
  expect(await findings(`CELL_LOCAL <o> [K] "<T>+<label>*<speed>"`)).toEqual([]);
});

test("with checkunits, findings and unreadable units are errors", async () => {
  const error = await load(`${declared}GENERAL_OPTIONS checkunits\nCELL_LOCAL <o> "<T>+<k>"`).catch((thrown) => thrown);
  expect(error.diagnostics.map(({ code }) => code)).toEqual(["units/unknown", "units/mismatch"]);
});

test("a transient with no units takes those of its update", async () => {
  const statements = `CONSTANT <dt> [s] 1
    NONE_TRANSIENT <t> "0" "<t[r=1]>+<dt>"
    NONE_TRANSIENT <t[r=1]> "<t>"
    CELL_LOCAL <o> [m] "<speed>*<t[r=1]>"
    CELL_LOCAL <wrong> [m] "<t[r=1]>"`;
  expect(await findings(statements)).toMatchObject([{ message: expect.stringContaining("<wrong>") }]);
});

test("a model that declares no units is not checked", async () => {
  const run = await load(`GRID "line(2)"\nCELL_CONSTANT <c> "sin(<cellx[l=1]>)"`);
  expect(run.lowered.checkUnits()).toEqual([]);
});

test("an unknown with no units is dimensionless under a derivative too", async () => {
  const flux = (diffusivity) => `CONSTANT <D> [${diffusivity}] 1
    CELL_UNKNOWN <c> "0"
    FACE_LOCAL <flux> "faceave(<c>)*<speed>-<D>*facegrad(<c>)"`;
  expect(await findings(flux("m^2/s"))).toEqual([]);
  expect(await findings(flux("m/s"))).toMatchObject([{ code: "units/mismatch" }]);
});
