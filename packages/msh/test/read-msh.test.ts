import { mshFacts, readMsh } from "@arbalest/msh";
import { expect, test } from "vitest";
import { binarySquare22, binarySquare40, binarySquare41, bytesOf, DATA_BLOCK, meshOf, SQUARE_22 } from "./samples.js";

test("format 2.2 gives nodes by position, elements and names", () => {
  const { nodeTags, coordinates, elements, physicalNames } = readMsh(bytesOf(SQUARE_22));
  expect([...nodeTags]).toEqual([10, 2000000, 30, 4]);
  expect([...coordinates]).toEqual([0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0]);
  expect([...elements.type]).toEqual([1, 2, 2]);
  expect([...elements.tag]).toEqual([1, 2, 5]);
  expect([...elements.group]).toEqual([7, 3, 3]);
  expect([...elements.nodeStart]).toEqual([0, 2, 5, 8]);
  expect([...elements.nodes]).toEqual([0, 1, 0, 1, 2, 0, 2, 3]);
  expect(physicalNames[0]).toEqual({ dimension: 1, tag: 7, name: "south wall" });
});

const square = meshOf(readMsh(bytesOf(SQUARE_22)));
const nodesStart = SQUARE_22.indexOf("$Nodes");
const elementsStart = SQUARE_22.indexOf("$Elements");

test.each([
  ["CRLF", SQUARE_22.replaceAll("\n", "\r\n")],
  ["a byte-order mark", `\ufeff${SQUARE_22}`],
  ["tabs and blank lines", SQUARE_22.replaceAll(" 0", "\t 0").replaceAll("\n", " \n\n")],
  ["no last line end", SQUARE_22.trimEnd()],
  ["unknown sections", `$Comments\n$Nodes cost $5\n$EndComments\nstray text\n${SQUARE_22}`],
  [
    "elements before nodes",
    SQUARE_22.slice(0, nodesStart) + SQUARE_22.slice(elementsStart) + SQUARE_22.slice(nodesStart, elementsStart),
  ],
  ["partition tags", SQUARE_22.replace("2 2 2 3 1 ", "2 2 5 3 1 2 1 -2 ")],
  ["a node listed twice", SQUARE_22.replace("4\n10 0 0 0", "5\n10 0 0 0\n10 0 0 0")],
])("%s make no difference", (_, text) => {
  expect(meshOf(readMsh(bytesOf(text)))).toEqual(square);
});

test.each([
  [4, true],
  [4, false],
  [8, true],
  [8, false],
])("binary 4.1 with a %i-byte size_t (little-endian: %s) gives the same mesh", (sizeBytes, littleEndian) => {
  const file = readMsh(binarySquare41(sizeBytes, littleEndian));
  expect(meshOf(file)).toEqual(square);
  expect(file.data[0]).toMatchObject({ name: "heat", time: 0.5, step: 4 });
  expect(file.data[0].readRows()).toMatchObject({ tag: Int32Array.of(5), values: Float64Array.of(0.1) });
});

test.each([true, false])("binary 2.2 and 4.0 (little-endian: %s) give the same mesh", (littleEndian) => {
  expect(meshOf(readMsh(binarySquare22(littleEndian)))).toEqual(square);
  for (const longBytes of [4, 8]) expect(meshOf(readMsh(binarySquare40(longBytes, littleEndian)))).toEqual(square);
});

test("a name in Latin-1 is understood", () => {
  const bytes = Buffer.from(SQUARE_22.replace("plate", "entrée"), "latin1");
  expect(readMsh(bytes).physicalNames[1].name).toBe("entrée");
});

test("a data block gives its rows, in Fortran's spellings too, and where they stand", () => {
  const [block] = readMsh(bytesOf(SQUARE_22 + DATA_BLOCK)).data;
  expect(block).toMatchObject({ kind: "ElementNodeData", name: "<T>", step: 12, componentCount: 1 });
  expect([...block.readRows().values]).toEqual([1, 2, 0.3e-100, 4, -Infinity, 6]);
  expect(block.locate(1)).toMatchObject({ line: 31, lineText: "5 3 4 -Infinity 6" });
});

test("an element listed for two groups is one cell", () => {
  const text = SQUARE_22.replace("$Elements\n3\n", "$Elements\n4\n9 2 2 8 1 30 4 10\n");
  const facts = { nodeCount: 4, dimension: 2, cells: { triangle: 2 }, cellCount: 2, measure: 1 };
  expect(mshFacts(readMsh(bytesOf(text)))).toEqual(facts);
});

test.each([
  ["msh/unknown-node", 20, "10 30 4\n", "10 30 44\n"],
  ["msh/syntax", 19, " 2000000 30\n", " 2000000\n"],
  ["msh/syntax", 20, "10 30 4\n", "10 30 4 4\n"],
  ["msh/syntax", 13, "30 1 1 0", "30 1,5 1 0"],
  ["msh/coordinate", 13, "30 1 1 0", "30 nan 1 0"],
  ["msh/count", 10, "$Nodes\n4", "$Nodes\n2000000000"],
  ["msh/count", 14, "$Nodes\n4", "$Nodes\n3"],
  ["msh/count", 21, "$Elements\n3", "$Elements\n4"],
  ["msh/range", 11, "10 0 0 0", "99999999999 0 0 0"],
  ["msh/repeated-node", 9, "4 0 1 0", "30 0 1 0"],
  ["msh/element-type", 20, "5 2 2", "5 34 2"],
  ["msh/truncated", 16, "$EndElements", ""],
  ["msh/version", 2, "2.2 0 8", "3 0 8"],
  ["msh/binary-header", 2, "2.2 0 8", "2.2 1 8"],
  ["msh/not-msh", 1, SQUARE_22, "(0 Fluent mesh)"],
])("%s is reported at line %i", (code, line, from, to) => {
  const diagnostics = [expect.objectContaining({ code, span: expect.objectContaining({ file: "bad.msh", line }) })];
  expect(() => readMsh(bytesOf(SQUARE_22.replace(from, to)), "bad.msh")).toThrow(
    expect.objectContaining({ diagnostics }),
  );
});
