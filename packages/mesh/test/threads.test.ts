import { buildMesh, gridSource } from "@arbalest/mesh";
import { createThreadPool, serialPool } from "@arbalest/threads";
import { expect, test } from "vitest";
import { refusal, seededRandom, source } from "./helpers.js";

/** Stands for five threads, and takes the chunks backwards. */
const backwardPool = {
  ...serialPool,
  threads: 5,
  prepare(task, data) {
    const runChunk = task.start(data, 0);
    return {
      run(chunkCount, ...args) {
        for (let chunk = chunkCount - 1; chunk >= 0; chunk--) runChunk(chunk, Float64Array.from(args));
      },
      dispose() {},
    };
  },
};

const side = 230;

/** Enough triangles for threads, in random order. Some are listed twice, and some of their edges are listed too. */
function shuffledTriangles(extra = []) {
  const random = seededRandom(5);
  const node = (i, j) => i + (side + 1) * j;
  const corners = Array.from({ length: (side + 1) ** 2 }, (_, k) => [k % (side + 1), Math.floor(k / (side + 1))]);
  const list = [];
  for (const [i, j] of corners.filter(([x, y]) => x < side && y < side)) {
    list.push([2, 1, node(i, j), node(i + 1, j), node(i, j + 1)]);
    list.push([2, 1, node(i + 1, j), node(i + 1, j + 1), node(i, j + 1)]);
    if (i === 7) list.push([2, 2, node(i, j + 1), node(i, j), node(i + 1, j)], [1, 3, node(i, j), node(i, j + 1)]);
  }
  const shuffled = list.map((element) => [random(), element]).sort(([a], [b]) => a - b);
  return source(corners, [...shuffled.map(([, element]) => element), ...extra]);
}

function expectSameArrays(actual, expected, path = "mesh") {
  if (ArrayBuffer.isView(expected)) {
    expect(actual.length, path).toBe(expected.length);
    expect(
      actual.findIndex((value, k) => value !== expected[k]),
      path,
    ).toBe(-1);
  } else if (typeof expected === "object") {
    for (const key of Object.keys(expected)) expectSameArrays(actual[key], expected[key], `${path}.${key}`);
  } else expect(actual, path).toBe(expected);
}

test("a mesh is the same however its building is divided", () => {
  const triangles = shuffledTriangles();
  const mesh = buildMesh([triangles], { pool: backwardPool });
  expect([mesh.domainCellCount, mesh.faceCount]).toEqual([2 * side ** 2, 3 * side ** 2 + 2 * side]);
  expect(mesh.groups.map(({ members }) => members.length).sort()).toEqual([2 * side ** 2, side, side]);
  expectSameArrays(mesh, buildMesh([triangles]));
});

test("worker threads build the same mesh of several parts", () => {
  const sources = [gridSource("box(48,48,48)"), gridSource("rectangle(9,9,name=plate)")];
  const pool = createThreadPool(3);
  try {
    expectSameArrays(buildMesh(sources, { pool }), buildMesh(sources));
  } finally {
    pool.close();
  }
});

test("the first fault in the file is the one reported", () => {
  const last = (side + 1) ** 2 - 1;
  const branches = shuffledTriangles([
    [2, 1, last - 1, last - side - 1, 0],
    [2, 1, 1, side + 1, last],
  ]);
  expect(refusal(() => buildMesh([branches], { pool: backwardPool }))).toMatchObject({
    code: "mesh/branching-face",
    message: expect.stringContaining(`(${side - 0.5}, ${side - 0.5}, 0)`),
  });
  const collapsed = shuffledTriangles([[2, 1, 4, 9, 4]]);
  expect(refusal(() => buildMesh([collapsed], { pool: backwardPool })).message).toContain("has node 5 twice");
});
