import { collectBytes } from "@arbalest/ascii";
import { elementType, mshFacts, readMsh, writeMsh } from "@arbalest/msh";
import { expect, test } from "vitest";
import { needGmsh, runGmsh } from "./gmsh.js";

/** A 2 × 1 × 0.5 block of prisms, with a periodic pair of curves and a surface in two groups. */
const BLOCK = `
Point(1) = {0, 0, 0, 0.4}; Point(2) = {2, 0, 0, 0.4}; Point(3) = {2, 1, 0, 0.4}; Point(4) = {0, 1, 0, 0.4};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {4, 3}; Line(4) = {1, 4};
Curve Loop(1) = {1, 2, -3, -4}; Plane Surface(1) = {1};
Periodic Curve{2} = {4} Translate{2, 0, 0};
Extrude {0, 0, 0.5} { Surface{1}; Layers{2}; Recombine; }
Physical Surface("the floor", 1) = {1}; Physical Surface(2) = {1}; Physical Volume("block", 3) = {1};
Physical Curve(4) = {2, 4}; Mesh 3;
`;

const FORMATS = [
  ["2.2", 0],
  ["2.2", 1],
  ["4.0", 0],
  ["4.1", 0],
  ["4.1", 1],
];
const NAMES = FORMATS.map(([version, binary]) => `v${version}-${binary}.msh`);
const SAVE_ALL = FORMATS.map(
  ([version, binary], k) => `Mesh.MshFileVersion = ${version}; Mesh.Binary = ${binary}; Save "${NAMES[k]}";`,
).join("\n");

/** What must not depend on the format: the cells, and how many elements of each type each group has. */
function summary(file) {
  const { measure, ...facts } = mshFacts(file);
  const groups = {};
  file.elements.group.forEach((group, k) => {
    const key = `${group} ${elementType(file.elements.type[k]).shape}`;
    groups[key] = (groups[key] ?? 0) + 1;
  });
  return { ...facts, measure: measure.toFixed(10), groups, names: file.physicalNames };
}

test.for([
  ["a plain mesh", ""],
  ["parametric nodes", "Mesh.SaveParametric = 1;"],
  ["partitions", "PartitionMesh 3;"],
  ["partitions with ghost cells", "Mesh.PartitionCreateGhostCells = 1; PartitionMesh 3;"],
])("every format that Gmsh writes gives the same mesh: %s", ([, commands], context) => {
  needGmsh(context);
  const files = runGmsh(`${BLOCK} Save "plain.msh"; ${commands}\n${SAVE_ALL}`, ["plain.msh", ...NAMES]);
  const expected = summary(readMsh(files["plain.msh"]));
  expect(expected).toMatchObject({ dimension: 3, measure: "1.0000000000" });
  expect(expected.groups["1 triangle"]).toBe(expected.cellCount / 2);
  expect(expected.groups["2 triangle"]).toBe(expected.cellCount / 2);
  for (const name of NAMES) expect(summary(readMsh(files[name], name)), name).toEqual(expected);
});

test("periodic links pair nodes that their map joins", (context) => {
  needGmsh(context);
  for (const [name, bytes] of Object.entries(runGmsh(BLOCK + SAVE_ALL, NAMES))) {
    const { periodic, nodeTags, coordinates } = readMsh(bytes, name);
    const { affine, nodeTagPairs } = periodic.find((link) => link.dimension === 1);
    const [x, masterX] = [0, 1].map((k) => coordinates[3 * nodeTags.indexOf(nodeTagPairs[k])]);
    expect([x, masterX, affine[3]], name).toEqual([2, 0, 2]);
  }
});

test("the table of types agrees with the elements that Gmsh makes, at every order", (context) => {
  needGmsh(context);
  const nodes = ["0 0 0", "1 0 0", "1 1 0", "0 1 0", "0 0 1", "1 0 1", "1 1 1", "0 1 1"];
  const shapes = {
    1: "1 2",
    2: "1 2 3",
    3: "1 2 3 4",
    4: "1 2 3 5",
    5: "1 2 3 4 5 6 7 8",
    6: "1 2 3 5 6 7",
    7: "1 2 3 4 5",
  };
  const rows = Object.entries(shapes).map(([type, corners]) => `${type} ${type} 2 1 ${type} ${corners}\n`);
  const linear = `$MeshFormat\n2.2 0 8\n$EndMeshFormat
$Nodes\n8\n${nodes.map((x, k) => `${k + 1} ${x}\n`).join("")}$EndNodes
$Elements\n7\n${rows.join("")}$EndElements\n`;
  const cases = [2, 3, 4, 5, 6].flatMap((order) =>
    [0, 1].map((sparse) => ({ order, sparse, name: `${order}-${sparse}.msh` })),
  );
  const script = cases.map(
    (c) => `Mesh.SecondOrderIncomplete = ${c.sparse}; SetOrder 1; SetOrder ${c.order}; Save "${c.name}";`,
  );
  const names = cases.map(({ name }) => name);
  const files = runGmsh(`Merge "linear.msh";\n${script.join("\n")}\n`, names, { "linear.msh": linear });
  for (const { name, order } of cases) {
    const types = Array.from(readMsh(files[name], name).elements.type, elementType);
    expect(types.map((type) => [type.linearType, type.order])).toEqual(
      [1, 2, 3, 4, 5, 6, 7].map((type) => [type, order]),
    );
  }
});

test.for(["2.2", "4.1"])("Gmsh reads back what we write in format %s", (version, context) => {
  needGmsh(context);
  const mesh = readMsh(runGmsh(`${BLOCK} Save "plain.msh";\n`, ["plain.msh"])["plain.msh"]);
  const ours = collectBytes((sink) => writeMsh(sink, { version, mesh }));
  expect(readMsh(ours).elements).toEqual(mesh.elements);
  expect(readMsh(ours).coordinates).toEqual(mesh.coordinates);
  const again = runGmsh('Merge "ours.msh"; Save "again.msh";\n', ["again.msh"], { "ours.msh": ours });
  expect(summary(readMsh(again["again.msh"]))).toEqual(summary(mesh));
});
