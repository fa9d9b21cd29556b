export type ElementShape = "point" | "line" | "triangle" | "quad" | "tetra" | "hexahedron" | "prism" | "pyramid";

export interface ElementType {
  /** Gmsh's number. */
  readonly type: number;
  /** The shape, followed above first order by the number of nodes: `quad`, `quad8`. */
  readonly name: string;
  readonly shape: ElementShape;
  readonly dimension: number;
  readonly order: number;
  readonly nodeCount: number;
  /** The corners come first among the nodes. */
  readonly cornerCount: number;
  /** The first-order type of the same shape. */
  readonly linearType: number;
}

interface Family {
  readonly shape: ElementShape;
  readonly dimension: number;
  readonly edgeCount: number;
  /** Types with nodes on edges, faces and inside, from order 1. */
  readonly complete: readonly number[];
  /** Types with nodes on edges alone, up to the same highest order. */
  readonly incomplete: readonly number[];
  /** The number of nodes of a complete element with n of them along an edge. */
  nodeCount(n: number): number;
}

const FAMILIES: readonly Family[] = [
  { shape: "point", dimension: 0, edgeCount: 0, complete: [15], incomplete: [], nodeCount: () => 1 },
  {
    shape: "line",
    dimension: 1,
    edgeCount: 1,
    complete: [1, 8, 26, 27, 28, 62, 63, 64, 65, 66],
    incomplete: [],
    nodeCount: (n) => n,
  },
  {
    shape: "triangle",
    dimension: 2,
    edgeCount: 3,
    complete: [2, 9, 21, 23, 25, 42, 43, 44, 45, 46],
    incomplete: [20, 22, 24, 52, 53, 54, 55, 56],
    nodeCount: (n) => (n * (n + 1)) / 2,
  },
  {
    shape: "quad",
    dimension: 2,
    edgeCount: 4,
    complete: [3, 10, 36, 37, 38, 47, 48, 49, 50, 51],
    incomplete: [16, 39, 40, 41, 57, 58, 59, 60, 61],
    nodeCount: (n) => n * n,
  },
  {
    shape: "tetra",
    dimension: 3,
    edgeCount: 6,
    complete: [4, 11, 29, 30, 31, 71, 72, 73, 74, 75],
    incomplete: [137, 32, 33, 79, 80, 81, 82, 83],
    nodeCount: (n) => (n * (n + 1) * (n + 2)) / 6,
  },
  {
    shape: "hexahedron",
    dimension: 3,
    edgeCount: 12,
    complete: [5, 12, 92, 93, 94, 95, 96, 97, 98],
    incomplete: [17, 99, 100, 101, 102, 103, 104, 105],
    nodeCount: (n) => n * n * n,
  },
  {
    shape: "prism",
    dimension: 3,
    edgeCount: 9,
    complete: [6, 13, 90, 91, 106, 107, 108, 109, 110],
    incomplete: [18, 111, 112, 113, 114, 115, 116, 117],
    nodeCount: (n) => (n * n * (n + 1)) / 2,
  },
  {
    shape: "pyramid",
    dimension: 3,
    edgeCount: 8,
    complete: [7, 14, 118, 119, 120, 121, 122, 123, 124],
    incomplete: [19, 125, 126, 127, 128, 129, 130, 131],
    nodeCount: (n) => (n * (n + 1) * (2 * n + 1)) / 6,
  },
];

let table: (ElementType | undefined)[] | undefined;

/** What Gmsh's element type number stands for; undefined if it is not a type with a fixed number of nodes. */
export function elementType(type: number): ElementType | undefined {
  table ??= tabulate();
  return table[type];
}

function tabulate(): (ElementType | undefined)[] {
  const types = new Array<ElementType | undefined>(256).fill(undefined);
  for (const { shape, dimension, edgeCount, complete, incomplete, nodeCount } of FAMILIES) {
    const cornerCount = nodeCount(2);
    const add = (type: number, order: number, count: number) => {
      const name = order === 1 ? shape : `${shape}${count}`;
      types[type] = { type, name, shape, dimension, order, nodeCount: count, cornerCount, linearType: complete[0] };
    };
    for (const [k, type] of complete.entries()) add(type, k + 1, nodeCount(k + 2));
    for (const [k, type] of incomplete.entries()) {
      const order = complete.length - incomplete.length + k + 1;
      add(type, order, cornerCount + edgeCount * (order - 1));
    }
  }
  return types;
}
