import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { Simulation } from "arbalest";
import { expect, onTestFinished, test } from "vitest";

const env = { WM_PROJECT_DIR: "/usr/share/openfoam", ...process.env };
const hasOpenFoam = spawnSync("blockMesh", ["-help"], { env }).status === 0;

/** Conduction through a quarter of a thick pipe's wall, from T = 0 at r = 1 to T = 1 at r = 2: T = log2(r). */
const input = `
  MSH_FILE "constant/polyMesh"
  CELL_UNKNOWN <T> "0"
  CELL_EQUATION <heat> "laplacian(<T>)"
  FACE_EQUATION <cold> "<T>" ON <inner>
  FACE_EQUATION <hot> "<T>-1" ON <outer>
  FACE_EQUATION <insulated> "sngrad(<T>)" ON <sides>`;

function dictionaries(layers) {
  const level = (z) => `(1 0 ${z}) (2 0 ${z}) (0 2 ${z}) (0 1 ${z})`;
  const arcs = (first, z) => `arc ${first} ${first + 3} (0.6 0.8 ${z}) arc ${first + 1} ${first + 2} (1.2 1.6 ${z})`;
  const caps = layers === 1 ? "caps { type empty; faces ((0 3 2 1) (4 5 6 7)); }" : "";
  return {
    "system/blockMeshDict": `vertices (${level(0)} ${level(0.3)});
      blocks (hex (0 1 2 3 4 5 6 7) (8 12 ${layers}) simpleGrading (1.5 1 1));
      edges (${arcs(0, 0)} ${arcs(4, 0.3)});
      defaultPatch { name sides; type wall; }
      boundary (inner { type patch; faces ((0 4 7 3)); } outer { type patch; faces ((1 2 6 5)); } ${caps});`,
    "system/fvSchemes": `ddtSchemes { default steadyState; } gradSchemes { default leastSquares; }
      divSchemes {} laplacianSchemes { default Gauss linear corrected; }
      interpolationSchemes { default linear; } snGradSchemes { default corrected; }`,
    "system/fvSolution": `solvers { T { solver PCG; preconditioner DIC; tolerance 1e-12; relTol 0; } }
      SIMPLE { nNonOrthogonalCorrectors 20; }`,
    "constant/transportProperties": "DT 1;",
  };
}

const initialField = `dimensions [0 0 0 1 0 0 0]; internalField uniform 0;
  boundaryField { inner { type fixedValue; value uniform 0; } outer { type fixedValue; value uniform 1; }
                  sides { type zeroGradient; } caps { type empty; } }`;

/** Makes the mesh in an encoding, and returns the case's folder with laplacianFoam's T. */
function solveWithOpenFoam(encoding, layers, isDual) {
  const folder = mkdtempSync(join(tmpdir(), "arbalest-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const write = (name, body, kind = "dictionary") => {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    const header = `FoamFile { version 2.0; format ascii; class ${kind}; object ${name.split("/")[1]}; }`;
    writeFileSync(join(folder, name), `${header}\n${body}\n`);
  };
  const control = (format) =>
    write("system/controlDict", `startTime 0; endTime 1; deltaT 1; writeInterval 1; writePrecision 15; ${format}`);
  const run = (program, ...args) => execFileSync(program, args, { cwd: folder, env });

  for (const [name, body] of Object.entries(dictionaries(layers))) write(name, body);
  control(encoding);
  run("blockMesh");
  if (isDual) run("polyDualMesh", "60", "-overwrite");
  write("0/T", initialField, "volScalarField");
  control("writeFormat ascii;");
  run("laplacianFoam");
  const list = /List<scalar>\s*\d+\s*\(([^)]*)\)/.exec(readFileSync(join(folder, "1/T"), "utf8"))[1];
  return { folder, theirs: list.trim().split(/\s+/).map(Number) };
}

const meshes = [
  { name: "blockMesh in 2D", layers: 1, isDual: false },
  { name: "blockMesh", layers: 2, isDual: false },
  { name: "polyDualMesh", layers: 3, isDual: true },
];
const encodings = ["writeFormat ascii;", "writeFormat binary;", "writeFormat ascii; writeCompression on;"];

test.for(meshes.flatMap((mesh) => encodings.map((encoding) => ({ ...mesh, encoding }))))(
  "diffusion gives laplacianFoam's answer on $name: $encoding",
  async ({ encoding, layers, isDual }, { skip }) => {
    skip(!hasOpenFoam && !process.env.CI, "OpenFOAM is not installed");
    const { folder, theirs } = solveWithOpenFoam(encoding, layers, isDual);
    const simulation = await Simulation.fromText(input, { workingDirectory: folder, threads: 1 });
    onTestFinished(() => simulation.close());
    await simulation.run();
    expect(simulation.mesh.domainCellCount).toBe(theirs.length);

    const { values: ours, centres } = simulation.field("<T>");
    const exact = theirs.map((_, cell) => Math.log2(Math.hypot(centres[3 * cell], centres[3 * cell + 1])));
    const distance = (a, b) => Math.max(...theirs.map((_, cell) => Math.abs(a[cell] - b[cell])));
    const discretisationError = distance(theirs, exact);
    expect(discretisationError).toBeLessThan(0.01);
    expect(distance(ours, theirs)).toBeLessThan(discretisationError);
    expect(distance(ours, exact)).toBeLessThan(1.1 * discretisationError);
  },
);
