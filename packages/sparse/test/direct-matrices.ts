import type { CsrMatrix, MatrixLayout } from "@arbalest/sparse";

export type Entry = [row: number, column: number, value: number];

/** Uniform numbers in [0, 1), by mulberry32. */
export function seededRandom(seed: number) {
  let state = seed;
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    let bits = Math.imul(state ^ (state >>> 15), state | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32;
  };
}

export function shuffled(size: number, random: () => number) {
  const order = Array.from({ length: size }, (_, index) => index);
  for (let k = size - 1; k > 0; k--) {
    const other = Math.floor(random() * (k + 1));
    [order[k], order[other]] = [order[other], order[k]];
  }
  return order;
}

/** Repeated entries are summed. */
export function fromEntries(size: number, entries: Entry[]): CsrMatrix {
  const rows = Array.from({ length: size }, () => new Map<number, number>());
  for (const [row, column, value] of entries) rows[row].set(column, (rows[row].get(column) ?? 0) + value);
  const sorted = rows.flatMap((row) => [...row].sort((a, b) => a[0] - b[0]));
  const rowStart = new Int32Array(size + 1);
  for (let row = 0; row < size; row++) rowStart[row + 1] = rowStart[row] + rows[row].size;
  const column = Int32Array.from(sorted, (entry) => entry[0]);
  return { size, rowStart, column, value: Float64Array.from(sorted, (entry) => entry[1]) };
}

export function fromDense(rows: number[][]): CsrMatrix {
  const entries = rows.flatMap((row, i) => row.map((value, j): Entry => [i, j, value]));
  return fromEntries(rows.length, entries);
}

export function multiply({ size, rowStart, column, value }: CsrMatrix, x: Float64Array) {
  const product = new Float64Array(size);
  for (let row = 0; row < size; row++) {
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) product[row] += value[k] * x[column[k]];
  }
  return product;
}

/** The greatest of |b − A x| / (|A| |x| + |b|). */
export function backwardError(matrix: CsrMatrix, x: Float64Array, b: Float64Array) {
  const scale = multiply({ ...matrix, value: matrix.value.map(Math.abs) }, x.map(Math.abs));
  const errors = multiply(matrix, x).map((sum, row) => Math.abs(b[row] - sum) / (scale[row] + Math.abs(b[row])));
  return errors.reduce((a, b) => Math.max(a, b), 0);
}

export function greatestDifference(a: Float64Array, b: Float64Array) {
  return a.reduce((greatest, entry, k) => Math.max(greatest, Math.abs(entry - b[k])), 0);
}

export function wavyVector(size: number) {
  return Float64Array.from({ length: size }, (_, k) => 2 + Math.sin(k));
}

/** Entries of either sign, on a hidden permutation and at random places. The diagonal is mostly empty. */
export function randomEntries(size: number, perRow: number, random: () => number): Entry[] {
  const entry = () => (random() < 0.5 ? -1 : 1) * (0.1 + random());
  return shuffled(size, random).flatMap((column, row): Entry[] => [
    [row, column, entry()],
    ...Array.from({ length: perRow }, (): Entry => [row, Math.floor(random() * size), entry()]),
  ]);
}

/** The pairs of adjacent cells in a box. */
export function gridEdges(nx: number, ny: number, nz = 1) {
  const edges: [number, number][] = [];
  for (let cell = 0; cell < nx * ny * nz; cell++) {
    if (cell % nx < nx - 1) edges.push([cell, cell + 1]);
    if (Math.floor(cell / nx) % ny < ny - 1) edges.push([cell, cell + nx]);
    if (cell < nx * ny * (nz - 1)) edges.push([cell, cell + nx * ny]);
  }
  return edges;
}

/** Diffusion with no flux through the walls: singular, with the constants as its null space. */
export function neumannEntries(edges: [number, number][], conductance: (cell: number) => number = () => 1): Entry[] {
  return edges.flatMap(([a, b]): Entry[] => {
    const c = conductance(a);
    return [
      [a, a, c],
      [a, b, -c],
      [b, b, c],
      [b, a, -c],
    ];
  });
}

/** Stokes flow on a staggered grid in a closed box: velocities on the edges, then pressures, whose level is free. */
export function stokesEntries(n: number) {
  const edges = gridEdges(n, n);
  const firstPressure = edges.length;
  const edgeAt = new Map(edges.map(([a, b], edge) => [`${a} ${b}`, edge]));
  const entries = edges.flatMap(([a, b], edge): Entry[] => [
    [edge, edge, 4],
    ...[1, -1, n, -n].flatMap((shift): Entry[] => {
      const other = edgeAt.get(`${a + shift} ${b + shift}`);
      return other === undefined ? [] : [[edge, other, -1]];
    }),
    [edge, firstPressure + a, -1 / n],
    [edge, firstPressure + b, 1 / n],
    [firstPressure + a, edge, n],
    [firstPressure + b, edge, -n],
  ]);
  return { entries, firstPressure, size: firstPressure + n * n };
}

/** Fields stored one after another on a box, and then some global unknowns. */
export function gridLayout(nx: number, ny: number, nz: number, fields = 1, globals = 0): MatrixLayout {
  const cells = nx * ny * nz;
  const element = Int32Array.from({ length: fields * cells + globals }, (_, k) =>
    k < fields * cells ? k % cells : -1,
  );
  const position = (cell: number) => [cell % nx, Math.floor(cell / nx) % ny, Math.floor(cell / (nx * ny))];
  return {
    rowElement: element,
    columnElement: element,
    elementCount: cells,
    elementPosition: Float64Array.from(Array.from({ length: cells }, (_, cell) => position(cell)).flat()),
    fieldStart: Int32Array.from({ length: fields + globals + 1 }, (_, f) => Math.min(f, fields) * (cells - 1) + f),
  };
}

/** Random couplings between all fields of adjacent cells, with a weak diagonal, so that pivots must be sought. */
export function coupledGridEntries(nx: number, ny: number, nz: number, fields: number, random: () => number): Entry[] {
  const cells = nx * ny * nz;
  const block = (a: number, b: number, scale: number) =>
    Array.from({ length: fields * fields }, (_, k): Entry => {
      return [(k % fields) * cells + a, Math.floor(k / fields) * cells + b, scale * (2 * random() - 1)];
    });
  return [
    ...Array.from({ length: cells }, (_, cell) => block(cell, cell, 0.3)).flat(),
    ...gridEdges(nx, ny, nz).flatMap(([a, b]) => [...block(a, b, 1), ...block(b, a, 1)]),
  ];
}
