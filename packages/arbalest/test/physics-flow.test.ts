import { expect, test } from "vitest";
import { solveSkewed, withCoordinates } from "./skewed-triangles.js";
import { order, solve } from "./template-cases.js";

test("Kovasznay's flow converges on skewed triangles, in a domain with no outlet", async () => {
  const reynolds = 20;
  const decay = reynolds / 2 - Math.sqrt(reynolds ** 2 / 4 + 4 * Math.PI ** 2);
  const wake = `exp(${decay}*X)`;
  const exact = `vector(1-${wake}*cos(2*<pi>*Y),${decay}/(2*<pi>)*${wake}*sin(2*<pi>*Y),0)`;
  const text = `
    INCLUDE_TEMPLATE "physics/flow" viscosity=2/${reynolds} density=2
    INCLUDE "inlet" ON <west> <east> velocity=${exact}
    INCLUDE "symmetry" ON <south> <north>
    CONSTANT <level> "mean(${wake}^2)"
    OUTPUT <u error> "sqrt(mean(magsqr(<u[l=:]>-${exact})))"
    OUTPUT <p error> "sqrt(mean((<p>+${wake}^2-<level>)^2))"`;
  const [coarse, fine] = [await solveSkewed(12, text), await solveSkewed(24, text)];
  expect(order(coarse["<u error>"], fine["<u error>"])).toBeGreaterThan(1.8);
  // On a rough mesh the pressure, like a gradient of the velocity, is sure only of first order.
  expect(order(coarse["<p error>"], fine["<p error>"])).toBeGreaterThan(1);
});

test("a pressure difference drives Poiseuille's flow through a pipe", async () => {
  const pipe = (cells) =>
    solve(`
      GRID "rectangle(4,${cells},x1=2)"
      GENERAL_OPTIONS axisymmetric=x
      INCLUDE_TEMPLATE "physics/flow" viscosity=0.5
      INCLUDE "outlet" ON <west> pressure=8
      INCLUDE "outlet" ON <east>
      INCLUDE "wall" ON <north>
      INCLUDE "symmetry" ON <south>
      OUTPUT <error> "mean(<volume flux>,<east>)-1"
      OUTPUT <drag> "integral(<fluid force[l=1]>,<north>)"`);
  const [coarse, fine] = [await pipe(8), await pipe(16)];
  expect(order(coarse["<error>"], fine["<error>"])).toBeCloseTo(2, 1);
  expect(fine["<drag>"]).toBeCloseTo(8 * Math.PI, 6);
});

test("a turning cylinder feels Couette's torque", async () => {
  const couette = (cells) =>
    solve(
      withCoordinates(`
        GRID "annulus(${cells},${6 * cells})"
        INCLUDE_TEMPLATE "physics/flow" viscosity=0.1
        INCLUDE "wall" ON <inner> velocity=vector(-Y,X,0)
        INCLUDE "wall" ON <outer>
        OUTPUT <torque> "integral(cross[l=3](<facex[l=:]>,<fluid force[l=:]>),<inner>)"`),
    );
  const error = async (cells) => (await couette(cells))["<torque>"] / ((-4 * Math.PI * 0.1) / 3) - 1;
  const [coarse, fine] = [await error(6), await error(12)];
  expect(order(coarse, fine)).toBeGreaterThan(1.8);
  expect(Math.abs(fine)).toBeLessThan(0.01);
});

test("a viscosity that varies acts on the whole rate of strain", async () => {
  // u = (y, x) has the stress 2μ(ij + ji). With μ = 1 + x + y², its divergence is (4y, 2).
  const result = await solve(
    withCoordinates(`
      GRID "rectangle(8,8)"
      INCLUDE_TEMPLATE "physics/flow" viscosity=1+X+Y^2 density=0 force=-vector(4*Y,2,0)
      INCLUDE "inlet" ON <boundaries> velocity=vector(Y,X,0)
      OUTPUT <error> "sqrt(mean(magsqr(<u[l=:]>-vector(Y,X,0))+<p>^2))"`),
  );
  expect(result["<error>"]).toBeLessThan(0.02);
});

test("fluid rises along the hot wall of an endless slot, with a cubic profile", async () => {
  const slot = (cells) =>
    solve(
      withCoordinates(`
        GRID "rectangle(${cells},4,x0=-1)"
        GLUE_FACES <south> <north>
        INCLUDE_TEMPLATE "physics/flow" viscosity=2 density=3
        INCLUDE "buoyancy" gravity=vector(0,-10,0) expansion=0.4 reference=300
        INCLUDE "wall" ON <west> <east>
        INCLUDE_TEMPLATE "physics/heat" conductivity=1 velocity=<u[l=:]> initial=300
        INCLUDE "fixed_value" ON <west> <east> value=300+X
        OUTPUT <error> "sqrt(mean((<u[l=2]>-X+X^3)^2))"`),
    );
  expect(order((await slot(16))["<error>"], (await slot(32))["<error>"])).toBeCloseTo(2, 1);
});

test("a closed vessel of fluid stays at rest under gravity, on skewed triangles", async () => {
  const result = await solveSkewed(
    6,
    `INCLUDE_TEMPLATE "physics/flow" viscosity=0.01 force=vector(1,-9,0)
    INCLUDE "wall" ON <boundaries>
    OUTPUT <error> "cellmax(norm(<u[l=:]>)+abs(<p>-X+9*Y-4),0,<allcells>)"`,
  );
  expect(result["<error>"]).toBeLessThan(1e-8);
});

test("a quarter of a square duct carries the flow of the series solution", async () => {
  const result = await solve(`
    GRID "box(3,10,10)"
    GLUE_FACES <west> <east>
    INCLUDE_TEMPLATE "physics/flow" viscosity=1 force=vector(1,0,0)
    INCLUDE "wall" ON <north> <top>
    INCLUDE "symmetry" ON <south> <bottom>
    OUTPUT <speed> "mean(<u[l=1]>)"`);
  const series = [1, 3, 5, 7].reduce((sum, n) => sum + Math.tanh((n * Math.PI) / 2) / n ** 5, 0);
  expect(result["<speed>"] / ((1 - (192 / Math.PI ** 5) * series) / 3)).toBeCloseTo(1, 1.5);
});

test("an inlet with no outlet is refused", async () => {
  const text = `
    GRID "rectangle(6,6)"
    INCLUDE_TEMPLATE "physics/flow" viscosity=1
    INCLUDE "inlet" ON <west> speed=1
    INCLUDE "wall" ON <east> <south> <north>`;
  await expect(solve(text)).rejects.toThrow(/there is no outlet/);
  const open = await solve(`${text}\nINCLUDE "outlet" ON <east>\nOUTPUT <out> "integral(<volume flux>,<east>)"`);
  expect(open["<out>"]).toBeCloseTo(1, 8);
});
