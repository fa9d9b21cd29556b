import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buildMesh, summariseMesh } from "@arbalest/mesh";
import { readPolyMesh } from "@arbalest/polymesh";
import { expect, test } from "vitest";

const env = { WM_PROJECT_DIR: "/usr/share/openfoam", ...process.env };
const hasOpenFoam = spawnSync("blockMesh", ["-help"], { env }).status === 0;

/** A quarter of a ring in two blocks, one of them a zone. */
function blockMeshDict(layers, capType) {
  const level = (z) => `(1 0 ${z}) (1.5 0 ${z}) (2 0 ${z}) (0 1 ${z}) (0 1.5 ${z}) (0 2 ${z})`;
  const arc = (from, radius, z) => `arc ${from} ${from + 3} (${0.6 * radius} ${0.8 * radius} ${z})`;
  return `vertices (${level(0)} ${level(0.5)});
    blocks (hex (0 1 4 3 6 7 10 9) core (2 6 ${layers}) simpleGrading (2 1 1)
            hex (1 2 5 4 7 8 11 10) (3 6 ${layers}) simpleGrading (1 1 1));
    edges (${[1, 1.5, 2].map((radius, k) => `${arc(k, radius, 0)} ${arc(k + 6, radius, 0.5)}`).join(" ")});
    defaultPatch { name sides; type wall; }
    boundary (inlet { type patch; faces ((0 1 7 6) (1 2 8 7)); }
              caps { type ${capType}; faces ((0 3 4 1) (1 4 5 2) (6 7 10 9) (7 8 11 10)); });`;
}

/** Runs OpenFOAM's programs, and returns our mesh beside what checkMesh reports. */
function makeMesh(encoding, blocks, ...commands) {
  const folder = mkdtempSync(join(tmpdir(), "arbalest-"));
  const dictionaries = {
    controlDict: `startTime 0; endTime 1; deltaT 1; writeInterval 1; writePrecision 15; ${encoding}`,
    fvSchemes: ["ddt", "grad", "div", "laplacian", "interpolation", "snGrad"]
      .map((kind) => `${kind}Schemes {}`)
      .join(" "),
    fvSolution: "",
    blockMeshDict: blocks,
    topoSetDict: `actions (
      { name cut; type faceSet; action new; source boxToFace; box (-9 0.9 -9) (9 1.2 9); }
      { name cut; type faceZoneSet; action new; source setToFaceZone; faceSet cut; });`,
  };
  mkdirSync(join(folder, "system"));
  for (const [name, body] of Object.entries(dictionaries)) {
    const header = `FoamFile { version 2.0; format ascii; class dictionary; object ${name}; }`;
    writeFileSync(join(folder, "system", name), `${header}\n${body}\n`);
  }
  const run = (program, ...args) => execFileSync(program, args, { cwd: folder, env, encoding: "utf8" });
  try {
    for (const command of [["blockMesh"], ...commands]) run(...command);
    const report = run("checkMesh");
    const polyhedra = readPolyMesh((name) => {
      const path = join(folder, "constant", "polyMesh", name);
      return existsSync(path) ? readFileSync(path) : undefined;
    });
    const reported = (label) => Number.parseFloat(report.split(label)[1]);
    return { summary: summariseMesh(buildMesh([{ name: "ring", polyhedra }])), reported };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const encodings = ["writeFormat ascii;", "writeFormat binary;", "writeFormat ascii; writeCompression on;"];
const groupNamed = (summary, name) => summary.groups.find((group) => group.name === name);

test.for(encodings)("blockMesh, with zones: %s", (encoding, { skip }) => {
  skip(!hasOpenFoam && !process.env.CI, "OpenFOAM is not installed");
  const { summary, reported } = makeMesh(encoding, blockMeshDict(3, "patch"), ["topoSet"]);
  expect(summary.measure).toBeCloseTo(reported("Total volume ="), 12);
  expect(summary.quality.nonOrthogonality.greatest).toBeCloseTo(reported("non-orthogonality Max:"), 4);
  expect(summary.cellsByShape).toEqual({ hexahedron: 90 });
  expect(groupNamed(summary, "<inlet>").measure).toBeCloseTo(0.5, 12);
  expect(groupNamed(summary, "<core>")).toMatchObject({ centring: "cell", count: 36 });
  expect(groupNamed(summary, "<cut>").count).toBeGreaterThan(0);
});

test.for(encodings)("polyDualMesh: %s", (encoding, { skip }) => {
  skip(!hasOpenFoam && !process.env.CI, "OpenFOAM is not installed");
  const blocks = blockMeshDict(3, "patch").replace(" core ", " ");
  const { summary, reported } = makeMesh(encoding, blocks, ["polyDualMesh", "60", "-overwrite"]);
  expect(summary.measure).toBeCloseTo(reported("Total volume ="), 12);
  expect(summary.cellCount).toBe(reported("    cells:"));
  expect(summary.cellsByShape.polyhedron).toBeGreaterThan(0);
});

test("empty patches give the section of the mesh", ({ skip }) => {
  skip(!hasOpenFoam && !process.env.CI, "OpenFOAM is not installed");
  const { summary, reported } = makeMesh(encodings[1], blockMeshDict(1, "empty"));
  expect(summary).toMatchObject({ dimension: 2, cellsByShape: { quadrangle: 30 }, boundaryFaceCount: 22 });
  expect(0.5 * summary.measure).toBeCloseTo(reported("Total volume ="), 12);
  expect(groupNamed(summary, "<inlet>").measure).toBeCloseTo(1, 12);
});
