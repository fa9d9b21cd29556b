import { buildMesh, gridSource, updateGeometry } from "@arbalest/mesh";
import { Follower, Sweeper } from "@arbalest/motion";
import { expect, test } from "vitest";

const meshOf = (text) => buildMesh([gridSource(text)]);

function moveNodes(mesh, map) {
  for (let node = 0; node < mesh.nodeCount; node++) {
    mesh.nodeX.set(map(...mesh.nodeX.subarray(3 * node, 3 * node + 3)), 3 * node);
  }
  updateGeometry(mesh);
  return mesh;
}

function nodesOf(mesh, name) {
  const mask = new Uint8Array(mesh.nodeCount);
  const { rowStart, index } = mesh.faceNodes;
  for (const face of mesh.groups.find((group) => group.name === name).members) {
    for (const node of index.subarray(rowStart[face], rowStart[face + 1])) mask[node] = 1;
  }
  return mask;
}

/** The displacement of all nodes when those of one boundary are given theirs. */
function followed(mesh, name, given, options) {
  const isDriven = nodesOf(mesh, name);
  const displacement = mesh.nodeX.map((_, k) => (isDriven[Math.floor(k / 3)] ? given(k) : 0));
  const follower = new Follower(mesh, isDriven, options);
  follower.follow(displacement);
  follower.dispose();
  return displacement;
}

/** Two cubes as general polyhedra, whose warped faces are measured in another way than those of Gmsh's elements. */
function polyhedralMesh() {
  const box = meshOf("box(2,1,1)");
  const order = Array.from(box.faceUp.keys()).sort((a, b) => box.faceUp[a] - box.faceUp[b]);
  const index = order.flatMap((face) => {
    const nodes = [...box.faceNodes.index.subarray(4 * face, 4 * face + 4)];
    return box.cellSense[box.faceDown[face]] > 0 ? nodes : nodes.reverse();
  });
  const polyhedra = {
    dimension: 3,
    coordinates: box.nodeX,
    faceNodes: { rowStart: box.faceNodes.rowStart, index: Int32Array.from(index) },
    owner: Int32Array.from(order, (face) => box.faceDown[face]),
    neighbour: Int32Array.from(order, (face) => (box.faceUp[face] < 2 ? box.faceUp[face] : -1)),
    groups: [],
  };
  return buildMesh([{ name: "polyhedra", polyhedra }]);
}

test.each([
  ["a disk", () => meshOf("disk(3)"), false],
  ["a box", () => meshOf("box(3,2,2)"), false],
  ["a box, along cubics", () => meshOf("box(3,2,2)"), true],
  ["polyhedra", polyhedralMesh, false],
])("swept volumes add up to the change of each cell of %s", (_, make, curved) => {
  const mesh = make();
  const [from, before] = [mesh.nodeX.slice(), mesh.cellVolume.slice()];
  const sweeper = new Sweeper(mesh);
  const depth = mesh.dimension === 3 ? 0.1 : 0;
  moveNodes(mesh, (x, y, z) => [x + 0.1 * Math.sin(3 * y * (1 + z)), y + 0.1 * x * x, z + depth * Math.sin(4 * x * y)]);
  const slopes = curved ? [from.map(Math.sin), from.map((_x, k) => Math.cos(k))] : undefined;
  const swept = new Float64Array(mesh.faceCount);
  sweeper.addSwept({ from, to: mesh.nodeX, slopes }, swept);
  sweeper.addWarp(1, swept);
  for (const [face, volume] of swept.entries()) {
    before[mesh.faceDown[face]] += volume;
    before[mesh.faceUp[face]] -= volume;
  }
  for (let cell = 0; cell < mesh.domainCellCount; cell++) expect(before[cell]).toBeCloseTo(mesh.cellVolume[cell], 14);
});

test.each(["rectangle(6,5)", "box(3,4,3)"])("an uneven %s is squeezed evenly, sliding along its walls", (grid) => {
  const mesh = moveNodes(meshOf(grid), (x, y, z) => [x * x, y * y * y, z]);
  const displacement = followed(mesh, "<north>", (k) => (k % 3 === 1 ? -0.99 : 0));
  for (const [k, distance] of displacement.entries()) {
    expect(distance).toBeCloseTo(k % 3 === 1 ? -0.99 * mesh.nodeX[k] : 0, 10);
  }
});

test("nodes slide along a slanting wall", () => {
  const mesh = moveNodes(meshOf("rectangle(4,4)"), (x, y) => [0.6 * x - 0.8 * y, 0.8 * x + 0.6 * y, 0]);
  const along = [0.6, 0.8, 0];
  const displacement = followed(mesh, "<east>", (k) => along[k % 3]);
  for (const [k, distance] of displacement.entries()) {
    const [x, y] = mesh.nodeX.subarray(k - (k % 3));
    expect(distance).toBeCloseTo(along[k % 3] * (0.6 * x + 0.8 * y), 10);
  }
});

test("a curved boundary stays, and the field between is harmonic", () => {
  const mesh = meshOf("annulus(8,48)");
  const displacement = followed(mesh, "<inner>", (k) => (k % 3 === 0 ? 0.1 : 0));
  for (let node = 0; node < mesh.nodeCount; node++) {
    const radius = Math.hypot(...mesh.nodeX.subarray(3 * node, 3 * node + 2));
    expect(10 * displacement[3 * node]).toBeCloseTo(-Math.log2(radius), radius > 0.999 ? 12 : 2);
  }
});

test("the end of a patch stays where it is on a straight wall", () => {
  const mesh = meshOf("rectangle(4,2)");
  const south = mesh.groups.find(({ name }) => name === "<south>").members;
  const patches = [south.filter((face) => mesh.faceX[3 * face] < 0.5)];
  const displacement = followed(mesh, "<east>", (k) => (k % 3 === 0 ? 0.1 : 0), { patches });
  const nodeAt = (x) => mesh.nodeX.findIndex((value, k) => k % 3 === 0 && value === x && mesh.nodeX[k + 1] === 0);
  expect(displacement[nodeAt(0.5)]).toBe(0);
  expect(displacement[nodeAt(0.75)]).toBeGreaterThan(0.01);
});

// The harmonic field alone turns cells inside out in each of these.
test.each([
  ["a steep wave", "rectangle(48,48)", "<north>", (x) => [0, 0.25 * Math.sin(2 * Math.PI * x), 0]],
  ["a deep trough", "rectangle(32,32)", "<north>", (x) => [0, -0.7 * Math.sin(Math.PI * x), 0]],
  ["a body that moves far", "annulus(24,32,r0=0.1)", "<inner>", () => [0.5, 0, 0]],
])("cells stay untangled under %s", (_, grid, name, motion) => {
  const mesh = meshOf(grid);
  const before = mesh.cellVolume.slice(0, mesh.domainCellCount);
  const displacement = followed(mesh, name, (k) => motion(mesh.nodeX[k - (k % 3)])[k % 3]);
  mesh.nodeX.set(mesh.nodeX.map((x, k) => x + displacement[k]));
  updateGeometry(mesh);
  const least = Math.min(...before.map((volume, cell) => mesh.cellVolume[cell] / volume));
  expect(least).toBeGreaterThan(0.1);
});
