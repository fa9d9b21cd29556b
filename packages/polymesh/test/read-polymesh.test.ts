import { gzipSync } from "node:zlib";
import { ArbalestError } from "@arbalest/diagnostics";
import { buildMesh, summariseMesh } from "@arbalest/mesh";
import { readPolyMesh } from "@arbalest/polymesh";
import { expect, test } from "vitest";

const file = (className, body, more = "format ascii;") =>
  Buffer.from(`/* a (note) */ FoamFile { ${more} class ${className}; } // 3(\n${body}`, "latin1");

/** One cell, 2 by 3 by 4. Its faces are the two across x, then those across y, then those across z. */
function brick(types = ["patch", "wall", "patch"]) {
  const patches = types.map(
    (type, k) => `${"xyz"[k]} { type ${type}; inGroups 1(a); more { b 1; } nFaces 2; startFace ${2 * k}; }`,
  );
  return {
    points: file("vectorField", "8((0 0 1)(2 0 1)(2 3 1)(0 3 1)(0 0 5)(2 0 5)(2e0 3 5)(0 3 5))"),
    faces: file("faceList", "6(4(0 4 7 3) 4(1 2 6 5) 4(0 1 5 4) (2 3 7 6) 4(0 3 2 1) 4(4 5 6 7))"),
    owner: file("labelList", "6{0}"),
    neighbour: file("labelList", "0()"),
    boundary: file("polyBoundaryMesh", `3(${patches.join("\n")})`),
    cellZones: file("regIOobject", "1(x { type cellZone; cellLabels List<label> 1(0); })"),
  };
}

const build = (files, transform?) =>
  buildMesh([{ name: "brick", transform, polyhedra: readPolyMesh((name) => files[name], "brick") }]);

test("a hexahedron is recognised, and a name that a zone shares with a patch gets suffixes", () => {
  const mesh = build(brick());
  expect(summariseMesh(mesh)).toMatchObject({ measure: expect.closeTo(24, 12), cellsByShape: { hexahedron: 1 } });
  expect(Array.from(mesh.cellNodes.index.subarray(0, 8))).toEqual([3, 7, 4, 0, 2, 6, 5, 1]);
  expect(mesh.groups.map(({ name }) => name)).toEqual(["<x_dim2>", "<y>", "<z>", "<x>", "<x_dim3>"]);
});

test("a mirroring scale keeps the normals outward", () => {
  const mesh = build(brick(), { matrix: [-1, 0, 0, 0, 1, 0, 0, 0, 1], shift: [0, 0, 0] });
  expect(Array.from(mesh.faceNormal.subarray(0, 3))).toEqual([1, 0, 0]);
});

test.each([
  [["patch", "wall", "empty"], 2, 6, [1, 1.5, 0]],
  [["patch", "empty", "wall"], 2, 8, [1, 0, 3]],
  [["patch", "empty", "empty"], 1, 2, [1, 0, 0]],
])("patches of the types %j give %d dimensions", (types, dimension, measure, centre) => {
  const mesh = build(brick(types));
  expect([mesh.dimension, mesh.cellVolume[0], mesh.faceCount]).toEqual([dimension, measure, 2 * dimension]);
  expect(Array.from(mesh.cellX.subarray(0, 3))).toEqual(centre.map((x) => expect.closeTo(x, 12)));
});

test("labels of 64 bits, most significant byte first, in a packed file", () => {
  const raw = (values) =>
    `${values.length}\n(${values.map((value) => "\0".repeat(7) + String.fromCharCode(value)).join("")})`;
  const body = raw([0, 4, 8, 12, 16, 20, 24]) + raw(Array.from("047312650154237603214567", Number));
  const packed = gzipSync(file("faceCompactList", body, 'format binary; arch "MSB;label=64;scalar=64";'));
  expect(build({ ...brick(), faces: undefined, "faces.gz": packed }).cellVolume[0]).toBeCloseTo(24, 12);
});

test.each([
  [{ owner: undefined }, "no file named owner"],
  [{ owner: file("labelList", "5(0 0 0 0 0)") }, "5 entries, but there are 6 faces"],
  [{ points: file("vectorField", "2(\n(0 0 0)\n(0 x 0))") }, "brick/points:4"],
  [{ points: undefined, "points.gz": Buffer.from("no") }, "cannot unpack"],
  [{ faces: file("faceList", "6(4(0 4 7 9) 4(1 2 6 5) 4(0 1 5 4) 4(2 3 7 6) 4(0 3 2 1) 4(4 5 6 7))") }, "node 9"],
  [brick(["empty", "empty", "empty"]), "not one flat layer"],
])("a damaged folder is refused (%#)", (change, words) => {
  expect(() => build({ ...brick(), ...change })).toThrow(words);
});

test("every file cut short is refused", () => {
  for (const [name, bytes] of Object.entries(brick())) {
    for (let length = 0; length < bytes.length; length++) {
      expect(() => build({ ...brick(), [name]: bytes.subarray(0, length) })).toThrow(ArbalestError);
    }
  }
});
