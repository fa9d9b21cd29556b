import { cutSources, findContacts, transferStencil } from "@arbalest/interface";
import { buildMesh, gridSource, isBoundaryFace } from "@arbalest/mesh";
import { expect, test } from "vitest";

const facesOf = (mesh, name) => mesh.groups.find((group) => group.name === name).members;

function joined(first, second, [from, to], matrix = [1, 0, 0, 0, 1, 0, 0, 0, 1]) {
  const transform = { matrix, shift: [0, 0, 0] };
  const mesh = buildMesh([gridSource(first), { ...gridSource(second), transform }]);
  const sides = [facesOf(mesh, from), facesOf(mesh, to)];
  return { mesh, sides, contacts: findContacts(mesh, ...sides) };
}

function bring({ mesh, contacts }, kind, field) {
  const { rowStart, index, weight } = transferStencil(mesh, contacts, { kind });
  return (face) => {
    let sum = 0;
    for (let k = rowStart[face]; k < rowStart[face + 1]; k++) sum += weight[k] * field(index[k]);
    return sum;
  };
}

const plates = ["box(3,5,1,name=a)", "box(7,2,1,z0=1,z1=2,name=b)", ["<a top>", "<b bottom>"]];
const strips = ["rectangle(5,1,name=a)", "rectangle(8,1,y0=1,y1=2,name=b)", ["<a north>", "<b south>"]];
const rings = ["annulus(1,17,name=a)", "annulus(1,29,r0=1,r1=2,name=b)", ["<a outer>", "<b inner>"]];
const turnedLid = [
  "box(6,5,1,x0=-1,y0=-1,name=a)",
  "box(3,4,1,x0=-0.5,x1=0.5,y0=-0.5,y1=0.5,z0=1,z1=2,name=b)",
  ["<a top>", "<b bottom>"],
  [0.8, -0.6, 0, 0.6, 0.8, 0, 0, 0, 1],
];

test.each([[plates], [strips]])("a linear field crosses a flat interface exactly, case %#", (meshes) => {
  const joint = joined(...meshes);
  const linear = (face) => 1 + 2 * joint.mesh.faceX[3 * face] - 3 * joint.mesh.faceX[3 * face + 1];
  for (const kind of ["value", "flux"]) {
    const brought = bring(joint, kind, linear);
    for (const face of joint.sides.flatMap((side) => [...side])) expect(brought(face)).toBeCloseTo(linear(face), 13);
  }
});

test.each([[plates], [rings], [turnedLid]])("any flux is conserved, case %#", (meshes) => {
  const joint = joined(...meshes);
  const rough = (face) => Math.sin(face * face);
  const total = (faces, field) => faces.reduce((sum, face) => sum + joint.mesh.faceArea[face] * field(face), 0);
  const [receivers, givers] = joint.sides;
  expect(total(receivers, bring(joint, "flux", rough))).toBeCloseTo(total(givers, rough), 14);
});

test("the contacts of a turned lid add up to its area", () => {
  expect(joined(...turnedLid).contacts.reduce((sum, { area }) => sum + area, 0)).toBeCloseTo(1, 13);
});

function asPolyhedra(source) {
  const mesh = buildMesh([source]);
  const { faceNodes, faceDown, faceUp, domainCellCount } = mesh;
  const neighbour = faceUp.map((cell) => (cell < domainCellCount ? cell : -1));
  const polyhedra = { dimension: mesh.dimension, coordinates: mesh.nodeX, faceNodes, owner: faceDown, neighbour };
  return { name: "polyhedra", polyhedra: { ...polyhedra, groups: [...mesh.groups] } };
}

test.each([
  ["a line", gridSource("line(4)"), 1],
  ["a rectangle", gridSource("rectangle(4,3)"), 4],
  ["a box", gridSource("box(4,3,2)"), 12],
  ["polyhedra", asPolyhedra(gridSource("box(4,3,2)")), 12],
])("%s is cut in two", (_, source, addedNodes) => {
  const whole = buildMesh([source]);
  const isCut = Uint8Array.from(whole.faceArea, (_area, face) => Math.abs(whole.faceX[3 * face] - 0.5) < 1e-9);
  const cut = buildMesh(cutSources(whole, [source], isCut));
  const lips = [...cut.faceArea.keys()].filter((face) => Math.abs(cut.faceX[3 * face] - 0.5) < 1e-9);
  expect(cut.nodeCount).toBe(whole.nodeCount + addedNodes);
  expect(lips.length).toBe(2 * isCut.reduce((a, b) => a + b));
  expect(lips.every((face) => isBoundaryFace(cut, face))).toBe(true);
  expect(cut.groups.map(({ members }) => members.length)).toEqual(whole.groups.map(({ members }) => members.length));
  for (let cell = 0; cell < whole.domainCellCount; cell++) {
    expect(cut.cellVolume[cell]).toBeCloseTo(whole.cellVolume[cell], 14);
  }
});
