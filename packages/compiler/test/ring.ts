import { createCompiler, Field, MeshAlgebra } from "@arbalest/compiler";
import { Region } from "@arbalest/regions";
import { sharedFloat64, sharedInt32 } from "@arbalest/threads";

const shared = (make, length, at) => {
  const array = make(length);
  for (let k = 0; k < length; k++) array[k] = at(k);
  return array;
};

/** A ring of n cells, with face f between cells f and f + 1: all that the compiler needs to know of a mesh. */
export function ring(n: number, options = {}) {
  const cellX = shared(sharedFloat64, 3 * n, (k) => (k % 3 === 0 ? k / 3 : 0));
  const faceDown = shared(sharedInt32, n, (f) => f);
  const faceUp = shared(sharedInt32, n, (f) => (f + 1) % n);
  const mesh = { cellCount: n, domainCellCount: n, faceCount: n, nodeCount: 0, cellX, faceX: cellX, faceDown, faceUp };
  const region = (name, centring, keep = (_) => true, storage = undefined) =>
    new Region(name, centring, n, storage).assign([...Array(n).keys()].filter(keep));

  /** Every request made of a stencil family, for tests of what gets built. */
  const requests = [];
  const stencil = (key, from, to, shifts, weights, complete = false) => {
    const build = ({ centres }) => {
      requests.push({ key, rows: centres ? [...centres.keys()].filter((row) => centres[row]) : "all" });
      const rows = [...Array(n).keys()].map((row) => (!centres || centres[row] ? shifts : []));
      const index = rows.flatMap((list, row) => list.map((shift) => (row + shift + n) % n));
      const rowStart = sharedInt32(n + 1);
      for (const [row, list] of rows.entries()) rowStart[row + 1] = rowStart[row] + list.length;
      return {
        rowStart,
        index: shared(sharedInt32, index.length, (k) => index[k]),
        weight: shared(sharedFloat64, index.length, (k) => weights[k % weights.length]),
      };
    };
    return { family: { key, complete, build: (wanted) => wanted.map(build) }, variant: "", from, to };
  };

  const algebra = new MeshAlgebra();
  const cells = region("<cells>", "cell");
  return {
    mesh,
    algebra,
    region,
    requests,
    cells,
    faces: region("<faces>", "face"),
    compiler: createCompiler({ mesh, algebra, ...options }),
    down: { key: "down", from: "face", to: "cell", build: () => faceDown },
    up: { key: "up", from: "face", to: "cell", build: () => faceUp },
    divergence: stencil("divergence", "cell", "face", [-1, 0], [-1, 1], true),
    average: stencil("average", "face", "cell", [-1, 0, 1, 2], [-1 / 16, 9 / 16, 9 / 16, -1 / 16]),
    field(name, on, at = (_) => 0) {
      const field = new Field(name, mesh, on);
      for (const element of on?.members ?? [0]) field.values[element] = at(element);
      return field;
    },
  };
}

export function dense({ size, rowStart, column, value }) {
  return Array.from({ length: size }, (_, row) => {
    const entries = Array(size).fill(0);
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) entries[column[k]] += value[k];
    return entries;
  });
}

export const overRegion = (algebra, reduction, region, start, body) =>
  algebra.loop({ reduction, range: { kind: "region", region }, binder: "region", start, body });
