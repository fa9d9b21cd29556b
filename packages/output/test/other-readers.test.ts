import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buildMesh } from "@arbalest/mesh";
import { collectBytes, writeFieldMsh, writeVtk, writeVtu } from "@arbalest/output";
import { afterAll, expect, test } from "vitest";
import { MIXED_SOLIDS, pentagonalPrisms, sampled } from "./meshes.js";

const cwd = mkdtempSync(join(tmpdir(), "arbalest-output-"));
afterAll(() => rmSync(cwd, { recursive: true }));

const PYTHON = "/usr/bin/python3";

function need(context, name, command, ...args) {
  context.skip(!process.env.CI && spawnSync(command, args).status !== 0, `${name} is not installed`);
}

function run(command, ...args) {
  const result = spawnSync(command, args, { cwd, encoding: "utf8" });
  expect(result.stderr).not.toMatch(/error/i);
  expect(result.status).toBe(0);
  return result.stdout;
}

function save(name, write, output) {
  writeFileSync(
    join(cwd, name),
    collectBytes((sink) => write(sink, output)),
  );
  return name;
}

function example(source) {
  const mesh = buildMesh([source]);
  const height = sampled(mesh, "cell", (_x, _y, z) => z);
  const fields = [
    { name: '<a "b" & c>', centring: "cell", components: [height] },
    { name: "<u>", centring: "cell", components: [undefined, height, undefined] },
    { name: "<n>", centring: "node", components: [sampled(mesh, "node", (x) => x)] },
    { name: "<t>", centring: "none", components: [Float64Array.of(2)] },
  ];
  return { mesh, fields };
}

test.for([
  ["2.2", { name: "solids", msh: MIXED_SOLIDS }],
  ["4.1", { name: "solids", msh: MIXED_SOLIDS }],
  ["2.2", pentagonalPrisms()],
])("Gmsh opens format %s and finds each field's range", ([version, source], context) => {
  need(context, "gmsh", "gmsh", "--version");
  const { mesh, fields } = example(source);
  const gradient = Array(3).fill(mesh.cellNodes);
  const smooth = { ...fields[0], name: "<smooth>", reconstruction: { gradient, limited: true } };
  save("fields.msh", writeFieldMsh, { mesh, fields: [...fields, smooth], version });
  const report = 'Printf("%g %g %g %g", PostProcessing.NbViews, View[0].Max, View[2].Max, View[3].Max) > "seen.txt";';
  writeFileSync(join(cwd, "look.geo"), `Merge "fields.msh";\n${report}\n`);
  run("gmsh", "look.geo", "-");
  const top = Number(Math.max(...fields[0].components[0]).toPrecision(6));
  const right = Math.max(...fields[2].components[0]);
  expect(readFileSync(join(cwd, "seen.txt"), "utf8").trim()).toBe(`4 ${top} ${right} ${top}`);
});

const DESCRIBE = `
import json, sys, meshio, numpy
def plain(value):
    if isinstance(value, dict): return {key: plain(entry) for key, entry in value.items()}
    if isinstance(value, (list, numpy.ndarray)): return [plain(entry) for entry in value]
    return float(value)
meshes = [meshio.read(name) for name in sys.argv[1:]]
print(json.dumps([dict(points=plain(m.points), cells=[[b.type, plain(b.data)] for b in m.cells],
    cellData=plain(m.cell_data), pointData=plain(m.point_data), fieldData=plain(m.field_data)) for m in meshes]))
`;

test("meshio reads our VTK and VTU, with cells, polyhedra and names intact", (context) => {
  need(context, "meshio", PYTHON, "-c", "import meshio");
  const solids = example({ name: "solids", msh: MIXED_SOLIDS });
  const hiddenCells = new Uint8Array(solids.mesh.cellCount).fill(1, 1, 2);
  const names = [
    save("solids.vtk", writeVtk, solids),
    save("solids.vtu", writeVtu, { ...solids, hiddenCells }),
    save("prisms.vtu", writeVtu, example(pentagonalPrisms())),
  ];
  const [vtk, vtu, prisms] = JSON.parse(run(PYTHON, "-c", DESCRIBE, ...names));
  const heights = [...solids.fields[0].components[0].subarray(0, 4)];

  // meshio turns VTK's wedge back into Gmsh's order.
  const cells = [
    ["hexahedron", [[0, 1, 2, 3, 4, 5, 6, 7]]],
    ["pyramid", [[4, 5, 6, 7, 8]]],
    ["wedge", [[1, 9, 2, 5, 10, 6]]],
    ["tetra", [[5, 10, 6, 11]]],
  ];
  expect(vtk.cells.slice(0, 4)).toEqual(cells);
  expect(vtk.cellData['<a_"b"_&_c>'].flat(2).slice(0, 4)).toEqual(heights);
  expect(vtk.cellData["<n>"].at(-1).flat()).toEqual(vtk.points.map(([x]) => x));
  expect(vtu.cells).toEqual(cells);
  expect(vtu.points.flat()).toEqual([...solids.mesh.nodeX]);
  expect(vtu.cellData['<a "b" & c>'].flat()).toEqual(heights);
  expect(vtu.cellData["<u>"][0]).toEqual([[0, heights[0], 0]]);
  expect(vtu.cellData.vtkGhostType.flat()).toEqual([0, 33, 0, 0]);
  expect(vtu.pointData["<n>"]).toEqual(vtu.points.map(([x]) => x));
  expect(vtu.fieldData["<t>"]).toEqual([2]);

  const [[type, [lower, upper]]] = prisms.cells;
  expect([type, lower.length, upper.length]).toEqual(["polyhedron10", 7, 7]);
  expect([lower[0], upper[0]]).toEqual([
    [5, 6, 7, 8, 9],
    [9, 8, 7, 6, 5],
  ]);
});
