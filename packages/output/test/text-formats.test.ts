import { buildMesh } from "@arbalest/mesh";
import { collectBytes, writePvd, writeTecplot, writeVtk } from "@arbalest/output";
import { expect, test } from "vitest";
import { grid, MIXED_SOLIDS, pentagonalPrisms, sampled } from "./meshes.js";

const linesOf = (write, content) => new TextDecoder().decode(collectBytes((sink) => write(sink, content))).split("\n");

test("a Tecplot zone has coordinates, then cell-centred values, then connectivity", () => {
  const mesh = grid("line(1)");
  const fields = [{ name: "<f>", centring: "face", components: [sampled(mesh, "face", (x) => x + 1 / 3)] }];
  const lines = linesOf(writeTecplot, { mesh, fields, title: 'a "rod"', zone: "timestep = 2", digits: 3 });
  expect(lines.slice(0, 3)).toEqual([
    'TITLE = "a \\"rod\\""',
    'VARIABLES = "<cellx[l=1]>", "<cellx[l=2]>", "<cellx[l=3]>", "<f>"',
    'ZONE T = "timestep = 2", DATAPACKING = BLOCK, NODES = 2, ELEMENTS = 3, ' +
      "ZONETYPE = FELINESEG, VARLOCATION=([4]=CELLCENTERED)",
  ]);
  expect(lines.slice(3).join("|")).toBe("0|1|0|0|0|0|0|0.333|1.33|1 2|1 1|2 2|");
});

test("Tecplot takes every solid as a brick, and refuses polyhedra", () => {
  const mesh = buildMesh([{ name: "solids", msh: MIXED_SOLIDS }]);
  const bricks = linesOf(writeTecplot, { mesh }).slice(3 + 36, 3 + 40);
  expect(bricks).toEqual(["1 2 3 4 5 6 7 8", "5 6 7 8 9 9 9 9", "2 3 10 10 6 7 11 11", "6 11 7 12 12 12 12 12"]);
  expect(() => linesOf(writeTecplot, { mesh: buildMesh([pentagonalPrisms()]) })).toThrow("output/tecplot-polyhedra");
});

test("legacy VTK gives a polyhedron by its faces, and counts its entries", () => {
  const lines = linesOf(writeVtk, { mesh: buildMesh([pentagonalPrisms()]), only: "cell" });
  const start = lines.findIndex((line) => line.startsWith("CELLS"));
  const rows = lines.slice(start + 1, lines.indexOf("CELL_TYPES 14"));
  expect(lines[start]).toBe(`CELLS 14 ${rows.join(" ").split(" ").length}`);
  expect(rows[0]).toMatch(/^38 7 5 5 6 7 8 9 5 4 3 2 1 0 4 /);
  expect(lines.slice(start + 16, start + 21)).toEqual(["42", "42", "7", "7", "9"]);
});

test("a file name stays text in a .pvd index", () => {
  expect(linesOf(writePvd, [{ time: 0.5, file: 'a"<&.vtu' }])[3]).toBe(
    '<DataSet timestep="0.5" part="0" file="a&#34;&#60;&#38;.vtu"/>',
  );
});
