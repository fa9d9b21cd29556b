// W. D. Henshaw, Cgad User Guide (2021), tables 1 to 9, and the grids that we take its spacings to mean.

export type Scheme = "pc2" | "cranknicolson" | "bdf2" | "bdf4";

export interface Grid {
  /** The replacements that size it in the input file. */
  readonly sizes: Readonly<Record<string, number>>;
  readonly cells: number;
}

export interface Problem {
  readonly title: string;
  /** In examples/heat-modes. */
  readonly file: string;
  readonly constants?: Readonly<Record<string, number>>;
  /** Cells in a unit of length at the coarsest level. */
  readonly coarsest: number;
  /** The grid of spacing 1 / `perLength`. */
  grid(perLength: number): Grid;
}

export interface Row {
  readonly problem: Problem;
  readonly scheme: Scheme;
  readonly accuracy: number;
  /** Maximum errors at t = 0.5. Each level halves the spacing. */
  readonly errors: readonly number[];
  /** The amplitude behind these errors is in doubt, so their rate is compared too. */
  readonly comparesRate?: boolean;
}

/** The cells round a ring that ends at r = 1, for cells that are square at its middle radius. */
function cellsAround(inner: number, perLength: number): number {
  return Math.floor(Math.PI * (1 + inner) * perLength);
}

function annulusGrid(perLength: number): Grid {
  const [across, around] = [perLength / 2, cellsAround(0.5, perLength)];
  return { sizes: { across, around }, cells: across * around };
}

/** The square stops two cells short of the wall, so the grids share at least six cells, as order 4 needs. */
function diskGrid(perLength: number): Grid {
  const layers = 8;
  const [edge, inner] = [1 - 2 / perLength, 1 - layers / perLength];
  const [across, around] = [2 * (perLength - 2), cellsAround(inner, perLength)];
  return { sizes: { across, edge, layers, around, inner }, cells: across ** 2 + layers * around };
}

function disk(n: number, lambda: number): Problem {
  const constants = { "<n>": n, "<lambda>": lambda };
  return { title: `Disk, n = ${n}`, file: "disk.arb", constants, coarsest: 20, grid: diskGrid };
}

const square: Problem = {
  title: "Square",
  file: "square.arb",
  coarsest: 8,
  grid: (across) => ({ sizes: { across }, cells: across ** 2 }),
};
const annulus: Problem = { title: "Annulus", file: "annulus.arb", coarsest: 20, grid: annulusGrid };
const [roundDisk, dipoleDisk] = [disk(0, 2.404825557695773), disk(1, 3.831705970207512)];

export const rows: readonly Row[] = [
  { problem: square, scheme: "pc2", accuracy: 2, errors: [3.8e-3, 9.7e-4, 2.4e-4, 6.1e-5] },
  { problem: square, scheme: "pc2", accuracy: 4, errors: [4.6e-4, 3.1e-5, 9.8e-7, 2.2e-8] },
  { problem: square, scheme: "bdf4", accuracy: 4, errors: [8.3e-4, 4.4e-5, 1.7e-6, 6.1e-8, 2.3e-9] },
  { problem: roundDisk, scheme: "cranknicolson", accuracy: 2, errors: [9.9e-4, 2.5e-4, 6.2e-5, 1.5e-5] },
  { problem: dipoleDisk, scheme: "bdf2", accuracy: 2, errors: [2.0e-3, 4.4e-4, 1.0e-4, 2.5e-5] },
  { problem: dipoleDisk, scheme: "bdf4", accuracy: 4, errors: [1.2e-4, 5.9e-6, 3.3e-7, 2.0e-8] },
  {
    problem: annulus,
    scheme: "cranknicolson",
    accuracy: 2,
    errors: [2.9e-5, 7.8e-6, 2.0e-6, 5.0e-7],
    comparesRate: true,
  },
  { problem: annulus, scheme: "bdf4", accuracy: 4, errors: [2.4e-4, 7.9e-6, 3.5e-7, 1.9e-8, 1.1e-9] },
];
