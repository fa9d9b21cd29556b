export const bytesOf = (text) => new TextEncoder().encode(text);

/** A unit square of two triangles, with sparse node tags and one named edge. */
export const SQUARE_22 = `$MeshFormat
2.2 0 8
$EndMeshFormat
$PhysicalNames
2
1 7 "south wall"
2 3 "plate"
$EndPhysicalNames
$Nodes
4
10 0 0 0
2000000 1 0 0
30 1 1 0
4 0 1 0
$EndNodes
$Elements
3
1 1 2 7 1 10 2000000
2 2 2 3 1 10 2000000 30
5 2 2 3 1 10 30 4
$EndElements
`;

/** Joins text and binary pieces: `[kind, ...values]` with i for int, s for size_t, d for double. */
function binaryFile(pieces, sizeBytes, littleEndian) {
  const pack = ([kind, ...values]) =>
    values.map((value) => {
      const width = kind === "d" ? 8 : kind === "s" ? sizeBytes : 4;
      const view = new DataView(new ArrayBuffer(width));
      if (kind === "d") view.setFloat64(0, value, littleEndian);
      else if (width === 8) view.setBigUint64(0, BigInt(value), littleEndian);
      else view.setInt32(0, value, littleEndian);
      return new Uint8Array(view.buffer);
    });
  return Buffer.concat(pieces.flatMap((piece) => (typeof piece === "string" ? [bytesOf(piece)] : pack(piece))));
}

const NAMES = '\n$EndMeshFormat\n$PhysicalNames\n2\n1 7 "south wall"\n2 3 "plate"\n$EndPhysicalNames\n';
const NODE_ROWS = [
  [10, 0, 0],
  [2000000, 1, 0],
  [30, 1, 1],
  [4, 0, 1],
].flatMap(([tag, x, y]) => [
  ["i", tag],
  ["d", x, y, 0],
]);
const entity = (group) => [
  ["i", 1],
  ["d", 0, 0, 0, 1, 1, 0],
  ["s", 1],
  ["i", group],
  ["s", 0],
];

/** The same square in binary 2.2, whose elements come in runs of one type. */
export function binarySquare22(littleEndian) {
  const pieces = [
    "$MeshFormat\n2.2 1 8\n",
    ["i", 1],
    `${NAMES}$Nodes\n4\n`,
    ...NODE_ROWS,
    "\n$EndNodes\n$Elements\n3\n",
    ["i", 1, 1, 2, 1, 7, 1, 10, 2000000],
    ["i", 2, 2, 2, 2, 3, 1, 10, 2000000, 30, 5, 3, 1, 10, 30, 4],
    "\n$EndElements\n",
  ];
  return binaryFile(pieces, 8, littleEndian);
}

/** In binary 4.0, which counts in C's `long`, keeps tags in ints, and gives an entity's tag before its dimension. */
export function binarySquare40(longBytes, littleEndian) {
  const pieces = [
    "$MeshFormat\n4 1 8\n",
    ["i", 1],
    `${NAMES}$Entities\n`,
    ["s", 0, 1, 1, 0],
    ...entity(7),
    ...entity(3),
    "\n$EndEntities\n$Nodes\n",
    ["s", 1, 4],
    ["i", 1, 2, 0],
    ["s", 4],
    ...NODE_ROWS,
    "\n$EndNodes\n$Elements\n",
    ["s", 2, 3],
    ["i", 1, 1, 1],
    ["s", 1],
    ["i", 1, 10, 2000000],
    ["i", 1, 2, 2],
    ["s", 2],
    ["i", 2, 10, 2000000, 30, 5, 10, 30, 4],
    "\n$EndElements\n",
  ];
  return binaryFile(pieces, longBytes, littleEndian);
}

/** In binary 4.1, with a data block. */
export function binarySquare41(sizeBytes, littleEndian) {
  const pieces = [
    `$MeshFormat\n4.1 1 ${sizeBytes}\n`,
    ["i", 1],
    `${NAMES}$Entities\n`,
    ["s", 0, 1, 1, 0],
    ...entity(-7),
    ...entity(3),
    "\n$EndEntities\n$Nodes\n",
    ["s", 1, 4, 4, 2000000],
    ["i", 2, 1, 0],
    ["s", 4, 10, 2000000, 30, 4],
    ["d", 0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0],
    "\n$EndNodes\n$Elements\n",
    ["s", 2, 3, 1, 5],
    ["i", 1, 1, 1],
    ["s", 1, 1, 10, 2000000],
    ["i", 2, 1, 2],
    ["s", 2, 2, 10, 2000000, 30, 5, 10, 30, 4],
    '\n$EndElements\n$ElementData\n1\n"heat"\n1\n0.5\n3\n4\n1\n1\n',
    ["i", 5],
    ["d", 0.1],
    "\n$EndElementData\n",
  ];
  return binaryFile(pieces, sizeBytes, littleEndian);
}

export const DATA_BLOCK = `$ElementNodeData
1
"<T>"
0
3
12
1
2
2 3 0.1D+01 2 0.3-100
5 3 4 -Infinity 6
$EndElementNodeData
`;

export const meshOf = ({ nodeTags, coordinates, elements, physicalNames }) => ({
  nodeTags,
  coordinates,
  elements,
  physicalNames,
});
