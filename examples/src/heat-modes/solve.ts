import { fromRoot } from "../example.js";
import { openInput } from "../run-example.js";
import type { Problem, Scheme } from "./published.js";

export interface Method {
  readonly scheme: Scheme;
  readonly accuracy: number;
  /** Cells in a unit of length. */
  readonly perLength: number;
  /** `dt`, or `cfl` under PC2. */
  readonly step: number;
}

export interface Result {
  readonly method: Method;
  readonly error: number;
  /** Domain cells of all grids, holes included. */
  readonly cells: number;
}

export async function solve(problem: Problem, method: Method, threads?: number): Promise<Result> {
  const { scheme, accuracy, perLength, step } = method;
  const stepping = `scheme=${scheme},${scheme === "pc2" ? "cfl" : "dt"}=${step}`;
  const settings = Object.entries({ ...problem.grid(perLength).sizes, accuracy, stepping });
  const strings = Object.fromEntries(settings.map(([name, value]) => [`<<${name}>>`, `${value}`]));
  const folder = fromRoot("examples/heat-modes");
  const simulation = await openInput(folder, problem.file, { strings, set: problem.constants }, { threads });
  try {
    const { outputs } = await simulation.run();
    return { method, error: outputs["<error>"], cells: simulation.mesh.domainCellCount };
  } finally {
    simulation.close();
  }
}
