import { describe, expect, test } from "vitest";
import { expectOrder, load } from "./harness.js";
import { conditions, power, transportProblem, wave } from "./manufactured.js";
import { tetrahedra, triangles } from "./meshes.js";

const meshes = {
  "a grid": { grid: (n) => `rectangle(${n},${n},y1=0.8)`, sizes: [12, 24] },
  "an annulus": { grid: (n) => `annulus(${n},${8 * n},r0=0.6)`, sizes: [8, 16] },
  "skewed triangles": { source: triangles, sizes: [8, 24] },
};

function loadOn(mesh, n, accuracy, text) {
  const grid = mesh.grid ? `GRID "${mesh.grid(n)}"` : "";
  return load(`${grid}\nKERNEL_OPTIONS accuracy=${accuracy}\n${text}`, { source: mesh.source?.(n) });
}

async function solutionError(loading) {
  const { solve, cellNorm } = await loading;
  solve();
  return cellNorm("<u>-<u0>", "<allcells>");
}

const fields = `
  CELL_CONSTANT <u> "<u0>" ON <allcells>
  CELL_CONSTANT <a[l=:]> "<du[l=:]>" ON <allcells>
  FACE_CONSTANT <F> "flux(<fdu[l=:]>)" ON <allfaces>
  CELL_LOCAL <lap> "tr(<ddu[l=:,:]>)"
  CELL_LOCAL <product> "<u0>*<lap>+magsqr(<du[l=:]>)"
  CONSTANT <K[l=:,:]> "tensor(3,1,0,0.5,2,0,0,0,1)"`;

const cellErrors = [
  "grad(<u>)-<du[l=:]>",
  "div(<a[l=:]>)-<lap>",
  "div(<F>)-<lap>",
  "laplacian(<u>)-<lap>",
  "laplacian(<u>,<u>)-<product>",
  "laplacian(<fu0>,<u>)-<product>",
  "laplacian(<u>*<K[l=:,:]>,<u>)-inner(<K[l=:,:]>,<u0>*<ddu[l=:,:]>+sqr(<du[l=:]>))",
  "div(flux(<a[l=:]>),<u>)-<product>",
  "div(<F>,<u>)-<product>",
];
const faceErrors = ["interpolate(<u>)-<fu0>", "sngrad(<u>)-<F>", "grad(<u>)-<fdu[l=:]>"];

describe.each([4, 6])("accuracy=%i", (accuracy) => {
  const least = accuracy - 0.5;

  describe.each(Object.keys(meshes))("on %s", (name) => {
    const mesh = meshes[name];

    test("makes each operator exact for polynomials of that degree", async () => {
      const { cellNorm, faceNorm, probe } = await loadOn(mesh, 8, accuracy, wave(false, power(accuracy)) + fields);
      for (const error of cellErrors) expect.soft(await cellNorm(error), error).toBeLessThan(1e-8);
      for (const error of faceErrors.slice(1)) expect.soft(await faceNorm(error), error).toBeLessThan(1e-8);
      expect(await probe("<u>", [0.8, 0, 0])).toBeCloseTo((1.9 / 3) ** accuracy, 10);
    });

    test.each(Object.keys(conditions))("is the order of the solution with a %s condition", async (kind) => {
      const text = transportProblem(false, conditions[kind]);
      await expectOrder(least, mesh.sizes, (n) => solutionError(loadOn(mesh, n, accuracy, text)));
    });
  });

  test.each(accuracy === 4 ? ["a grid", "skewed triangles"] : ["a grid"])(
    "is the order of each operator on %s, next to the boundary too",
    async (name) => {
      const mesh = meshes[name];
      const loaded = new Map(mesh.sizes.map((n) => [n, loadOn(mesh, n, accuracy, wave(false) + fields)]));
      for (const error of cellErrors)
        await expectOrder(least, mesh.sizes, async (n) => (await loaded.get(n)).cellNorm(error), error);
      for (const error of faceErrors)
        await expectOrder(least, mesh.sizes, async (n) => (await loaded.get(n)).faceNorm(error), error);
    },
  );

  test("is the order of the solution in a box", async () => {
    const box = { grid: (n) => `box(${n},${n},${n})` };
    const text = transportProblem(true, conditions.Robin);
    await expectOrder(least, [7, 12], (n) => solutionError(loadOn(box, n, accuracy, text)));
  });

  test.each([
    // Over the unit disk ∫ (1 + x)ⁿ is 7π/4 for n = 3 and 33π/8 for n = 5.
    ["disk(6)", "integral((1+<x>)^%,<domain>)", { 4: (7 * Math.PI) / 4, 6: (33 * Math.PI) / 8 }],
    ["box(6,6,6)", "integral((<x>+<z>)^%,<domain>)", { 4: 1.5, 6: 3 }],
    ["box(6,6,6)", "mean((<x>+<y>)^%,<top>)", { 4: 1.5, 6: 3 }],
  ])("on %s, makes %s exact for the degree below it", async (shape, integral, exact) => {
    const { value } = await loadOn({ grid: () => shape }, 0, accuracy, "");
    expect(await value(integral.replace("%", accuracy - 1))).toBeCloseTo(exact[accuracy], 9);
  });

  test.each([
    ["skewed triangles", "integral(exp(<x>+<y>),<domain>)", (Math.E - 1) ** 2, { source: triangles, sizes: [6, 24] }],
    ["the sides of a square", "integral(exp(<x>+<y>),<boundaries>)", 2 * (Math.E ** 2 - 1), meshes["skewed triangles"]],
    // ∮ exp(x) round the unit circle is 2π I₀(1).
    [
      "a circle",
      "integral(exp(<fx>),<outer>)",
      2 * Math.PI * 1.2660658777520084,
      { grid: (n) => `annulus(8,${n})`, sizes: [24, 48] },
    ],
  ])("is the order of an integral over %s", async (_, integral, exact, mesh) => {
    await expectOrder(least, mesh.sizes, async (n) =>
      Math.abs((await (await loadOn(mesh, n, accuracy, "")).value(integral)) - exact),
    );
  });
});

test("accuracy=4 is the order of the solution on skewed tetrahedra", async () => {
  const text = `${wave(true)}
    CELL_UNKNOWN <u> "0"
    CELL_EQUATION <inside> "laplacian(<u>)-tr(<ddu[l=:,:]>)" ON <domain>
    FACE_EQUATION <edge> "sngrad(<u>)+3*<u>-flux(<fdu[l=:]>)-3*<fu0>" ON <boundaries>`;
  await expectOrder(3.5, [3, 6], (n) => solutionError(loadOn({ source: tetrahedra }, n, 4, text)));
});

test("a divergence of a gradient, written out, keeps the order", async () => {
  const text = `${wave(false)}
    CELL_UNKNOWN <u> "0"
    CELL_EQUATION <inside> "div(grad(<u>))-tr(<ddu[l=:,:]>)" ON <domain>
    FACE_EQUATION <edge> "${conditions.Dirichlet}" ON <boundaries>`;
  const mesh = meshes["skewed triangles"];
  await expectOrder(3.5, [6, 14], (n) => solutionError(loadOn(mesh, n, 4, text)));
});

test("a mesh too thin for the accuracy is refused", async () => {
  const { cellNorm } = await load(`GRID "rectangle(20,2)"\nKERNEL_OPTIONS accuracy=4`);
  await expect(cellNorm("laplacian(<x>^2)")).rejects.toThrow(/cannot give accuracy=4.*6 cells across/s);
});
