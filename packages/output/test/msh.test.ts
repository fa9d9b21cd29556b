import { buildMesh, neighbourCells } from "@arbalest/mesh";
import { readMsh } from "@arbalest/msh";
import { collectBytes, listSourceElements, writeFieldMsh } from "@arbalest/output";
import { expect, test } from "vitest";
import { grid, MIXED_SOLIDS, sampled } from "./meshes.js";

const written = (output) => readMsh(collectBytes((sink) => writeFieldMsh(sink, output)));
const lines = ({ elements }) => Array.from(elements.tag, (tag, k) => [tag, elements.type[k], elements.group[k]]);

test("cells come first, then boundary faces, domain faces and points", () => {
  const file = written({ mesh: grid("rectangle(2,1)"), groups: [] });
  expect([...file.elements.type]).toEqual([3, 3, ...Array(7).fill(1), ...Array(6).fill(15)]);
  expect([...file.elements.tag]).toEqual(Array.from({ length: 15 }, (_, k) => k + 1));
  const middle = file.elements.nodes.subarray(file.elements.nodeStart[8], file.elements.nodeStart[9]);
  expect(Array.from(middle, (node) => file.coordinates[3 * node])).toEqual([0.5, 0.5]);
});

test("an element is listed once for each group, and a boundary cell under no cell group", () => {
  const groups = [
    { name: "<all>", centring: "cell", members: Int32Array.of(2, 0, 1, 3) },
    { name: "<second>", centring: "cell", members: Int32Array.of(1) },
    { name: "<ends>", centring: "cell", members: Int32Array.of(2, 3) },
  ];
  const file = written({ mesh: grid("line(2)"), groups });
  expect(lines(file).join(" ")).toBe("1,1,1 2,1,1 2,1,2 3,15,0 4,15,0 5,15,0");
  expect(file.physicalNames.map(({ dimension }) => dimension)).toEqual([1, 1, 0]);
});

test("a block has rows only where the field has values, with 0 for a missing component", () => {
  const mesh = grid("line(2)");
  const x = sampled(mesh, "cell", (x) => x);
  const fields = [
    { name: "<u>", centring: "cell", components: [x, undefined, x], mask: Uint8Array.of(0, 1, 0, 0) },
    { name: "<t>", centring: "none", components: [Float64Array.of(0.1)] },
  ];
  const [u, t] = written({ mesh, fields, step: 7 }).data;
  expect(u).toMatchObject({ kind: "ElementData", step: 7, componentCount: 3, time: undefined });
  expect(u.readRows()).toMatchObject({ tag: Int32Array.of(2), values: Float64Array.of(0.75, 0, 0.75) });
  expect([t.kind, ...t.readRows().values]).toEqual(["Data", 0.1]);
});

test("nodes are shifted, then scaled", () => {
  const transform = { scale: [10, 0, 0, 3, 1, 0, 0, 0, 1], translate: [1, 0, 0] };
  expect([...written({ mesh: grid("line(1)"), transform }).coordinates]).toEqual([10, 3, 0, 20, 6, 0]);
});

test.each([
  [false, [0.25, 1.75]],
  [true, [0.5, 1.5]],
])("values at a cell's nodes follow its gradient (limited: %s)", (limited, expected) => {
  const mesh = grid("line(3,x1=3)");
  const phi = sampled(mesh, "cell", (x) => (x < 1 ? 0.5 : x < 2 ? 1 : 3.5));
  const neighbours = neighbourCells(mesh);
  const centralDifference = {
    ...neighbours,
    weight: Float64Array.from(neighbours.index, (_, k) => neighbours.offset[3 * k] / 2),
  };
  const reconstruction = { gradient: [centralDifference, neighbours, neighbours], limited };
  const rows = written({
    mesh,
    fields: [{ name: "<c>", centring: "cell", components: [phi], reconstruction }],
  }).data[0].readRows();
  expect([...rows.values.subarray(2, 4)]).toEqual(expected);
});

test("a mesh's own file keeps its numbers and groups, and gains the faces that it lacked", () => {
  const mesh = buildMesh([{ name: "solids", msh: MIXED_SOLIDS }]);
  const file = written({ mesh, listing: listSourceElements(mesh, mesh.parts[0], MIXED_SOLIDS) });
  expect(lines(file).slice(0, 5)).toEqual(lines(MIXED_SOLIDS));
  expect(file.nodeTags).toEqual(MIXED_SOLIDS.nodeTags.subarray(0, 12));
  expect([...file.elements.tag.subarray(5)]).toEqual(Array.from({ length: mesh.faceCount - 1 }, (_, k) => 25 + k));
  expect(file.physicalNames).toEqual(MIXED_SOLIDS.physicalNames);
});
