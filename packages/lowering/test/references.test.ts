import { describe, expect, test } from "vitest";
import { load } from "./harness.js";

describe("references to what is not yet due", () => {
  test("file order does not change a constant", async () => {
    const run = await load(`
      CONSTANT <a> "2*<b>"
      CONSTANT <b> "<c>+1"
      CONSTANT <c> 4`);
    expect(run.value("<a>")).toBe(10);
  });

  test("a later transient, unknown or derived is expanded by its initial expression", async () => {
    const run = await load(`
      CONSTANT <early> "<t>+10*<x>+100*<d>"
      NONE_TRANSIENT <t> "1" "<t>+1"
      NONE_UNKNOWN <x> "2"
      NONE_DERIVED <d> "<x>+<t>"`);
    expect(run.value("<early>")).toBe(321);
  });

  test("an update reads stored values, and expands conditions", async () => {
    const run = await load(`
      NONE_TRANSIENT <t> "1" "10*<d>+100*<late>"
      NONE_DERIVED <d> "2*<t>"
      NONE_CONDITION <late> "<t>" stopcondition`);
    run.lowered.find("<t>").field.values[0] = 5;
    run.evaluate(run.lowered.find("<t>").update);
    expect(run.value("<t>")).toBe(20 + 500);
  });

  test("initial passes go from r=0 upward", async () => {
    const run = await load(`
      NONE_TRANSIENT <t[r=1]> "<t>"
      NONE_TRANSIENT <t> "3" "<t[r=1]>+1"`);
    expect(run.lowered.variables.map(({ definition }) => definition.name)).toEqual(["<t>", "<t[r=1]>"]);
    expect(run.value("<t[r=1]>")).toBe(3);
  });

  test("an expansion ignores the variable's own region", async () => {
    const run = await load(`
      GRID "line(4)"
      CONSTANT <sum> "cellsum(<c>,<allcells>)"
      CELL_CONSTANT <c> "1" ON <domain>`);
    expect(run.value("<sum>")).toBe(6);
  });

  test("each use of a local draws its own random number", async () => {
    const run = await load(`
      GRID "line(50)"
      CELL_LOCAL <noise> "<random>"
      CELL_OUTPUT <difference> "<noise>-<noise>"`);
    expect(new Set(run.values("<difference>")).size).toBe(52);
  });
});

test("a constant per region is filled in the order of its list", async () => {
  const run = await load(`
    GRID "line(2)"
    FACE_REGION_LIST <boundaries> <east>
    FACE_REGION_CONSTANT <T> [2*K] 10 20 ON <allfaces>
    NONE_OUTPUT <sum> "facesum(<T>*(1+<facex[l=1]>),<allfaces>)"`);
  expect(run.value("<sum>")).toBe(20 + 80);
});

test("a whole-tensor unknown or equation keeps the components that the mesh has axes for", async () => {
  const run = await load(`
    GRID "rectangle(2,2)"
    CELL_UNKNOWN <u[l=:]> "vector(1,2,3)"
    CELL_EQUATION <e[l=:,:]> "0"
    NONE_UNKNOWN <a[l=:]> "0"
    CELL_DERIVED <v[l=:]> "<u[l=:]>+vector(0,0,7)"`);
  const count = (base) => run.lowered.variables.filter(({ definition }) => definition.baseName === base).length;
  expect(["<u>", "<e>", "<a>", "<v>"].map(count)).toEqual([2, 4, 3, 3]);
  expect([1, 2, 3].map((l) => run.value(`<v[l=${l}]>`))).toEqual([1, 2, 7]);
});

test("an expression that belongs to no variable is lowered on request", async () => {
  const { lowered } = await load(`GRID "line(2)"\nCELL_UNKNOWN <c> "1"`);
  expect((await lowered.expression("<c>*<nodex[l=:]>", "node")).rank).toBe(1);
  await expect(lowered.expression("<c>", "none")).rejects.toThrow(/<c> has a value at each cell/);
});

test("a local is lowered anew for a formula that reads what an earlier one expanded", async () => {
  const run = await load(`
    NONE_LOCAL <twice> "2*<x>"
    CONSTANT <early> "<twice>"
    NONE_UNKNOWN <x> "1"
    NONE_DERIVED <late> "<twice>"`);
  run.lowered.find("<x>").field.values[0] = 5;
  for (const name of ["<early>", "<late>"]) run.evaluate(run.lowered.find(name).update);
  expect([run.value("<early>"), run.value("<late>")]).toEqual([2, 10]);
});
