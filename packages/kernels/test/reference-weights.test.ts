import { readFileSync } from "node:fs";
import { createKernels } from "@arbalest/kernels";
import { elementCentres, elementCount, faceTangentsAt, NearestSearch } from "@arbalest/mesh";
import { expect, test } from "vitest";
import { centreOf, dot, fixture, normalOf } from "./meshes.js";

const { kernels: references } = JSON.parse(
  readFileSync(new URL("fixtures/kernel-weights.json", import.meta.url), "utf8"),
);
const meshes = { square_tri: fixture("square_tri"), cube_tet: fixture("cube_tet") };

/** −1 where our axis for the derivative l points against the recorded one. */
function orientation(mesh, face, l, axes) {
  const tangents = new Float64Array(6);
  faceTangentsAt(mesh, face, tangents);
  return Math.sign(dot(axes[l - 4], [normalOf(mesh, face), tangents, tangents.subarray(3)][l - 4]));
}

test.each(references)("the $what of $mesh has arb's weights", (reference) => {
  const { centring, position, entries } = reference;
  const mesh = meshes[reference.mesh];
  const centre = new NearestSearch(elementCentres(mesh, centring)).nearest(...position);
  const centres = new Uint8Array(elementCount(mesh, centring));
  centres[centre] = 1;
  const kernels = createKernels(mesh);
  expect(kernels.size(centring)[centre]).toBeCloseTo(reference.h, 11);

  const stencils = kernels.build(
    centring,
    reference.l.map((l) => ({ l, centres })),
  );
  stencils.forEach((stencil, column) => {
    const l = reference.l[column];
    const sign = l > 3 ? orientation(mesh, centre, l, reference.axes) : 1;
    const expected = entries.filter((entry) => entry.weights[column] !== 0);
    const largest = Math.max(...expected.map((entry) => Math.abs(entry.weights[column])));
    expect(stencil.index.length, `entries of l=${l}`).toBe(expected.length);
    stencil.index.forEach((cell, k) => {
      const here = centreOf(mesh, "cell", cell);
      const entry = expected.find(({ position }) => Math.hypot(...position.map((x, d) => x - here[d])) < 1e-9);
      expect(Math.abs(sign * stencil.weight[k] - entry.weights[column]) / largest, `l=${l}`).toBeLessThan(1e-9);
    });
  });
});
