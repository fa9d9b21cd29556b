import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { arbalest, available, commandPath, lastStepRow, root, runProgram, scratchFolder } from "./command.js";
import { launch, mpirun } from "./mpirun.js";

function folderWith(input: string): string {
  const folder = scratchFolder();
  writeFileSync(join(folder, "case.arb"), input);
  return folder;
}

function report(run: { status: number; stdout: string; screen: string }) {
  expect(run.status, run.screen).toBe(0);
  return JSON.parse(run.stdout);
}

function expectOneError(run: { status: number; screen: string }, status: number, words: string): void {
  expect(run.screen.match(/^error/gm), run.screen).toHaveLength(1);
  expect(run.screen).toContain(words);
  expect(run.status).toBe(status);
}

/** The values of a cell variable in the latest field file. */
function savedValues(folder: string, name: string): number[] {
  const text = readFileSync(join(folder, "output/latest.output.msh"), "utf8");
  const block = text.split("$ElementNodeData").find((each) => each.includes(`"${name}"`));
  return [...block.split("$End")[0].matchAll(/^\d+ +4 +(\S+)/gm)].map(([, value]) => Number(value));
}

/** Its solution is T = x + 2y. */
const linear = (grid: string) => `GRID "${grid}"
CELL_UNKNOWN <T> "0" ON <allcells>
CELL_EQUATION <heat> "celldiv(facegrad(<T>))" ON <domain>
CELL_EQUATION <walls> "<T>-<cellx[l=1]>-2*<cellx[l=2]>" ON <boundarycells>
NONE_OUTPUT <mean> "cellsum(<T>*<cellvol>,<domain>)"
NONE_OUTPUT <most> "cellmax(<T>,0,<allcells>)"
`;

const decay = (mesh: string, end: number) => `${mesh}
TIME_OPTIONS scheme=bdf2,dt=0.01,end=${end}
CELL_UNKNOWN <T> "sin(<pi>*<cellx[l=1]>)*sin(<pi>*<cellx[l=2]>)" ON <allcells>
CELL_LOCAL <square> "<T>^2" ON <domain> output
CELL_EQUATION <heat> "ddt(<T>)-celldiv(facegrad(<T>))+<square>" ON <domain>
CELL_EQUATION <walls> "<T>" ON <boundarycells>
NONE_OUTPUT <mean> "cellsum(<T>*<cellvol>,<domain>)"
`;

