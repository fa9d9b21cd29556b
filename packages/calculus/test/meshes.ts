// Meshes of the unit square and cube whose cells stay equally skewed however fine they are.

function randomNumbers() {
  let seed = 12345;
  return () => {
    seed = (seed * 16807) % 2147483647;
    return seed / 2147483647;
  };
}

/** A source for cells that are each given as a list of faces, each a list of nodes. */
function sourceOf(dimension, points, cells) {
  const faces = new Map();
  cells.forEach((cell, number) => {
    const middle = mean(cell.flat().map((node) => points[node]));
    for (const nodes of cell) {
      const key = nodes.toSorted((a, b) => a - b).join();
      if (faces.has(key)) faces.get(key).neighbour = number;
      else faces.set(key, { nodes: woundOutward(nodes, points, middle), owner: number, neighbour: -1 });
    }
  });
  const list = [...faces.values()];
  const rowStart = new Int32Array(list.length + 1);
  for (const [face, { nodes }] of list.entries()) rowStart[face + 1] = rowStart[face] + nodes.length;
  const polyhedra = {
    dimension,
    coordinates: Float64Array.from(points.flat()),
    faceNodes: { rowStart, index: Int32Array.from(list.flatMap(({ nodes }) => nodes)) },
    owner: Int32Array.from(list, ({ owner }) => owner),
    neighbour: Int32Array.from(list, ({ neighbour }) => neighbour),
    groups: [],
  };
  return { name: "test mesh", polyhedra };
}

function mean(points) {
  return [0, 1, 2].map((axis) => points.reduce((sum, point) => sum + point[axis], 0) / points.length);
}

function woundOutward(nodes, points, inside) {
  const offsets = nodes.map((node) => points[node].map((x, axis) => x - inside[axis]));
  const [a] = offsets;
  let volume = 0;
  for (let k = 2; k < nodes.length; k++) {
    const [b, c] = offsets.slice(k - 1);
    for (let i = 0; i < 3; i++) volume += a[i] * (b[(i + 1) % 3] * c[(i + 2) % 3] - b[(i + 2) % 3] * c[(i + 1) % 3]);
  }
  return volume < 0 ? nodes.toReversed() : nodes;
}

const edgesOf = (corners) => corners.map((node, k) => [node, corners[(k + 1) % corners.length]]);

function lattice(n, layers, shake, random) {
  const shaken = (i) => (i + (i > 0 && i < n ? shake * (2 * random() - 1) : 0)) / n;
  const points = [];
  for (let k = 0; k <= layers; k++) {
    for (let j = 0; j <= n; j++) for (let i = 0; i <= n; i++) points.push([shaken(i), shaken(j), shaken(k)]);
  }
  return { points, node: (i, j, k = 0) => i + (n + 1) * (j + (n + 1) * k) };
}

function eachSquare(n, make) {
  return Array.from({ length: n * n }, (_, k) => make(k % n, Math.floor(k / n))).flat();
}

export function triangles(n) {
  const random = randomNumbers();
  const { points, node } = lattice(n, 0, 0.2, random);
  const cells = eachSquare(n, (i, j) => {
    const corners = [node(i, j), node(i + 1, j), node(i + 1, j + 1), node(i, j + 1)];
    const [a, b, c, d] = random() < 0.5 ? corners : [...corners.slice(1), corners[0]];
    return [edgesOf([a, b, c]), edgesOf([a, c, d])];
  });
  return sourceOf(2, points, cells);
}

export function quadrangles(n) {
  const { points, node } = lattice(n, 0, 0.2, randomNumbers());
  return sourceOf(
    2,
    points,
    eachSquare(n, (i, j) => [edgesOf([node(i, j), node(i + 1, j), node(i + 1, j + 1), node(i, j + 1)])]),
  );
}

/** Each cube is cut into six along the paths from one corner to the opposite one. */
export function tetrahedra(n) {
  const { points, node } = lattice(n, n, 0.1, randomNumbers());
  const cells = Array.from({ length: n }, (_, k) =>
    eachSquare(n, (i, j) =>
      ["12", "14", "21", "24", "41", "42"].map(([first, second]) => {
        const corners = [0, +first, +first + +second, 7].map((bits) =>
          node(i + (bits & 1), j + ((bits >> 1) & 1), k + (bits >> 2)),
        );
        return corners.map((_, omitted) => corners.toSpliced(omitted, 1));
      }),
    ),
  );
  return sourceOf(3, points, cells.flat());
}

/** Hexagonal prisms with warped faces, laid like bricks, with half bricks at the walls. n must be even. */
export function polyhedra(n) {
  const random = randomNumbers();
  const points = [];
  const node = (i, j, k) => i + (2 * n + 1) * (j + (n + 1) * k);
  const shaken = (i, last, shift) => (i + (i > 0 && i < last ? shift + 0.1 * (2 * random() - 1) : 0)) / last;
  for (let k = 0; k <= n; k++) {
    for (let j = 0; j <= n; j++) {
      for (let i = 0; i <= 2 * n; i++)
        points.push([shaken(i, 2 * n, 0), shaken(j, n, (i + j) % 2 ? -0.15 : 0.15), shaken(k, n, 0)]);
    }
  }
  const cells = [];
  for (let k = 0; k < n; k++) {
    for (let j = 0; j < n; j++) {
      for (let start = -(j % 2); start < 2 * n; start += 2) {
        const columns = [start, start + 1, start + 2].filter((i) => i >= 0 && i <= 2 * n);
        const outline = (level) => [
          ...columns.map((i) => node(i, j, level)),
          ...columns.toReversed().map((i) => node(i, j + 1, level)),
        ];
        const above = edgesOf(outline(k + 1));
        cells.push([
          outline(k),
          outline(k + 1),
          ...edgesOf(outline(k)).map((edge, e) => [...edge, ...above[e].toReversed()]),
        ]);
      }
    }
  }
  return sourceOf(3, points, cells);
}
