import { describe, expect, test } from "vitest";
import { solveSkewed, withCoordinates } from "./skewed-triangles.js";
import { order, solve } from "./template-cases.js";

describe("on skewed triangles, with a conductivity of 1 + T, the error is of second order under", () => {
  // T + T²/2 = g is harmonic, and its gradient is the conductivity times that of T.
  const g = "(3+exp(X)*cos(Y+0.5))";
  const exact = `(sqrt(1+2*${g})-1)`;
  const heatIn = "dot(<facenorm[l=:]>,exp(X)*vector(cos(Y+0.5),-sin(Y+0.5),0))";
  test.each([
    ["fixed_value", `value=${exact}`],
    ["fixed_gradient", `gradient=${heatIn}/(1+${exact})`],
    ["flux", `in=${heatIn}`],
    ["robin", `h=2+Y ambient=${exact}+${heatIn}/(2+Y)`],
    ["robin", `h=5 ambient=0 in=${heatIn}+5*${exact}`],
  ])("%s, case %#", async (condition, args) => {
    const text = `
      INCLUDE_TEMPLATE "physics/heat" conductivity=1+<T> initial=1
      INCLUDE "fixed_value" ON <west> value=${exact}
      INCLUDE "${condition}" ON <east> <south> <north> ${args}
      OUTPUT <error> "sqrt(mean((<T>-${exact})^2))"
      OUTPUT <lost> "integral(<T flux>,<boundaries>)"`;
    const [coarse, fine] = [await solveSkewed(8, text), await solveSkewed(32, text)];
    expect(order(coarse["<error>"], fine["<error>"]) / 2).toBeGreaterThan(1.8);
    expect(fine["<lost>"]).toBeCloseTo(0, 7);
  });
});

test("heat that enters by flux leaves by robin, with the signs that the docs state", async () => {
  const result = await solve(`
    GRID "line(5,x1=2)"
    INCLUDE_TEMPLATE "physics/heat" conductivity=4
    INCLUDE "flux" ON <west> in=100
    INCLUDE "robin" ON <east> h=10 ambient=20
    OUTPUT <hot> "mean(<T>,<west>)"
    OUTPUT <cold> "mean(<T>,<east>)"
    OUTPUT <out> "integral(<T flux>,<east>)"`);
  expect([result["<hot>"], result["<cold>"], result["<out>"]]).toEqual([80, 30, 100].map((x) => expect.closeTo(x, 8)));
});

test("a slab cools at the rate of its first mode, whether TIME_OPTIONS stands above the template or below", async () => {
  const result = await solve(
    withCoordinates(`
      GRID "line(40)"
      INCLUDE_TEMPLATE "physics/heat" conductivity=3 capacity=2+4 initial=cos(<pi>*X/2)
      INCLUDE "symmetry" ON <west>
      INCLUDE "fixed_value" ON <east> value=0
      TIME_OPTIONS dt=0.02,end=1
      OUTPUT <middle> "mean(<T>,<west>)"`),
  );
  expect(result["<middle>"]).toBeCloseTo(Math.exp(-(Math.PI ** 2) / 8), 3);
});

test("a tubular reactor has the conversion of Wehner and Wilhelm, and its two species sum to the feed", async () => {
  const [peclet, rate] = [5, 2];
  const a = Math.sqrt(1 + (4 * rate) / peclet);
  const exit =
    (4 * a * Math.exp(peclet / 2)) /
    ((1 + a) ** 2 * Math.exp((a * peclet) / 2) - (1 - a) ** 2 * Math.exp((-a * peclet) / 2));
  const reactor = (cells) =>
    solve(`
      GRID "line(${cells})"
      INCLUDE_TEMPLATE "physics/transport" field=<a> velocity=vector(1,0,0) diffusivity=1/${peclet} source=-${rate}*<a>
      INCLUDE_TEMPLATE "physics/transport" field=<the product> velocity=vector(1,0,0) diffusivity=0.1 source=${rate}*<a>
      INCLUDE "total_flux" ON <west> field=<a> in=1
      INCLUDE "total_flux" ON <west> in=0
      INCLUDE "symmetry" ON <east>
      OUTPUT <error> "mean(<a>,<east>)-${exit}"
      OUTPUT <total> "integral(<a flux>+<the product flux>,<east>)"`);
  const [coarse, fine] = [await reactor(20), await reactor(40)];
  expect(order(coarse["<error>"], fine["<error>"])).toBeCloseTo(2, 1);
  expect(fine["<total>"]).toBeCloseTo(1, 9);
});

test("coefficients may depend on time and position", async () => {
  // c = exp(-t²/2) sin(x - t²), and the source cancels the part of the diffusivity that varies along x.
  const wave = (cells) =>
    solve(
      withCoordinates(`
        GRID "line(${cells},x1=6.283185307179586)"
        GLUE_FACES <west> <east>
        TIME_OPTIONS dt=${1 / cells},end=1
        INCLUDE_TEMPLATE "physics/transport" velocity=vector(2*<time>,0,0) diffusivity=<time>+1+cos(X) initial=sin(X) &
          source="exp(-<time>^2/2)*((1+cos(X))*sin(X-<time>^2) + sin(X)*cos(X-<time>^2))"
        OUTPUT <error> "sqrt(mean((<c>-exp(-0.5)*sin(X-1))^2))"`),
    );
  expect(order((await wave(20))["<error>"], (await wave(40))["<error>"])).toBeGreaterThan(1.9);
});

test.each([
  ['INCLUDE_TEMPLATE "physics/heat" conductivty=1', /did you mean conductivity/],
  ['INCLUDE_TEMPLATE "physics/heat"', /needs a value for conductivity/],
  ['INCLUDE_TEMPLATE "physics/insulated" ON <west>', /physics\/heat or physics\/transport/],
  ['INCLUDE_TEMPLATE "physics/transport"\nINCLUDE "insulated" ON <west> field=<d>', /check field=/],
  ['INCLUDE_TEMPLATE "physics/transport"\nINCLUDE "insulated"', /needs a region/],
  ['INCLUDE_TEMPLATE "physics/transport"\nINCLUDE "insulated" ON <wets>', /did you mean <west>/],
  ['INCLUDE_TEMPLATE "physics/heat" conductivity=1\nINCLUDE "insulated" ON <west>', /<east>/],
  ['INCLUDE_TEMPLATE "physics/wall" ON <west>', /physics\/flow/],
  ['INCLUDE_TEMPLATE "physics/flow" viscosity=1\nINCLUDE "inlet" ON <west>', /one of velocity= and speed=/],
  ['INCLUDE_TEMPLATE "physics/elasticity" young=1 poisson=0 plane=stres', /strain or stress, not stres/],
])("%s is refused", async (text, message) => {
  await expect(solve(`GRID "line(4)"\n${text}`)).rejects.toThrow(message);
});

test("units are checked through a template once its unknown has some", async () => {
  const plate = (declaration, units) => `
    GENERAL_OPTIONS checkunits
    GRID "line(4)"
    CONSTANT <k> [W/(m.K)] 2
    CONSTANT <h> [${units}] 2
    INCLUDE_TEMPLATE "physics/heat" conductivity=<k>
    ${declaration}
    INCLUDE "robin" ON <boundaries> h=<h> ambient=1`;
  await solve(plate("", "W/m"));
  await solve(plate("VARIABLE <T> [K]", "W/(m^2.K)"));
  await expect(solve(plate("VARIABLE <T> [K]", "W/m"))).rejects.toThrow(/disagree/);
});