describe.skipIf(!available("mpirun"))("under mpirun (needs petsc-dev and openmpi-bin)", { timeout: 240_000 }, () => {
  test.for([
    ["steady-cavity", 2],
    ["steady-neumann-constraint", 2],
    ["transient-rewind", 2],
    ["glue-periodic", 2],
    ["operator-link", 2],
    ["steady-diffusion-3d", 3],
  ] as const)("%s gives its expected values on %i ranks", ([name, ranks]) => {
    const scratch = scratchFolder();
    const folder = join(scratch, "cases", name);
    cpSync(join(root, "tests/conformance/cases", name), folder, { recursive: true });
    cpSync(join(root, "tests/conformance/meshes"), join(scratch, "meshes"), { recursive: true });
    const run = mpirun(ranks, ["case.arb"], scratch, folder);
    expect(run.status, run.screen).toBe(0);
    expect(run.screen.match(/SUCCESS/g)).toHaveLength(1);
    const row = lastStepRow(join(folder, "output"));
    const expected = JSON.parse(readFileSync(join(folder, "expected.json"), "utf8"));
    for (const [column, entry] of Object.entries(expected.values)) {
      const defaults = { rtol: expected.rtol ?? 1e-7, atol: expected.atol ?? 1e-10 };
      const { value, rtol, atol } = { ...defaults, ...(typeof entry === "number" ? { value: entry } : entry) };
      expect.soft(Math.abs(row[column] - value), column).toBeLessThanOrEqual(atol + rtol * Math.abs(value));
    }
  });

  test("each of 4 ranks holds about a quarter of a 3D case, and PETSc's options choose the method", () => {
    const folder = folderWith(linear("box(12,12,12)"));
    const [whole] = report(arbalest(["case.arb", "--json"], folder)).ranks;
    const { outputs, ranks } = report(
      mpirun(4, ["-pc_type", "hypre", "-ksp_view", ":view.txt", "case.arb", "--json"], folder),
    );
    expect(readFileSync(join(folder, "view.txt"), "utf8")).toMatch(/4 MPI processes[\s\S]*BoomerAMG/);
    expect(outputs["<mean>"]).toBeCloseTo(1.5, 8);
    expect(outputs["<most>"]).toBeCloseTo(3 - 1 / 24, 8);
    for (const share of ranks) {
      expect(share.cells).toBe(whole.cells / 4);
      expect(share.matrixEntries / whole.matrixEntries).toBeCloseTo(0.25, 1);
      expect(share.kernelEntries / whole.kernelEntries).toBeCloseTo(0.25, 1);
    }
  });

  test.for([
    ["share one mesh", []],
    ["each have a mesh for their threads", ["--threads", "2"]],
  ] as const)("3 ranks that %s solve a case of 100,000 cells", ([, args]) => {
    const folder = folderWith(linear("box(50,50,40)").replace("facegrad", "facegrad[adjacentcells]"));
    const { outputs } = report(mpirun(3, ["case.arb", "--json", ...args], folder));
    expect(outputs["<mean>"]).toBeCloseTo(1.5, 7);
    expect(outputs["<most>"]).toBeCloseTo(2.99, 7);
  });

  test("ranks that have read different meshes are refused", () => {
    const folder = folderWith(linear("rectangle(4,4)"));
    mkdirSync(join(folder, "elsewhere"));
    writeFileSync(join(folder, "elsewhere/case.arb"), linear("rectangle(4,4,x1=2)"));
    const command = [process.execPath, commandPath, "case.arb"];
    const run = launch(
      ["-np", "1", ...command, ":", "-np", "1", "--wdir", join(folder, "elsewhere"), ...command],
      folder,
    );
    expectOneError(run, 2, "not all read the same mesh");
  });

  test("a run restarts on another number of ranks, and writes the files that a serial one does", () => {
    const [grid, saved] = ['GRID "rectangle(10,10)"', 'MSH_FILE "output/previous/latest.output.msh" input'];
    const whole = folderWith(decay(grid, 0.09));
    const { outputs } = report(arbalest(["case.arb", "--json"], whole));
    const folder = folderWith(decay(grid, 0.03));
    const serial = folderWith(decay(grid, 0.03));
    report(mpirun(2, ["case.arb", "--json"], folder));
    report(arbalest(["case.arb", "--json"], serial));
    expect(readdirSync(join(folder, "output"))).toEqual(readdirSync(join(serial, "output")));
    const [shared, alone] = [folder, serial].map((run) => savedValues(run, "<square>"));
    expect(shared).toHaveLength(100);
    for (const [k, value] of alone.entries()) expect(shared[k]).toBeCloseTo(value, 9);
    writeFileSync(join(folder, "case.arb"), decay(saved, 0.06));
    report(arbalest(["case.arb", "--json"], folder));
    writeFileSync(join(folder, "case.arb"), decay(saved, 0.09));
    const last = report(mpirun(2, ["case.arb", "--json"], folder));
    expect(last.timesteps).toBe(9);
    expect(last.outputs["<mean>"]).toBeCloseTo(outputs["<mean>"], 9);
  });

  test("a file that only rank 1 lacks ends both with one message", () => {
    const folder = folderWith(linear("rectangle(4,4)"));
    mkdirSync(join(folder, "elsewhere"));
    const command = [process.execPath, commandPath, "case.arb"];
    const run = launch(
      ["-np", "1", ...command, ":", "-np", "1", "--wdir", join(folder, "elsewhere"), ...command],
      folder,
    );
    expectOneError(run, 1, "this was on rank 1");
  });

  test("a file that rank 0 cannot write ends both with one message", () => {
    const folder = folderWith(linear("rectangle(4,4)"));
    mkdirSync(join(folder, "output/output.stat"), { recursive: true });
    const run = mpirun(2, ["case.arb"], folder);
    expectOneError(run, 2, "output.stat");
  });

  test.for([
    [
      "a free level",
      linear("rectangle(6,6)").replace(
        /^CELL_EQUATION <walls>.*/m,
        'FACE_EQUATION <walls> "facegrad(<T>)-1" ON <boundaries>',
      ),
      [],
      2,
      "nothing fixes its level",
    ],
    ["a flattened mesh", linear("rectangle(4,4)").replace('4)"', '4)" inputscale=0'), [], 1, "no volume"],
    ["a misspelt option", linear("rectangle(4,4)"), ["-ksp_tpye", "cg"], 1, "no use of -ksp_tpye"],
    ["an unknown method", linear("rectangle(4,4)"), ["-pc_type", "magic"], 2, "magic"],
    [
      "a moving mesh",
      `${decay('GRID "rectangle(4,4)"', 1)}MESH_MOTION "vector(<time>,0,0)"`,
      [],
      1,
      "MESH_MOTION cannot run on several",
    ],
    ["--watch", linear("rectangle(4,4)"), ["--watch"], 1, "--watch cannot run on several"],
  ] as const)("%s is refused once", ([, input, args, status, words]) => {
    expectOneError(mpirun(2, ["case.arb", ...args], folderWith(input)), status, words);
  });

  test("linearsolver=petsc works in one process", () => {
    const run = arbalest(
      ["case.arb", "--verbose"],
      folderWith(`${linear("rectangle(8,8)")}SOLVER_OPTIONS linearsolver=petsc`),
    );
    expect(run.status, run.screen).toBe(0);
    expect(run.stdout).toMatch(/PETSc MUMPS[\s\S]*<mean> +1\.5\b/);
  });
});

test("without PETSc, asking for it says what to install", () => {
  const cwd = folderWith(linear("rectangle(4,4)"));
  const env = { ...process.env, ARBALEST_PETSC_LIBRARY: join(cwd, "libpetsc.so") };
  const run = runProgram(process.execPath, [commandPath, "case.arb", "--petsc"], { cwd, env });
  expectOneError({ status: run.status, screen: run.stderr }, 1, "apt-get install petsc-dev");
});
