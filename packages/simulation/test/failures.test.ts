import { spawnSync } from "node:child_process";
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { checkModel } from "@arbalest/simulation";
import { describe, expect, test } from "vitest";
import { counter, failure, modelOf, scratchFolder, solve, squareRoot } from "./helpers.js";

const conduction = `
  GRID "rectangle(4,3)"
  CELL_UNKNOWN <T> "1"
  CELL_EQUATION <heat> "celldiv(facegrad(<T>))+1"`;

describe("a failure explains itself", () => {
  test("unequal counts give the table, and the boundary with no condition", async () => {
    const { kind, text } = await failure(`${conduction}
      FACE_REGION <held> "compound(<boundaries>-<east>)"
      FACE_EQUATION <cold> "<T>" ON <held>`);
    expect(kind).toBe("input");
    expect(text).toContain("26 unknown values but 23 equations");
    expect(text).toMatch(/equation\s+11\s+<cold> on <held>/);
    expect(text).toContain("on <east> there is no condition for <T>");
    expect(text).not.toContain("<west>");
  });

  test("an unknown with no reference level is named", async () => {
    const { text } = await failure(
      `${conduction}\nFACE_EQUATION <walls> "facegrad(<T>)"\nGENERAL_OPTIONS newtstepmax=5`,
    );
    expect(text).toContain("only differences of <T> enter the equations");
  });

  test("an unused boundary value points to its boundary", async () => {
    const { text } = await failure(`GRID "line(3)"
      CELL_UNKNOWN <T> "1"
      CELL_EQUATION <source> "<T>-2"
      FACE_EQUATION <left> "<T>" ON <west>
      FACE_EQUATION <again> "2*<T>" ON <west>`);
    expect(text).toContain("no equation depends on <T> at boundary cell 5 at (1, 0, 0)");
    expect(text).toContain("boundary condition on <east>");
  });

  test("a NaN names the sub-expression, the place and the values", async () => {
    const { kind, text } = await failure(`GRID "line(4)"\nCELL_DERIVED <root> "1+sqrt(0.5-<cellx[l=1]>)" ON <domain>`);
    expect(kind).toBe("run");
    expect(text).toMatch(/<root> is not finite at cell 3 at \(0.625, 0, 0\).*sqrt.*-0.125/);
  });

  test.each([
    [
      `NONE_UNKNOWN <x> "0"\nNONE_DERIVED <r> "sqrt(<x>)"\nNONE_EQUATION <e> "<r>-1"`,
      "run/derivative-not-finite",
      "<r>",
    ],
    [`NONE_UNKNOWN <x> "-1" positive\nNONE_EQUATION <e> "<x>"`, "run/wrong-sign", "<x> is -1"],
    [`NONE_UNKNOWN <x> "1" positive\nNONE_EQUATION <e> "<x>+1"`, "run/stalled", "option positive"],
    [`${squareRoot}GENERAL_OPTIONS newtstepmax=2`, "run/not-converged", "<square>"],
    [`${squareRoot}SOLVER_OPTIONS linearsolver=none`, "run/no-linear-solver", "none"],
    [`${squareRoot}NONE_OUTPUT <bad> "log(1-<x>)"`, "run/not-finite", "<bad>"],
    [`${squareRoot}NONE_CONDITION <large> "<x>-1.2" errorcondition`, "run/error-condition", "<large>"],
    [`${counter}NONE_CONDITION <late> "<n>-2.5" errorcondition`, "run/error-condition", "after time step 3"],
    [`${squareRoot}SOLVER_OPTIONS linearsolver=petsc`, "run/unsupported-statement", "petsc"],
    [`GRID "line(2)"\nMESH_MOTION "vector(1,0,0)"`, "run/unsupported-statement", "MESH_MOTION"],
    [`MSH_FILE "none.geo"`, "mesh/missing-geometry", "none.geo"],
  ])("%s", async (input, code, words) => {
    const result = await failure(input);
    expect(result.code).toBe(code);
    expect(result.text).toContain(words);
  });

  test("a failed allocation gives the size of the problem", async () => {
    const greedy = { load: () => ({ extend: () => ({ restore: () => new Float64Array(2 ** 52) }) }) };
    const { code, text } = await failure(`${conduction}\nFACE_EQUATION <cold> "<T>"`, { features: [greedy] });
    expect(code).toBe("run/out-of-memory");
    expect(text).toContain("12 cells, 26 unknowns");
  });
});

test("a failed set-up leaves earlier results alone", async () => {
  const files = scratchFolder();
  await solve(squareRoot, { files });
  const before = readdirSync(join(files, "output"));
  await failure(`${squareRoot}NONE_DERIVED <bad> "log(-<x>)"`, { files });
  expect(readdirSync(join(files, "output"))).toEqual(before);
});

test("check reports units, counts and values in one pass", async () => {
  const { diagnostics, summary } = await checkModel(
    modelOf(`${conduction}\nCONSTANT <a> [m] 1\nCONSTANT <b> [s] "<a>"\nNONE_DERIVED <bad> "log(-<a>/<a>)"`),
  );
  expect(diagnostics.map(({ severity }) => severity)).toEqual(["warning", "error", "error"]);
  expect(diagnostics.slice(1).map(({ code }) => code)).toEqual(["run/count-mismatch", "run/not-finite"]);
  expect(summary).toMatchObject({ cells: 12, unknowns: [{ name: "<T>", region: "<allcells>", count: 26 }] });
});

const hasGmsh = !spawnSync("gmsh", ["--version"]).error || Boolean(process.env.CI);

test.skipIf(!hasGmsh)("a .geo file is meshed by Gmsh (skipped where gmsh is not installed)", async () => {
  const files = scratchFolder();
  const geometry = `Point(1)={0,0,0,0.5}; Point(2)={2,0,0,0.5}; Point(3)={0,3,0,0.5};
    Line(1)={1,2}; Line(2)={2,3}; Line(3)={3,1}; Curve Loop(1)={1,2,3}; Plane Surface(1)={1};
    Physical Surface("plate")={1};\n`;
  writeFileSync(join(files, "-a b;c.geo"), geometry);
  const { run } = await solve(`MSH_FILE "-a b;c.geo"\nNONE_OUTPUT <area> "cellsum(<cellvol>,<plate>)"`, { files });
  expect(run.value("area")).toBeCloseTo(3, 12);
  writeFileSync(join(files, "broken.geo"), "Line(1)={1,2;\n");
  expect((await failure(`MSH_FILE "broken.geo"`, { files })).code).toBe("mesh/gmsh-failed");
});
