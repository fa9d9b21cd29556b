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
