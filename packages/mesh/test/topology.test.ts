import { boundaryNodeMask, buildMesh, gridSource, type Mesh, ownerCell } from "@arbalest/mesh";
import { describe, expect, test } from "vitest";
import { elements, expectClose, group, points, refusal, row, seededRandom, source, sum, vector } from "./helpers.js";

const square = points("0 0, 1 0, 1 1, 0 1");
const demand = (name, centring, reason) => new Map([[name, { centring, reason, span: { file: "a.arb", line: 3 } }]]);

describe("numbering", () => {
  const mesh = buildMesh([source(square, elements("1 1 3 2, 2 0 0 1 2, 2 0 0 2 3"), [[1, 1, "north"]])]);

  test("faces are numbered as first met, and wound as their last cell winds them", () => {
    expect([0, 1, 2, 3, 4].map((face) => row(mesh.faceNodes, face).join(""))).toEqual(["23", "01", "12", "02", "30"]);
    expect(Array.from(mesh.faceDown)).toEqual([1, 0, 0, 1, 1]);
    expect(Array.from(mesh.faceUp)).toEqual([2, 3, 4, 0, 5]);
    expectClose(vector(mesh.faceNormal, 3), [Math.SQRT1_2, -Math.SQRT1_2, 0]);
  });

  test("a boundary cell stands on each boundary face", () => {
    expect([mesh.domainCellCount, mesh.cellCount]).toEqual([2, 6]);
    expect([row(mesh.cellFaces, 2), row(mesh.cellNodes, 2), vector(mesh.cellX, 2)]).toEqual([[0], [2, 3], [0.5, 1, 0]]);
    expect([mesh.cellVolume[2], mesh.cellDimension[2], mesh.cellType[2], ownerCell(mesh, 2)]).toEqual([0, 1, 1, 1]);
    expect(Array.from(mesh.parts[0].origin.elementCell)).toEqual([2, 0, 1]);
    expect(sum(boundaryNodeMask(mesh))).toBe(4);
  });
});

describe("ordinary files", () => {
  test("no sources give an empty mesh", () => {
    expect(buildMesh([])).toMatchObject({ dimension: 0, cellCount: 0, faceCount: 0, nodeCount: 0, groups: [] });
  });

  test("an element listed once per group is one element", () => {
    const names = [1, 2].map((tag) => [2, tag, `g${tag}`]);
    const mesh = buildMesh([source(square, elements("2 1 0 1 2, 2 2 1 2 0, 2 2 0 2 3, 2 2 0 2 3"), names)]);
    expect(mesh.domainCellCount).toBe(2);
    expect(mesh.groups.map(({ members }) => Array.from(members))).toEqual([[0], [0, 1]]);
  });

  test("a name shared between dimensions gets suffixes, and unnamed groups are named by number", () => {
    const names = [1, 2].map((dimension) => [dimension, 1, "part"]);
    const mesh = buildMesh([source(square, elements("1 1 0 1, 1 7 1 2, 3 1 0 1 2 3"), names)]);
    expect(Object.fromEntries(mesh.groups.map(({ name, centring }) => [name, centring]))).toEqual({
      "<part>": "cell",
      "<part_dim2>": "cell",
      "<part_dim1>": "face",
      "<physical curve 7>": "face",
    });
  });

  test("construction points and lines in no group are left out", () => {
    const mesh = buildMesh([source([[5, 5], ...square], elements("15 0 0, 1 0 0 1, 1 0 1 2, 3 0 1 2 3 4"))]);
    expect([mesh.nodeCount, mesh.faceCount]).toEqual([4, 4]);
    expect(Array.from(mesh.parts[0].origin.node)).toEqual([-1, 0, 1, 2, 3]);
  });

  test("named lines of a solid are left out with a warning, or read as nodes", () => {
    const solid = source(points("0 0 0, 1 0 0, 0 1 0, 0 0 1"), elements("1 1 0 3, 4 0 0 1 2 3"), [[1, 1, "edge"]]);
    const warnings = [];
    expect(buildMesh([solid], { warn: ({ code }) => warnings.push(code) }).faceCount).toBe(4);
    expect(warnings).toEqual(["mesh/lines-in-solid"]);
    const mesh = buildMesh([solid], { centrings: demand("<edge>", "node", "declaration") });
    expect(Array.from(group(mesh, "<edge>").members)).toEqual([0, 3]);
  });

  test("the corners of a second-order element make the cell", () => {
    const mesh = buildMesh([source(points("0 0, 1 0, 0 1, .5 -.1, .5 .5, 0 .5"), elements("9 0 0 1 2 3 4 5"))]);
    expect([mesh.nodeCount, mesh.cellType[0], mesh.cellVolume[0]]).toEqual([3, 2, 0.5]);
  });

  test("a line of no length is a point", () => {
    const mesh = buildMesh([source(points("0, 1"), elements("1 1 1 1, 1 0 0 1"), [[1, 1, "end"]])]);
    expect(group(mesh, "<end>")).toMatchObject({ centring: "face", members: Int32Array.of(0) });
    expect(vector(mesh.faceNormal, 0)).toEqual([1, 0, 0]);
  });
});

