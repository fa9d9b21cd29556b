import { describe, expect, test } from "vitest";
import { expectOrder, load } from "./harness.js";
import { conditions, transportProblem, wave } from "./manufactured.js";
import { polyhedra, quadrangles, tetrahedra, triangles } from "./meshes.js";

async function solutionError(text, source = undefined, exact = "<u0>") {
  const { solve, cellNorm } = await load(text, { source });
  solve();
  return cellNorm(`<u>-${exact}`, "<allcells>");
}

describe.each([
  ["triangles", triangles, [12, 48]],
  ["quadrangles", quadrangles, [12, 48]],
  ["tetrahedra", tetrahedra, [6, 12]],
  ["polyhedra", polyhedra, [8, 14]],
])("on skewed %s, the solution is second order in the maximum norm", (_, mesh, sizes) => {
  const sources = new Map(sizes.map((n) => [n, mesh(n)]));
  const solid = sources.get(sizes[0]).polyhedra.dimension === 3;

  test.each(Object.keys(conditions))("with a %s condition", async (kind) => {
    await expectOrder(1.7, sizes, (n) => solutionError(transportProblem(solid, conditions[kind]), sources.get(n)));
  });
});

test.each([
  ["a tensor diffusivity", "laplacian(<K[l=:,:]>,<u>)"],
  ["the divergence of a flux written out", "div(dot(<K[l=:,:]>,grad(<u>)))"],
])("%s is second order on triangles", async (_, operator) => {
  const text = `${wave(false)}
    CELL_CONSTANT <K[l=:,:]> "tensor(4+<x>,1,0,1,1,0,0,0,0)" ON <allcells>
    CELL_UNKNOWN <u> "0"
    CELL_EQUATION <inside> "${operator}-inner(<K[l=:,:]>,<ddu[l=:,:]>)-<du[l=1]>" ON <domain>
    FACE_EQUATION <edge> "${conditions.Dirichlet}" ON <boundaries>`;
  await expectOrder(1.7, [12, 48], (n) => solutionError(text, triangles(n)));
});

describe("convection", () => {
  // With an inertia this is one implicit time step from <start>; without, the steady state.
  const carried = (scheme, inflow, inertia = 0, more = "") => `
    CONSTANT <a[l=:]> "vector(1,0.4,0)"
    CELL_LOCAL <across> "<y>-0.4*<x>"
    CELL_CONSTANT <u0> "${inflow}" ON <allcells>
    CELL_CONSTANT <start> "cellif(0.4-<x>,<u0>,0)" ON <allcells>
    CELL_UNKNOWN <u> "${inertia ? "<start>" : 0}"
    CELL_EQUATION <inside> "${inertia}*(<u>-<start>)+div[${scheme}](flux(<a[l=:]>),<u>)${more}" ON <domain>
    FACE_EQUATION <edge> "faceif(flux(<a[l=:]>),sngrad[uncorrected](<u>),<u>-<u0>)" ON <boundaries>`;

  test.each([
    ["upwind", 0.85],
    ["blended=0.8", 0.85],
    ["linear", 1.7],
    ["linearupwind", 1.7],
    ["minmod", 1.5],
    ["superbee", 1.7],
    ["vanleer", 1.7],
    ["gamma=0.3", 1.7],
  ])("by %s converges on triangles at an order above %f", async (scheme, order) => {
    await expectOrder(order, [12, 30], async (n) => {
      const slightDiffusion = "-0.002*(laplacian(<u>)+18*1.16*<u0>*(1-<u0>^2))";
      const { solve, value } = await load(carried(scheme, "tanh(3*<across>-1)", 0, slightDiffusion), {
        source: triangles(n),
      });
      solve();
      return value("integral(cellif(0.8-max(<x>,<y>),abs(<u>-<u0>),0))");
    });
  });

  describe.each([
    ["triangles", triangles(16)],
    ["quadrangles", quadrangles(16)],
    ["tetrahedra", tetrahedra(5)],
    ["polyhedra", polyhedra(6)],
  ])("of a step on %s", (_, source) => {
    const step = "cellif(<across>-0.3,1,0)";

    test.each([
      ["minmod", 0],
      ["vanleer", 0],
      ["gamma=0.3", 0],
      ["superbee", 100],
    ])("by %s makes no new extrema, and is sharper than upwind", async (scheme, inertia) => {
      const [limited, upwind] = await Promise.all(
        [scheme, "upwind"].map((each) => load(carried(each, step, inertia), { source })),
      );
      limited.solve();
      upwind.solve();
      expect(await limited.value("cellmax(max(<u>-1,-<u>),0,<allcells>)")).toBeLessThan(1e-8);
      const smearing = "integral(<u>*(1-<u>))";
      expect(await limited.value(smearing)).toBeLessThan(await upwind.value(smearing));
    });
  });
});

