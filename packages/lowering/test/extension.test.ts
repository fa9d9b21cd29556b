import { Dimension, mapTensor, scalar } from "@arbalest/expression";
import { unitPower } from "@arbalest/lowering";
import { expect, test } from "vitest";
import { load } from "./harness.js";

const grid = `GRID "line(2,x1=2)"\nCELL_CONSTANT <c> [K] "1" \nCELL_CONSTANT <x> "<cellx[l=1]>"\n`;

const extension = {
  names: { "<gravity>": { centring: "none", units: Dimension.length, value: ({ algebra }) => algebra.number(10) } },
  operators: {
    // The square of a value whose cell parts are taken from the down cell.
    downsquare: {
      parameters: ["expression"],
      options: ["plain"],
      centring: "face",
      lower(call) {
        const value = call.tensor("expression", "face", { toFace: (term) => call.terms.down(term) });
        return mapTensor(value, (term) => call.algebra.multiply(term, term));
      },
      units: (call) => unitPower(call.of("expression"), 2),
    },
    stored: {
      parameters: ["expression"],
      centring: "cell",
      lower: (call) =>
        call.map("cell", (term) => call.site.store("<kept>", term, call.environment.region("<allcells>"))),
    },
    centrings: {
      parameters: ["expression"],
      centring: "none",
      lower(call) {
        const codes = [...call.centringsOf("expression")].map((each) => ({ cell: 1, face: 10, node: 100 })[each]);
        return scalar(call.algebra.number(codes.reduce((sum, code) => sum + code, 0)));
      },
    },
  },
  finish: (term, { variable, terms }) => (variable.type === "equation" ? terms.algebra.negate(term) : term),
};
const run = (statements) => load(grid + statements, { extensions: [extension] });

test("an operator chooses how cell values reach its faces, but not inside other operators", async () => {
  const { value } = await run(`FACE_OUTPUT <o> "downsquare(exp(0)*<x>+faceave(<x>))" ON <east>`);
  expect(value("<o>")).toBeCloseTo(3.5 ** 2, 12);
});

test("a built-in name gives way to the user's", async () => {
  expect((await run(`CONSTANT <o> "<gravity>"`)).value("<o>")).toBe(10);
  expect((await run(`CONSTANT <gravity> 9\nCONSTANT <o> "<gravity>"`)).value("<o>")).toBe(9);
});

test("a stored helper is shared by later equations, whose finished terms are rewritten", async () => {
  const { lowered, values } = await run(`CELL_DERIVED <d> "stored(2*<x>)"\nCELL_EQUATION <e> "stored(2*<x>)+1"`);
  expect(["<d>", "<e>"].map((name) => lowered.find(name).update.helpers.length)).toEqual([1, 0]);
  expect(values("<e>")).toEqual([-2, -4]);
});

test.each([
  ["sin(<x>)*<gravity>", 1],
  ["<x>*<facenorm[l=1]>", 11],
  ["faceave(<x>)+cellsum(<x>,<domain>)", 10],
  ["nodemax(<x>,0)+facesum(<x>,<celljfaces>)", 101],
])("the centrings of %s are found from its text", async (expression, code) => {
  expect((await run(`CELL_OUTPUT <o> "centrings(${expression})"`)).value("<o>")).toBe(code);
});

test("an extension's options and units are checked", async () => {
  await expect(run(`FACE_OUTPUT <o> "downsquare[plaim](<x>)"`)).rejects.toThrow(/did you mean plain/);
  const { lowered } = await run(`FACE_OUTPUT <o> [K.m] "downsquare(<c>)*<gravity>"`);
  expect(lowered.checkUnits()[0].message).toContain("comes to m.K^2");
});