describe("several domains", () => {
  test("files share no nodes, but their groups merge, and each has its own transform", () => {
    const transform = { matrix: [2, 0, 0, 0, 1, 0, 0, 0, 1], shift: [1, 0, 0] };
    const mesh = buildMesh([gridSource("rectangle(1,1)"), { ...gridSource("rectangle(1,1)"), transform }]);
    expect([mesh.nodeCount, mesh.faceCount, group(mesh, "<west>").members.length]).toEqual([8, 8, 2]);
    expect([mesh.cellVolume[1], vector(mesh.cellX, 1)]).toEqual([2, [2, 0.5, 0]]);
    expect(refusal(() => buildMesh(["line(1)", "box(1,1,1)"].map((text) => gridSource(text)))).code).toBe(
      "mesh/group-mismatch",
    );
  });

  test("a segment can be a wire's cell and a plate's face", () => {
    const wired = source(square, elements("3 0 0 1 2 3, 1 1 0 1"), [[1, 1, "wire"]]);
    const mesh = buildMesh([wired], { centrings: demand("<wire>", "cell", "declaration") });
    expect(Array.from(mesh.cellDimension)).toEqual([2, 1, 1, 1, 1, 1, 0, 0]);
  });
});

describe("refusals", () => {
  test("a quadrangle whose sides cross is refused", () => {
    const bowTie = source(points("0 0, 3 0, 1 1, 2 1"), elements("3 0 0 1 2 3"));
    expect(refusal(() => buildMesh([bowTie])).message).toContain("sides that cross");
  });

  test("cells misread as faces are blamed on the statement", () => {
    const names = [
      [1, 1, "south"],
      [2, 2, "plate"],
    ];
    const plate = source(square, elements("1 1 0 1, 3 2 0 1 2 3"), names);
    const problem = refusal(() => buildMesh([plate], { centrings: demand("<plate>", "face", "use") }));
    expect(problem).toMatchObject({
      code: "mesh/loose-face",
      span: { line: 3 },
      message: expect.stringContaining("<plate>"),
    });
  });

  test.each([
    ["1 0 0 1, 1 0 0 2, 1 0 0 3", "mesh/branching-face", "(0, 0, 0)"],
    ["3 0 0 1 2 2", "mesh/repeated-node", "node 3 twice"],
    ["34 0 0 1 2", "mesh/element-type", "type 34"],
    ["2 0 0 1 2, 2 0 0 1 3", "mesh/bad-cell", "overlaps"],
    ["4 0 0 1 2 3", "mesh/bad-cell", "collapsed"],
  ])("%s is refused with %s", (list, code, words) => {
    expect(refusal(() => buildMesh([source(square, elements(list))]))).toMatchObject({
      code,
      message: expect.stringContaining(words),
    });
  });
});

test("any list of elements gives a closed mesh or a diagnostic", () => {
  const random = seededRandom(11);
  const below = (count) => Math.floor(count * random());
  const cornerCounts = { 15: 1, 1: 2, 2: 3, 3: 4, 4: 4, 7: 5 };
  const outcomes = new Set();
  for (let trial = 0; trial < 1000; trial++) {
    const corners = Array.from({ length: 7 }, () => [below(4), below(4), below(3)]);
    const list = Array.from({ length: 1 + below(4) }, () => {
      const type = [15, 1, 2, 3, 4, 7][below(6)];
      const first = below(7);
      return [type, below(3), ...Array.from({ length: cornerCounts[type] }, (_, k) => (first + k) % 7)];
    });
    const centrings = demand("<a>", ["cell", "face", "node"][below(3)], ["use", "location"][below(2)]);
    let mesh: Mesh;
    try {
      mesh = buildMesh([source(corners, list, [[below(4), 1, "a"]])], { centrings });
    } catch (error) {
      outcomes.add(error.diagnostics?.[0].code ?? error.stack);
      continue;
    }
    outcomes.add("built");
    expect([...mesh.cellX, ...mesh.faceX, ...mesh.faceNormal].every(Number.isFinite)).toBe(true);
    expect([...mesh.faceDown, ...mesh.faceUp].every((cell) => cell >= 0 && cell < mesh.cellCount)).toBe(true);
  }
  expect([...outcomes].filter((outcome) => !outcome.startsWith("mesh/"))).toEqual(["built"]);
});
