import { copyFileSync, existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { boxMean } from "./box-mean.js";
import { fromRoot, runProgram } from "./programs.js";

/** What a time is compared with. */
export type Peer =
  | { readonly kind: "cylinder"; readonly scale: number }
  | { readonly kind: "box"; readonly side: number }
  | { readonly kind: "node" };

export interface Workload {
  readonly name: string;
  readonly cells: number;
  readonly input: () => string;
  /** Makes the given mesh file, with Gmsh. */
  readonly makeMesh?: (file: string, folder: string) => void;
  /** A time counts only if this output is right, to a relative tolerance. */
  readonly answer: { readonly output: string; readonly value: number; readonly tolerance: number };
  readonly peer?: Peer;
  /** The most that the run may take: a multiple of the peer's time, or else seconds. */
  readonly timeLimit?: number;
  readonly megabyteLimit?: number;
}

/** F, the yardstick for workloads that have no OpenFOAM case of their own. */
export const millionCellBox: Peer = { kind: "box", side: 100 };

export const cylinderGeometry = fromRoot("tests/conformance/meshes/channel_cylinder.geo");

function conformanceInput(name: string): () => string {
  const path = fromRoot(`tests/conformance/cases/${name}/case.arb`);
  return () => readFileSync(path, "utf8").replace(/^MSH_FILE .*/m, 'MSH_FILE "mesh.msh"');
}

function gridInput(name: string, grid: string): () => string {
  return () => readFileSync(fromRoot(`bench/cases/${name}.arb`), "utf8").replace(/^GRID .*/m, `GRID "${grid}"`);
}

function refined(mesh: string, times: number): Workload["makeMesh"] {
  return (file, folder) => {
    copyFileSync(fromRoot(`tests/conformance/meshes/${mesh}.msh`), join(folder, file));
    for (let k = 0; k < times; k++) runProgram("gmsh", [file, "-refine", "-format", "msh22", "-o", file], folder);
  };
}

function answer(output: string, value: number, tolerance = 1e-6): Workload["answer"] {
  return { output, value, tolerance };
}

function cylinder(scale: number, cells: number, drag: number, timeLimit: number, megabyteLimit: number): Workload {
  return {
    name: `cylinder-${scale}`,
    cells,
    input: conformanceInput("steady-cylinder"),
    makeMesh: (file, folder) => {
      runProgram("gmsh", ["-2", "-clscale", `${scale}`, "-format", "msh22", cylinderGeometry, "-o", file], folder);
    },
    answer: answer("<C_drag>", drag),
    peer: { kind: "cylinder", scale },
    timeLimit,
    megabyteLimit,
  };
}

function box(side: number, targets: Partial<Workload> = {}): Workload {
  return {
    name: `box-${side}`,
    cells: side ** 3,
    input: gridInput("box", `box(${side},${side},${side})`),
    answer: answer("<mean>", boxMean(side, 3)),
    ...targets,
  };
}

/**
 * The answers on mesh files are arb 0.61's, with meshes from Gmsh 4.8.4. Another Gmsh may mesh the cylinder otherwise.
 */
export const workloads: readonly Workload[] = [
  {
    name: "start-up",
    cells: 100,
    input: gridInput("box", "rectangle(10,10)"),
    answer: answer("<mean>", boxMean(10, 2)),
    peer: { kind: "node" },
    timeLimit: 5,
  },
  cylinder(1, 2668, 5.56740537, 2, 250),
  {
    ...cylinder(1, 2668, 5.5795, 2, 250),
    name: "cylinder-template",
    input: () => readFileSync(fromRoot("bench/cases/cylinder-template.arb"), "utf8"),
    // The published drag: the template's compact stencils are not those of the hand-written case.
    answer: answer("<C_drag>", 5.5795, 0.01),
  },
  cylinder(0.5, 10_137, 5.57555253, 1.5, 400),
  cylinder(0.25, 39_260, 5.578653, 1.5, 1000),
  {
    name: "poisson-2d",
    cells: 61_952,
    input: conformanceInput("steady-poisson-2d"),
    makeMesh: refined("square_tri", 4),
    answer: answer("<mean u>", 1.0312171),
    peer: millionCellBox,
    timeLimit: 0.45,
    megabyteLimit: 500,
  },
  {
    name: "diffusion-3d",
    cells: 24_000,
    input: conformanceInput("steady-diffusion-3d"),
    makeMesh: refined("cube_tet", 2),
    answer: answer("<mean T>", 0.375862833),
    peer: millionCellBox,
    timeLimit: 0.75,
    megabyteLimit: 500,
  },
  {
    name: "species",
    cells: 25_600,
    input: conformanceInput("transient-two-species"),
    makeMesh: refined("square_quad", 4),
    answer: answer("<amount of a>", 0.315107715),
    peer: millionCellBox,
    timeLimit: 1.5,
    megabyteLimit: 400,
  },
  box(50, { peer: { kind: "box", side: 50 } }),
  box(100, { peer: millionCellBox, timeLimit: 1, megabyteLimit: 1500 }),
  box(160),
  {
    name: "cavity-3d",
    cells: 64_000,
    input: gridInput("cavity-3d", "box(40,40,40)"),
    // From OpenFOAM v1912's simpleFoam on the same grid. The two discretisations differ, hence the tolerance.
    answer: answer("<kinetic energy>", 0.025691, 0.03),
    timeLimit: 300,
    megabyteLimit: 6000,
  },
];

/** One of `workloads`, or a box of any size. */
export function findWorkload(name: string): Workload {
  const listed = workloads.find((workload) => workload.name === name);
  if (listed) return listed;
  if (/^box-[1-9]\d*$/.test(name)) return box(Number(name.slice(4)));
  const names = workloads.map((workload) => workload.name).join(", ");
  throw new Error(`no workload is named "${name}"; the names are ${names}, and box-N for any N`);
}

/** Writes case.arb, and mesh.msh unless it is there from an earlier run. Returns their folder. */
export function prepareWorkload({ name, input, makeMesh }: Workload): string {
  const folder = fromRoot(`bench/.cache/${name}`);
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "case.arb"), input());
  if (makeMesh && !existsSync(join(folder, "mesh.msh"))) {
    makeMesh("unfinished.msh", folder);
    renameSync(join(folder, "unfinished.msh"), join(folder, "mesh.msh"));
  }
  return folder;
}
