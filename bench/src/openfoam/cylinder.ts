import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { cylinderGeometry } from "../workloads.js";
import { FoamCase, type PeerCase } from "./foam-case.js";

const viscosity = 1e-3;
const meanSpeed = 0.2;
const height = 0.41;
const diameter = 0.1;
const centre = [0.2, 0.2];

/** OpenFOAM's meshes have a thickness, so the channel is extruded by one layer. */
const extrusion = `
side[] = Extrude {0, 0, 1} { Surface{1}; Layers{1}; Recombine; };
Physical Surface("flat") = {1, side[0]}; Physical Surface("sides") = {side[2], side[4]};
Physical Surface("outlet") = {side[3]}; Physical Surface("inlet") = {side[5]};
Physical Surface("cylinder") = {side[6], side[7], side[8], side[9]}; Physical Volume("fluid") = {side[1]};
`;

/** Schäfer and Turek's benchmark 2D-1 by simpleFoam (consistent SIMPLE, GAMG). The value is the drag coefficient. */
export function prepareCylinder(scale: number): PeerCase {
  const foam = new FoamCase(`cylinder-${scale}`);
  writeSettings(foam);
  makeMesh(foam, scale);
  writeFields(foam);
  return {
    run() {
      const { seconds, output } = foam.run("simpleFoam");
      const iterations = output.match(/SIMPLE solution converged in (\d+) iterations/)?.[1];
      if (!iterations) throw new Error("simpleFoam did not converge");
      return { seconds, value: dragCoefficient(foam, iterations) };
    },
    remove: () => foam.remove(),
  };
}

function writeSettings(foam: FoamCase): void {
  foam.writeControl(20_000, "ascii");
  foam.write(
    "system/fvSchemes",
    `ddtSchemes { default steadyState; } gradSchemes { default leastSquares; }
     divSchemes { default Gauss linear; div(phi,U) bounded Gauss linear; }
     laplacianSchemes { default Gauss linear corrected; } interpolationSchemes { default linear; }
     snGradSchemes { default corrected; }`,
  );
  foam.write(
    "system/fvSolution",
    `solvers { p { solver GAMG; smoother GaussSeidel; tolerance 1e-12; relTol 0.1; }
               U { solver smoothSolver; smoother symGaussSeidel; tolerance 1e-12; relTol 0.1; } }
     SIMPLE { consistent yes; residualControl { p 1e-6; U 1e-6; } }
     relaxationFactors { equations { U 0.95; } }`,
  );
  foam.write("constant/transportProperties", `transportModel Newtonian; nu ${viscosity};`);
  foam.write("constant/turbulenceProperties", "simulationType laminar;");
}

function makeMesh(foam: FoamCase, scale: number): void {
  const channel = readFileSync(cylinderGeometry, "utf8").replace(/^Physical.*\n/gm, "");
  writeFileSync(join(foam.folder, "slab.geo"), channel + extrusion);
  foam.run("gmsh", "-3", "-clscale", `${scale}`, "-format", "msh22", "slab.geo", "-o", "slab.msh");
  foam.run("gmshToFoam", "slab.msh");
  foam.run("foamDictionary", "constant/polyMesh/boundary", "-entry", "entry0.flat.type", "-set", "empty");
  foam.run("renumberMesh", "-overwrite");
}

function writeFields(foam: FoamCase): void {
  const speeds = patchFaces(foam, "inlet").map(({ y }) => (6 * meanSpeed * y * (height - y)) / height ** 2);
  const profile = `${speeds.length}(${speeds.map((speed) => `(${speed} 0 0)`).join(" ")})`;
  foam.write(
    "0/p",
    `dimensions [0 2 -2 0 0 0 0]; internalField uniform 0;
     boundaryField { ".*" { type zeroGradient; } flat { type empty; } outlet { type fixedValue; value uniform 0; } }`,
    "volScalarField",
  );
  foam.write(
    "0/U",
    `dimensions [0 1 -1 0 0 0 0]; internalField uniform (0 0 0);
     boundaryField { ".*" { type noSlip; } flat { type empty; } outlet { type zeroGradient; }
                     inlet { type fixedValue; value nonuniform List<vector> ${profile}; } }`,
    "volVectorField",
  );
}

/** Each face of a patch: its cell, its centre, and its width if it stands upright. */
function patchFaces(foam: FoamCase, patch: string): { cell: number; x: number; y: number; width: number }[] {
  const [points, faces, owner] = ["points", "faces", "owner"].map((file) => foam.list(`constant/polyMesh/${file}`));
  const header = new RegExp(`${patch}\\s*\\{[^}]*?nFaces\\s+(\\d+);\\s*startFace\\s+(\\d+)`);
  const [, count, start] = (foam.text("constant/polyMesh/boundary").match(header) ?? []).map(Number);
  return faces.slice(start, start + count).map((face, k) => {
    const corners = face.map((point) => points[point]);
    const [x, y] = [0, 1].map((axis) => corners.reduce((sum, corner) => sum + corner[axis], 0) / corners.length);
    return { cell: owner[start + k][0], x, y, width: 2 * Math.hypot(corners[0][0] - x, corners[0][1] - y) };
  });
}

/** From the wall pressure and the wall-normal gradient of the velocity. */
function dragCoefficient(foam: FoamCase, time: string): number {
  const [p, u] = ["p", "U"].map((field) => foam.list(`${time}/${field}`));
  const cellCentres = new Map(patchFaces(foam, "flat").map((face) => [face.cell, face]));
  let force = 0;
  for (const { cell, x, y, width } of patchFaces(foam, "cylinder")) {
    const distance = Math.hypot(centre[0] - x, centre[1] - y);
    const normal = [(centre[0] - x) / distance, (centre[1] - y) / distance];
    const cellCentre = cellCentres.get(cell) ?? { x, y };
    const gap = (x - cellCentre.x) * normal[0] + (y - cellCentre.y) * normal[1];
    force += width * (p[cell][0] * normal[0] + (viscosity * u[cell][0]) / gap);
  }
  return (2 * force) / (meanSpeed ** 2 * diameter);
}
