import {
  adjacentCells,
  buildMesh,
  cellsAroundCells,
  cellsAroundFaces,
  cellsAtNodes,
  createWalker,
  faceCells,
  faceOffsets,
  gluedNode,
  gridSource,
  neighbourCells,
} from "@arbalest/mesh";
import { describe, expect, test } from "vitest";
import { expectClose, grid, group, refusal, row, vector } from "./helpers.js";

const periodic = [
  { first: "<west>", second: "<east>" },
  { first: "<south>", second: "<north>" },
];
const mirrors = [
  { first: "<west>", reflect: 1 },
  { first: "<south>", reflect: 2 },
];
const rounded = (x) => Math.round(1e9 * x) / 1e9 + 0;

/** Each entry as "cell: x y", with its mirror bits after a slash if it has any. */
function describeEntries({ index, offset, mirror }, first, end) {
  return Array.from({ length: end - first }, (_, j) => {
    const k = first + j;
    return `${index[k]}: ${rounded(offset[3 * k])} ${rounded(offset[3 * k + 1])}${mirror?.[k] ? `/${mirror[k]}` : ""}`;
  });
}
const entries = (stencil, k) => describeEntries(stencil, stencil.rowStart[k], stencil.rowStart[k + 1]);

describe("without glue", () => {
  const mesh = grid("box(3,3,3)");

  test("adjacent cells follow the order of the faces, and come first among the cells around", () => {
    expect(row(adjacentCells(mesh), 13)).toEqual([13, 12, 22, 14, 4, 10, 16]);
    expect(row(neighbourCells(mesh), 13)).toEqual([12, 22, 14, 4, 10, 16]);
    expect(row(cellsAroundCells(mesh), 13).slice(0, 7)).toEqual(row(adjacentCells(mesh), 13));
  });

  test.each([
    ["cell", cellsAroundCells, (cell) => row(mesh.cellNodes, cell)],
    ["face", cellsAroundFaces, (face) => row(mesh.faceNodes, face)],
    ["node", cellsAtNodes, (node) => [node]],
  ])("the cells around a %s are those that share a node with it", (_, build, nodesOf) => {
    const stencil = build(mesh);
    for (let element = 0; element < stencil.rowStart.length - 1; element++) {
      const nodes = nodesOf(element);
      const expected = [...mesh.cellType.keys()].filter((cell) =>
        row(mesh.cellNodes, cell).some((node) => nodes.includes(node)),
      );
      expect(row(stencil, element).sort((a, b) => a - b)).toEqual(expected);
    }
  });

  test("only the rows asked for are filled", () => {
    const centres = new Uint8Array(mesh.cellCount);
    centres[13] = 1;
    expect(cellsAroundCells(mesh, { centres, offsets: false })).toMatchObject({
      index: { length: 27 },
      offset: undefined,
    });
  });
});

describe("glue", () => {
  test("a periodic face is a domain face whose up cell is its partner's", () => {
    const mesh = grid("rectangle(4,1,x1=4)", { glue: periodic.slice(0, 1) });
    const [west, east] = ["<west>", "<east>"].map((name) => group(mesh, name).members[0]);
    expect([mesh.cellCount, mesh.glue.partner[west], mesh.faceUp[west], mesh.faceUp[east]]).toEqual([12, east, 3, 0]);
    expectClose(vector(faceOffsets(mesh).up, west), [-0.5, 0, 0]);
    expect(entries(faceCells(mesh), east)).toEqual(["3: -0.5 0", "0: 0.5 0"]);
    expect(gluedNode(mesh, west, 5)).toBe(9);
  });

  test("a doubly periodic cell has itself all round", () => {
    const mesh = grid("rectangle(1,1)", { glue: periodic });
    const everyOffset = [-1, 0, 1].flatMap((x) => [-1, 0, 1].map((y) => `0: ${x} ${y}`));
    expect(entries(cellsAroundCells(mesh), 0).sort()).toEqual(everyOffset.sort());
  });

  test("two mirrors give three images at their corner", () => {
    const mesh = grid("rectangle(2,2,x1=2,y1=2)", { glue: mirrors });
    expect(entries(cellsAtNodes(mesh), 0).sort()).toEqual([
      "0: -0.5 -0.5/3",
      "0: -0.5 0.5/1",
      "0: 0.5 -0.5/2",
      "0: 0.5 0.5",
    ]);
    expect(entries(cellsAroundCells(mesh), 0)).toContain("1: 1 -1/2");
  });

  test("the gap between two glued meshes disappears", () => {
    const sources = ["rectangle(1,2,y1=2,name=a)", "rectangle(1,2,x0=5,x1=6,y0=7,y1=9,name=b)"].map((text) =>
      gridSource(text),
    );
    const mesh = buildMesh(sources, { glue: [{ first: "<a east>", second: "<b west>" }] });
    expect(entries(cellsAroundCells(mesh), 0)).toEqual(expect.arrayContaining(["2: 1 0", "3: 1 1"]));
  });

  test.each([
    [[{ first: "<west>" }], "glue/no-direction"],
    [[{ first: "<wets>", second: "<east>" }], "glue/not-a-group"],
    [[{ first: "<west>", second: "<north>" }], "glue/unequal-counts"],
    [[{ first: "<west>", reflect: 2 }], "glue/oblique-mirror"],
    [[periodic[0], mirrors[0]], "glue/not-on-boundary"],
  ])("%j is refused", (glue, code) => {
    expect(refusal(() => grid("rectangle(3,2)", { glue })).code).toBe(code);
  });

  test("faces that do not choose each other are refused", () => {
    const glue = [{ first: "<west>", second: "<north>" }];
    expect(refusal(() => grid("rectangle(3,3)", { glue })).code).toBe("glue/unpaired-face");
  });
});

describe("walks", () => {
  const levelSizes = ({ count, level }) => {
    const sizes = [];
    for (const each of level.subarray(0, count)) sizes[each] = (sizes[each] ?? 0) + 1;
    return Array.from(sizes, (size) => size ?? 0);
  };

  test("go on through glue as on an endless grid", () => {
    const closed = [...mirrors, { first: "<east>", reflect: 1 }, { first: "<north>", reflect: 2 }];
    for (const glue of [periodic, closed]) {
      const mesh = grid("rectangle(2,3,x1=2,y1=3)", { glue });
      expect(levelSizes(createWalker(mesh, { step: "face", maxLevel: 4 })(0))).toEqual([1, 4, 8, 12, 16]);
      const walk = createWalker(mesh, { step: "node", minLevel: 3, maxLevel: 4 })(0);
      expect(levelSizes(walk)).toEqual([0, 0, 0, 24, 32]);
      for (let k = 0; k < walk.count; k++)
        expect(Math.max(...vector(walk.offset, k).map(Math.abs))).toBeCloseTo(walk.level[k], 12);
    }
  });

  test("keep to the mask, and pass only open gates", () => {
    const mesh = grid("line(6,x1=6)");
    const walker = createWalker(mesh, { step: "face", mask: Uint8Array.of(1, 1, 0, 1, 1, 0, 1, 1) });
    expect(walker(2).count).toBe(6);
    const eastward = walker(2, (cell, face) => mesh.faceX[3 * face] - mesh.cellX[3 * cell]);
    expect(describeEntries(eastward, 0, eastward.count)).toEqual(["2: 0 0", "3: 1 0", "4: 2 0"]);
  });
});
