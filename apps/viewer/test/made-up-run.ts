import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { readModel } from "@arbalest/input";
import { buildMesh, elementCentres, gridSource, updateGeometry } from "@arbalest/mesh";
import { createRegions } from "@arbalest/regions";
import { OutputFolder, openResults } from "@arbalest/results";
import { PNG } from "pngjs";
import { onTestFinished } from "vitest";

export const VIRIDIS = { low: [68, 1, 84], middle: [33, 145, 140], high: [253, 231, 37] };
export const WHITE = [255, 255, 255];

/**
 * An output folder whose fields are known in closed form. At time t, on the mesh as it then stands:
 * T = 300 + 10 x + 100 z + t, u = (3, 4, 0), lift = y at nodes, wall = y on the east faces, and heat = t².
 */
export function madeUpRun(grid, { title = "A test", holeWhere } = {}) {
  const workingDirectory = fs.mkdtempSync(join(tmpdir(), "arbalest-viewer-"));
  onTestFinished(() => fs.rmSync(workingDirectory, { recursive: true }));
  const text = `GRID "${grid}"
    GENERAL_OPTIONS transientsimulation
    MSH_FILE "output/output.msh" elementdata
    CELL_UNKNOWN <T> [K] "0" ON <allcells>
    CELL_UNKNOWN <u[l=1]> [m/s] "0" ON <domain>
    CELL_UNKNOWN <u[l=2]> [m/s] "0" ON <domain>
    NODE_OUTPUT <lift> "0" ON <allnodes>
    FACE_OUTPUT <wall> "0" ON <east>
    NONE_OUTPUT <heat, light> [W] "0"`;
  const read = readModel([{ name: "case.arb", text }]);
  const model = { ...read, info: { ...read.info, title } };
  const sources = [gridSource(grid)];
  const mesh = buildMesh(sources);
  const regions = createRegions(mesh);
  const formulas = [
    (x, _, z) => 300 + 10 * x + 100 * z + time,
    () => 3,
    () => 4,
    (_, y) => y,
    (_, y) => y,
    () => time ** 2,
  ];
  const sample = (centres, f) =>
    Float64Array.from({ length: centres.length / 3 }, (_, k) => f(...centres.subarray(3 * k, 3 * k + 3)));
  let time = 0;
  const variable = (name) => {
    const k = model.variables.findIndex((definition) => definition.name === name);
    const region = model.variables[k].region && regions.get(model.variables[k].region.name);
    return {
      region,
      values: sample(region ? elementCentres(mesh, region.centring) : new Float64Array(3), formulas[k]),
    };
  };
  const holes = () => holeWhere && Uint8Array.from(sample(mesh.cellX, holeWhere));
  const folder = new OutputFolder("output", { workingDirectory });
  const results = openResults(folder, {
    model,
    mesh,
    regions,
    variable,
    holes,
    loaded: [{ entry: model.meshes[1], sources }],
  });
  return {
    path: folder.path,
    /** Step n is at time n / 2. */
    write(timestep, { squeeze } = {}) {
      time = timestep / 2;
      if (squeeze) {
        for (let k = 0; k < mesh.nodeX.length; k += 3) mesh.nodeX[k] *= squeeze;
        updateGeometry(mesh);
      }
      const step = { timestep, newtstep: 1, time };
      results.logNewtonStep({ ...step, residual: 10 ** -timestep });
      results.writeOutput(step);
      results.writeRow(step);
      return this;
    },
  };
}

/**
 * A PNG, and the box round all that is strongly coloured in the left `share` of it, which leaves out the colour
 * bar.
 */
export function inspect(bytes, share = 1) {
  const { width, height, data } = PNG.sync.read(bytes);
  const pixel = (x, y) => [...data.subarray(4 * (y * width + x), 4 * (y * width + x) + 3)];
  const box = { left: width, right: 0, top: height, bottom: 0 };
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < share * width; x++) {
      const k = 4 * (y * width + x);
      if (Math.max(data[k], data[k + 1], data[k + 2]) - Math.min(data[k], data[k + 1], data[k + 2]) < 50) continue;
      Object.assign(box, {
        left: Math.min(box.left, x),
        right: Math.max(box.right, x),
        top: Math.min(box.top, y),
        bottom: y,
      });
    }
  }
  /** Fractions of the box, from its lower left corner. */
  const place = (u, v) => ({
    x: Math.round(box.left + u * (box.right - box.left)),
    y: Math.round(box.bottom + v * (box.top - box.bottom)),
  });
  const at = (u, v) => pixel(place(u, v).x, place(u, v).y);
  const count = (test) => {
    let total = 0;
    for (let y = box.top + 2; y < box.bottom - 1; y++)
      for (let x = box.left + 2; x < box.right - 1; x++) total += test(pixel(x, y)) ? 1 : 0;
    return total;
  };
  return { width, height, data, box, place, at, count };
}

export const distance = (a, b) => Math.max(...a.map((channel, k) => Math.abs(channel - b[k])));
export const isPale = (colour) => Math.min(...colour) > 170;
