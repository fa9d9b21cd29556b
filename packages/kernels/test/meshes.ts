import { readFileSync } from "node:fs";
import { buildMesh, elementCentres, gridSource } from "@arbalest/mesh";
import { readMsh } from "@arbalest/msh";
import { skewedMsh } from "./skewed-msh.js";

export function fixture(name, options = {}, transform = undefined) {
  const msh = readMsh(readFileSync(new URL(`fixtures/${name}.msh`, import.meta.url)), name);
  return buildMesh([{ name, msh, transform }], options);
}

export function grid(text, options = {}) {
  return buildMesh([gridSource(text)], options);
}

export function skewed(shape, n) {
  return buildMesh([{ name: shape, msh: readMsh(Buffer.from(skewedMsh(shape, n)), shape) }]);
}

export function centreOf(mesh, centring, element) {
  return [...elementCentres(mesh, centring).subarray(3 * element, 3 * element + 3)];
}

/** One row of a stencil, applied to a function of the entry's element. */
export function applyRow(stencil, row, read) {
  let sum = 0;
  for (let k = stencil.rowStart[row]; k < stencil.rowStart[row + 1]; k++) {
    sum += stencil.weight[k] * read(stencil.index[k], k);
  }
  return sum;
}

/** The greatest difference between a stencil's rows and what they should give. NaN counts as the worst. */
export function worstError(stencil, read, expected, rows = stencil.rowStart.length - 1) {
  let worst = 0;
  for (let row = 0; row < rows; row++) worst = Math.max(worst, Math.abs(applyRow(stencil, row, read) - expected(row)));
  return worst;
}

/** (0.3 + a·x)^degree, which holds every monomial up to that degree, and its gradient. */
export function polynomial(degree, slope = [0.9, -0.7, 0.5]) {
  const base = (x) => 0.3 + dot(slope, x);
  return {
    value: (x) => base(x) ** degree,
    gradient: (x) => slope.map((a) => degree * a * base(x) ** (degree - 1)),
  };
}

export function dot(a, b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

export function normalOf(mesh, face) {
  return [...mesh.faceNormal.subarray(3 * face, 3 * face + 3)];
}
