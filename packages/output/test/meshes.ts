import { buildMesh, gridSource } from "@arbalest/mesh";
import { readMsh } from "@arbalest/msh";

export const grid = (shape) => buildMesh([gridSource(shape)]);

/** A cube with a pyramid on top, a prism beside it and a tetrahedron on the prism: a volume of 1 + 1/6 + 1/2 + 1/6. */
export const MIXED_SOLIDS = readMsh(
  new TextEncoder().encode(`$MeshFormat
2.2 0 8
$EndMeshFormat
$PhysicalNames
2
2 5 "floor"
3 9 "solids"
$EndPhysicalNames
$Nodes
13
11 0 0 0
12 1 0 0
13 1 1 0
14 0 1 0
15 0 0 1
16 1 0 1
17 1 1 1
18 0 1 1
19 0.5 0.5 1.5
20 2 0 0
21 2 0 1
22 1.2 0.2 2
99 9 9 9
$EndNodes
$Elements
5
7 3 2 5 1 11 12 13 14
21 5 2 9 1 11 12 13 14 15 16 17 18
22 7 2 9 1 15 16 17 18 19
23 6 2 9 1 12 20 13 16 21 17
24 4 2 9 1 16 21 17 22
$EndElements
`),
);

/** Two pentagonal prisms, one on the other, each of volume 1.25. */
export function pentagonalPrisms() {
  const ring = [0, 0, 1, 0, 1, 1, 0.5, 1.5, 0, 1];
  const corners = [0, 1, 2, 3, 4];
  const coordinates = [0, 1, 2].flatMap((z) => corners.flatMap((k) => [ring[2 * k], ring[2 * k + 1], z]));
  const sides = [0, 1].flatMap((cell) =>
    corners.map((k) => ({ cell, nodes: [k, (k + 1) % 5, ((k + 1) % 5) + 5, k + 5].map((node) => node + 5 * cell) })),
  );
  const faces = [
    { cell: 0, nodes: [5, 6, 7, 8, 9] },
    { cell: 0, nodes: [4, 3, 2, 1, 0] },
    { cell: 1, nodes: [10, 11, 12, 13, 14] },
    ...sides,
  ];
  const rowStart = Int32Array.from({ length: faces.length + 1 }, (_, f) => 4 * f + Math.min(f, 3));
  const polyhedra = {
    dimension: 3,
    coordinates: Float64Array.from(coordinates),
    faceNodes: { rowStart, index: Int32Array.from(faces.flatMap(({ nodes }) => nodes)) },
    owner: Int32Array.from(faces, ({ cell }) => cell),
    neighbour: Int32Array.from(faces, (_, f) => (f === 0 ? 1 : -1)),
    groups: [{ name: "base", centring: "face", members: Int32Array.of(1) }],
  };
  return { name: "prisms", polyhedra };
}

/** A field with the value of `f` at each element's centre. */
export function sampled(mesh, centring, f) {
  const x = { cell: mesh.cellX, face: mesh.faceX, node: mesh.nodeX }[centring];
  return Float64Array.from({ length: x.length / 3 }, (_, k) => f(x[3 * k], x[3 * k + 1], x[3 * k + 2]));
}
