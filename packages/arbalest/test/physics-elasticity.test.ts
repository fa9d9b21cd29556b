import { Simulation } from "arbalest";
import { expect, test } from "vitest";
import { solveSkewed, withCoordinates } from "./skewed-triangles.js";
import { order, solve } from "./template-cases.js";

const bar = (grid, plane, mirrors, free) => `
  GRID "${grid}"
  INCLUDE_TEMPLATE "physics/elasticity" young=2e11 poisson=0.25 plane=${plane}
  INCLUDE "symmetry" ON ${mirrors}
  INCLUDE "traction" ON <east> value=vector(2e6,0,0)
  INCLUDE "traction" ON ${free}
  OUTPUT <longer> "1e5*mean(<D[l=1]>,<east>)"
  OUTPUT <wider> "1e5*mean(<D[l=2]>,<north>)"
  OUTPUT <yield> "mean(<von Mises>)/2e6"`;

test.each([
  ["a bar", bar("box(3,3,3)", "strain", "<west> <south> <bottom>", "<north> <top>"), [1, -0.25, 1]],
  ["a plate", bar("rectangle(4,4)", "stress", "<west> <south>", "<north>"), [1, -0.25, 1]],
  ["a slab", bar("rectangle(4,4)", "strain", "<west> <south>", "<north>"), [15 / 16, -5 / 16, Math.sqrt(13 / 16)]],
])("%s in tension obeys Hooke's law", async (_, text, expected) => {
  const result = await solve(text);
  expect([result["<longer>"], result["<wider>"], result["<yield>"]]).toEqual(expected.map((x) => expect.closeTo(x, 7)));
});

test("plane stress is refused in three dimensions", async () => {
  const text = bar("box(3,3,3)", "stress", "<west> <south> <bottom>", "<north> <top>");
  await expect(solve(text)).rejects.toThrow(/needs a flat 2D mesh/);
});

test("tractions and a body force give second order on skewed triangles", async () => {
  // λ = μ = 1, and D = (sin x cos y, exp(x) y).
  const exact = "vector(sin(X)*cos(Y),exp(X)*Y,0)";
  const [xx, yy, xy] = ["3*cos(X)*cos(Y)+exp(X)", "cos(X)*cos(Y)+3*exp(X)", "exp(X)*Y-sin(X)*sin(Y)"];
  const text = `
    INCLUDE_TEMPLATE "physics/elasticity" young=2.5 poisson=0.25 magnitude=1 &
      force=vector(4*sin(X)*cos(Y)-2*exp(X),2*cos(X)*sin(Y)-exp(X)*Y,0)
    INCLUDE "displacement" ON <west> <south> value=${exact}
    INCLUDE "traction" ON <east> <north> value=dot(<facenorm[l=:]>,tensor(${xx},${xy},0,${xy},${yy},0,0,0,0))
    OUTPUT <error> "sqrt(mean(magsqr(<D[l=:]>-${exact})))"`;
  const [coarse, fine] = [await solveSkewed(8, text), await solveSkewed(32, text)];
  expect(order(coarse["<error>"], fine["<error>"]) / 2).toBeGreaterThan(1.8);
});

test("a thick tube under pressure swells as Lamé found", async () => {
  const tube = (cells) =>
    solve(`
      GRID "rectangle(3,${cells},x1=${3 / cells},y0=1,y1=2)"
      GENERAL_OPTIONS axisymmetric=x
      INCLUDE_TEMPLATE "physics/elasticity" young=1000 poisson=0.3
      INCLUDE "symmetry" ON <west> <east>
      INCLUDE "traction" ON <south> pressure=3
      INCLUDE "traction" ON <north>
      OUTPUT <error> "mean(<D[l=2]>,<south>)/(1.3/1000*(0.4+4))-1"`);
  const [coarse, fine] = [await tube(40), await tube(80)];
  expect(order(coarse["<error>"], fine["<error>"])).toBeGreaterThan(1.7);
  expect(Math.abs(fine["<error>"])).toBeLessThan(0.0005);
});

test("a rod swings back in half its period", async () => {
  const result = await solve(
    withCoordinates(`
      GRID "line(30)"
      TIME_OPTIONS dt=0.01,end=1
      INCLUDE_TEMPLATE "physics/elasticity" young=12 poisson=0 density=3 initial=vector(1e-3*sin(<pi>*X/2),0,0)
      INCLUDE "displacement" ON <west>
      INCLUDE "traction" ON <east>
      OUTPUT <tip> "1e3*mean(<D[l=1]>,<east>)"`),
  );
  expect(result["<tip>"]).toBeCloseTo(-1, 2);
});

test("a large block that is turned by one end follows as a rigid body, and needs no LU", async () => {
  const turn = "1e-4*cross(vector(1,2,3),<cellx[l=:]>)";
  const methods = [];
  const simulation = await Simulation.fromText(
    `GRID "box(18,18,18)"
    INCLUDE_TEMPLATE "physics/elasticity" young=2e11 poisson=0.3
    INCLUDE "displacement" ON <west> value=${turn}
    INCLUDE "traction" ON <east> <south> <north> <bottom> <top>
    OUTPUT <error> "1e4*cellmax(norm(<D[l=:]>-${turn}),0,<domain>)"`,
    { onEvent: (event) => event.type === "newton" && methods.push(event.linear?.method) },
  );
  const { outputs } = await simulation.run();
  simulation.close();
  expect(outputs["<error>"]).toBeLessThan(1e-6);
  expect(methods[0]).toBe("gmres+patches");
});
