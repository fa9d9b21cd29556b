import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { starterNames } from "../src/commands/starters.js";
import { workspace } from "./command.js";

test.each(starterNames)("init writes a %s case that checks clean and solves, and never overwrites", (starter) => {
  const { run, json } = workspace();
  expect(run("init", "--starter", starter).status).toBe(0);
  expect(json("check")).toMatchObject({ status: "valid", diagnostics: [] });
  expect(json().status).toBe("finished");
  expect(run("init").status).toBe(1);
});

test("check reports every error in one pass, and writes nothing", () => {
  const { run, path } = workspace({
    "case.arb": `GRID "rectangle(3,3)"
CELL_UNKNOWN <temperature> "1"
CELL_EQUATION <heat> "celldiv(facegrad(<temprature>))" ON <domain>
FACE_EQUATION <wall> "<temperature>" ON <wset>
NONE_OUTPUT <sample> "<temperature>"`,
  });
  const { status, stderr } = run("check");
  expect(status).toBe(1);
  for (const text of ["case.arb:3", "did you mean <temperature>", "case.arb:4", "did you mean <west>", "case.arb:5"]) {
    expect(stderr).toContain(text);
  }
  expect(existsSync(path("output"))).toBe(false);
});

test("check names a boundary that has no condition", () => {
  const { stderr, stdout } = workspace({
    "case.arb": `GRID "line(4)"
CELL_UNKNOWN <T> "1"
CELL_EQUATION <heat> "celldiv(facegrad(<T>))" ON <domain>
FACE_EQUATION <wall> "<T>" ON <west>`,
  }).run("check");
  expect(stderr).toContain("<east>");
  expect(stdout).toMatch(/equation +<heat> +on <domain> +4/);
});

const secondOrderTriangle = `$MeshFormat
2.2 0 8
$EndMeshFormat
$PhysicalNames
1
2 1 "thin plate"
$EndPhysicalNames
$Nodes
6
1 0 0 0
2 2 0 0
3 0 3 0
4 1 0 0
5 1 1.5 0
6 0 1.5 0
$EndNodes
$Elements
1
1 9 2 1 1 1 2 3 4 5 6
$EndElements
`;

test("mesh gives the facts of a file or a grid", () => {
  const { json, run } = workspace({ "plate.msh": secondOrderTriangle });
  expect(json("mesh", "plate.msh")).toMatchObject({ nodeCount: 6, dimension: 2, cellCount: 1, measure: 3 });
  expect(run("mesh", "plate.msh").stdout).toMatch(/<thin plate> +1 cell +area 3/);
  expect(json("mesh", "box(2,3,4,z1=5)")).toMatchObject({ cellCount: 24, measure: expect.closeTo(5, 12) });
  expect(run("mesh", "absent.msh")).toMatchObject({ status: 1, stderr: expect.stringContaining("absent.msh") });
});

const rod = (mesh) => `${mesh}
CELL_UNKNOWN <T> "0"
CELL_EQUATION <heat> "laplacian(<T>)+1" ON <domain>
FACE_EQUATION <cold> "<T>" ON <boundaries>
NONE_OUTPUT <mean> "mean(<T>,<domain>)"
`;

test("converge fits the order to an exact solution, and otherwise estimates the limit", () => {
  const plain = rod('GRID "line(8)"');
  const { json, run } = workspace({ "plain.arb": plain, "exact.arb": `${plain}EXACT <T> "exp(<cellx[l=1]>)"` });
  expect(json("converge", "plain.arb").estimates["<mean>"]).toMatchObject({ limit: expect.closeTo(1 / 12, 5) });
  expect(run("converge", "exact.arb").stdout).toMatch(/<T error> +ratio[\s\S]*order +(1\.9|2\.0)/);
  expect(run("converge", "plain.arb", "--refine", "time")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("time steps"),
  });
});

test("converge splits the elements of a Gmsh file", ({ skip }) => {
  skip(!process.env.CI && spawnSync("gmsh", ["--version"]).status !== 0, "gmsh is not installed");
  const { json } = workspace({ "plate.msh": secondOrderTriangle, "case.arb": rod('MSH_FILE "plate.msh"') });
  expect(json("converge").levels.map(({ cells }) => cells)).toEqual([1, 4, 16]);
});

test("view writes a page and a picture, and serves on the loopback address until Ctrl-C", async () => {
  const { run, read, start } = workspace({ "case.arb": rod('GRID "rectangle(4,4)"') });
  expect(run("view")).toMatchObject({ status: 1, stderr: expect.stringContaining("output") });
  run();
  expect([run("view").status, run("view", "--field", "T", "--smooth").status]).toEqual([0, 0]);
  expect(read("output/view.html")).toMatch(/^<!doctype html>/i);
  expect(read("output/view.png").slice(1, 4)).toBe("PNG");
  const server = start("view", "--follow");
  await server.shows("http://127.0.0.1:");
  expect((await fetch(/http:\S+/.exec(server.screen())[0])).status).toBe(200);
  server.child.kill("SIGINT");
  expect(await server.exited).toBe(0);
});