describe.each([2, 4])("on a body of revolution at accuracy %i", (accuracy) => {
  const loaded = load(`GRID "rectangle(32,32,y0=0.5,y1=1.5)"
    GENERAL_OPTIONS axisymmetric=x
    KERNEL_OPTIONS accuracy=${accuracy}
    CELL_CONSTANT <u[l=:]> "vector(<x>*<y>,<y>^2,<y>^3)" ON <allcells>
    CELL_REGION <middle> "withinbox(0.1,0.6,-1,0.9,1.4,1)"`);
  const tolerance = accuracy === 2 ? 0.05 : 1e-5;

  // The errors allowed at second order are under 0.2 % of the values, and at fourth far less.
  // u = (x r, r², r³) along the axis, the radius and the hoop.
  test.each([
    "div(<u[l=:]>)-4*<y>",
    "div(flux(<u[l=:]>))-4*<y>",
    "grad(<u[l=:]>)-tensor(<y>,0,0,<x>,2*<y>,3*<y>^2,0,-<y>^2,<y>)",
    "grad[gauss](<u[l=:]>)-tensor(<y>,0,0,<x>,2*<y>,3*<y>^2,0,-<y>^2,<y>)",
    "curl(<u[l=:]>)-vector(4*<y>^2,0,-<x>)",
    "laplacian(<u[l=:]>)-vector(<x>/<y>,3,8*<y>)",
    "div(grad(<u[l=:]>))-vector(<x>/<y>,3,8*<y>)",
    "laplacian(<y>*identity(),<u[l=:]>)-vector(2*<x>,5*<y>,11*<y>^2)",
    "div(sqr(<u[l=:]>))-vector(6*<x>*<y>^2,6*<y>^3-<y>^5,8*<y>^4)",
    "div(flux(<u[l=:]>),<u[l=:]>)-vector(6*<x>*<y>^2,6*<y>^3-<y>^5,8*<y>^4)",
  ])("%s vanishes", async (error) => {
    expect(await (await loaded).cellNorm(error, "<middle>")).toBeLessThan(error.includes("gauss") ? 0.02 : tolerance);
  });

  test("integrals are over rings", async () => {
    const { value } = await loaded;
    expect(await value("integral(1,<domain>)")).toBeCloseTo(2 * Math.PI, 10);
    expect(await value("integral(1,<north>)")).toBeCloseTo(3 * Math.PI, 10);
  });
});

test("on the axis, the hoop strain is the radial one", async () => {
  const { faceNorm } = await load(`GRID "rectangle(4,4)"\nGENERAL_OPTIONS axisymmetric=y`);
  expect(await faceNorm("grad(vector(<x>,-2*<y>,0))-tensor(1,0,0,0,-2,0,0,0,1)")).toBeLessThan(1e-12);
});

test("a mesh that crosses the axis is refused", async () => {
  await expect(load(`GRID "disk(4)"\nGENERAL_OPTIONS axisymmetric=y`)).rejects.toThrow(/beyond the axis/);
});

test("time stepping hears how fast convection and diffusion empty a cell", async () => {
  const heard = [];
  const { evaluate, calculus } = await load(
    `GRID "rectangle(10,10)"
    CELL_CONSTANT <u> "<x>" ON <allcells>
    CELL_OUTPUT <terms> "div[upwind](flux(vector(3,1,0)),<u>)-laplacian(<u>)-laplacian(2+<u>-<x>,<u>)" ON <domain>`,
    { settings: () => ({ onTransport: (transport) => heard.push(transport) }) },
  );
  expect(heard.map(({ kind }) => kind)).toEqual(["convection", "diffusion", "diffusion"]);
  const rates = heard.map(({ rate }) => evaluate(calculus.probe(rate(), [0.45, 0.45, 0], { nearest: true })));
  expect(rates).toEqual([40, 400, 800].map((rate) => expect.closeTo(rate, 9)));
});
