import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { channel, order, pressureDrop, solve } from "./template-cases.js";

const fluid = "CONSTANT <mu> 0.1\nCONSTANT <rho> 2\nCONSTANT <u_av> 0.5";

/** The relative errors in the pressure drop, on a coarse grid and on one twice as fine. */
async function dropErrors(input, exact) {
  const errors = [];
  for (const n of [12, 24]) errors.push((await solve(`${input(n)}\n${fluid}\n${pressureDrop}`))["<drop>"] / exact - 1);
  return errors;
}

describe("Poiseuille flow", () => {
  test("in a channel, the pressure drops by 12 mu U L / H^2, to second order", async () => {
    const input = (n) => `${channel(n, n)}\nINCLUDE_TEMPLATE "navier_stokes/complete"`;
    const [coarse, fine] = await dropErrors(input, 12 * 0.1 * 0.5 * 2);
    expect(Math.abs(fine)).toBeLessThan(0.01);
    expect(order(coarse, fine)).toBeGreaterThan(1.9);
  });

  test.each([
    ["a mirror", "GLUE_FACES <south> reflect=2"],
    ["a boundary", 'FACE_REGION <centreline> "compound(<south>)"\nINCLUDE "centreline"'],
  ])("in a pipe whose axis is %s, by 8 mu U L / R^2, to second order", async (_, axis) => {
    const input = (n) => `${channel(n, n, "<north>")}
      INCLUDE_TEMPLATE "cylindrical_reflect_r2z1"
      INCLUDE_TEMPLATE "navier_stokes/complete"
      ${axis}`;
    const [coarse, fine] = await dropErrors(input, 8 * 0.1 * 0.5 * 2);
    expect(Math.abs(fine)).toBeLessThan(0.01);
    expect(order(coarse, fine)).toBeGreaterThan(1.9);
  });

  test.each([
    ["inlet_u_fully_developed_dynamic_force", "outlet_u_fully_developed_dynamic_force", "zerodynamic"],
    ["inlet_u_fully_developed_uniform_p", "outlet_p_set", "zerogradp"],
    ["inlet_u_fully_developed_facegrad", "outlet_u_fully_developed_facegrad", "zerodynamiccorrection"],
    ["inlet_u_fully_developed_celldivgrad", "outlet_u_fully_developed_celldivgrad", "rhiechow"],
    ["inlet_p_set", "outlet_p_set", "zerodynamic"],
  ])("is the same with %s, %s and walls by %s", async (inlet, outlet, wallMethod) => {
    const result = await solve(`${channel(6, 16)}
      INCLUDE_TEMPLATE "navier_stokes"
      INCLUDE "constants"
      INCLUDE "domain"
      INCLUDE "${inlet}"
      INCLUDE "${outlet}"
      INCLUDE "walls_noslip" R "<<boundary_normal_wall_method>>" W "${wallMethod}"
      CONSTANT <p_in> 1.2
      OUTPUT <speed> "facesum(<facearea>*<u_f>,<outlet>)"
      ${fluid}
      ${pressureDrop}`);
    expect(result["<drop>"] / 1.2).toBeCloseTo(1, 1.7);
    expect(result["<speed>"] / 0.5).toBeCloseTo(1, 1.7);
  });
});

test("flow past a cylinder has the drag of Schäfer and Turek's benchmark 2D-1", async () => {
  const mesh = fileURLToPath(new URL("../../../tests/conformance/meshes/channel_cylinder.msh", import.meta.url));
  const result = await solve(`
    MSH_FILE "${mesh}"
    INCLUDE_TEMPLATE "cartesian_x1y2"
    INCLUDE_TEMPLATE "navier_stokes"
    INCLUDE "constants"
    CONSTANT <u_av> 0.2
    INCLUDE "domain"
    INCLUDE "inlet_u_set"
    VARIABLE <inlet u> "6*<u_av>*<facex[l=2]>*(0.41-<facex[l=2]>)/0.41^2"
    INCLUDE "outlet_p_set"
    INCLUDE "walls" R "<walls" W "<sides"
    INCLUDE "walls" R "<walls" W "<cylinder" R "<<boundary_normal_wall_method>>" W "zerodynamiccorrection"
    OUTPUT <C[l=<<i>>]> "facesum(<facearea>*(<J_f[l=<<i>>]>+<p_f>*<facenorm[l=<<i>>]>),<cylinder>)/(<u_av>^2*0.1/2)"`);
  // The mesh is coarse: 40 faces round the cylinder.
  expect(Math.abs(result["<C[l=1]>"] / 5.57953523 - 1)).toBeLessThan(0.005);
  expect(Math.abs(result["<C[l=2]>"] - 0.010618948)).toBeLessThan(0.002);
});

test("a swirling Couette flow has the closed form's velocity and pressure, to second order", async () => {
  // Between r = 1, turning at speed 1, and r = 2 at rest: v = (4/r - r)/3, and p rises by the integral of v^2/r.
  const errors = [];
  for (const n of [24, 48]) {
    const result = await solve(`
      GRID "rectangle(${n},3,x0=1,x1=2,y1=${3 / n})" &
        inputscale[l=2]=0,inputscale[l=3]=0,inputscale[l=3,2]=1,inputscale[l=2,3]=-1
      GLUE_FACES <south> <north>
      INCLUDE_TEMPLATE "cylindrical_reflect_r1a2z3"
      INCLUDE_TEMPLATE "navier_stokes"
      INCLUDE "nondimensional_constants"
      CONSTANT <Re> 1
      INCLUDE "domain"
      INCLUDE "walls_p_set" R "<walls" W "<west" R "<<boundary_normal_wall_method>>" W "zerodynamiccorrection"
      INCLUDE "walls" R "<walls" W "<east"
      VARIABLE <west noslip2> "<u_f_vect[l=2]>-1"
      OUTPUT <v error> "cellmax(abs(<u[l=2]>-(4/<cellx[l=1]>-<cellx[l=1]>)/3),0,<domain>)"
      OUTPUT <rise> "facemax(<p_f>,region=<east>)"`);
    errors.push([result["<v error>"], result["<rise>"] - (7.5 - 8 * Math.LN2) / 9]);
  }
  expect(order(errors[0][0], errors[1][0])).toBeGreaterThan(1.8);
  expect(order(errors[0][1], errors[1][1])).toBeGreaterThan(1.8);
});

test("a radial source flow in a spherical shell has a uniform pressure when it creeps", async () => {
  // u = 1/r^2 has no Laplacian, so the hoop stress must cancel the radial one, which is 4 mu / r^3.
  const errors = [];
  for (const n of [20, 40]) {
    const result = await solve(`
      GRID "line(${n},x0=1,x1=2)"
      INCLUDE_TEMPLATE "spherical_reflect_r1"
      INCLUDE_TEMPLATE "navier_stokes"
      INCLUDE "nondimensional_constants" R "<<inertialscalling>>" W "0"
      INCLUDE "stokes"
      INCLUDE "domain"
      REPLACEMENTS R "<<boundary_normal_method>>" W "zerodynamiccorrection"
      INCLUDE "inlet_u_set" R "<inlet" W "<west"
      INCLUDE "outlet_p_set" R "<outlet" W "<east"
      CELL_REGION <middle> "at(1.3,0,0)" ON <domain>
      OUTPUT <p inside> "cellsum(<p>,<middle>)"`);
    errors.push(result["<p inside>"]);
  }
  expect(Math.abs(errors[1])).toBeLessThan(0.002);
  expect(order(errors[0], errors[1])).toBeGreaterThan(1.8);
});

describe("a shear wave between slip walls decays as exp(-nu pi^2 t)", () => {
  test.each([
    ["transient_constant_setup", ""],
    ["transient_explicit_setup", 'INCLUDE "advection_flux_limiter"'],
    ["transient_implicit_setup", 'GLOBAL_REPLACEMENTS R "<<implicitadvection>>" W "1"'],
    ["transient_dynamic_setup", 'INCLUDE "nonuniform_properties"\nCELL_CONSTANT <rho> 1\nCELL_CONSTANT <mu> 0.1'],
  ])("with %s", async (setup, switches) => {
    const result = await solve(`
      GRID "rectangle(4,16)"
      GLUE_FACES <west> <east>
      FACE_REGION <walls> "compound(<south>+<north>)"
      INCLUDE_TEMPLATE "cartesian_x1y2"
      INCLUDE_TEMPLATE "navier_stokes"
      INCLUDE "constants"
      CONSTANT <mu> 0.1
      INCLUDE "${setup}"
      ${switches}
      INCLUDE "domain"
      INCLUDE "walls_slip" R "<<boundary_method>>" W "nofluxpset"
      VARIABLE <u[l=1]> "cos(<pi>*<cellx[l=2]>)"
      CONSTANT <t_end> 0.5
      CONSTANT <CFL_initial> 0.08
      CONSTANT <CFL_max> 0.1
      OUTPUT <amplitude> "2*cellsum(<cellvol>*<u[l=1]>*cos(<pi>*<cellx[l=2]>),<domain>)"`);
    // Implicit Euler leaves a relative error of about t dt (nu pi^2)^2 / 2, about 1% here.
    expect(Math.abs(result["<amplitude>"] / Math.exp(-0.1 * Math.PI ** 2 * result["<t>"]) - 1)).toBeLessThan(0.015);
    expect(result["<t>"]).toBeGreaterThan(0.5);
    if (setup === "transient_implicit_setup") expect(result["<CFL>"]).toBeCloseTo(0.1, 8);
    else if (setup !== "transient_constant_setup") expect(result["<CFL>"]).toBeCloseTo(0.1, 2);
  });
});

test.each(["dxunit", "facegrad", "facegradadjacentcells"])(
  "a body force, added by the method %s, leaves a closed vessel at rest",
  async (method) => {
    const result = await solve(`
      GRID "rectangle(5,5)"
      INCLUDE_TEMPLATE "cartesian_x1y2"
      INCLUDE_TEMPLATE "navier_stokes"
      INCLUDE "constants"
      INCLUDE_TEMPLATE "water"
      INCLUDE "stokes"
      INCLUDE "domain" R "<<dynamic_force_f_method>>" W "${method}" &
        R "<<pfadjacentcells>>" W "1" R "<<udivfcomment>>" W ""
      VARIABLE <dynamic_force_c[l=2]> "<dynamic_force_c[l=2]>-9.81*<rho>"
      VARIABLE <dynamic_force_f> "<dynamic_force_f>-9.81*<rho>*<dynamic_force_direction[l=2]>"
      FACE_REGION <walls> "compound(<boundaries>)"
      INCLUDE "walls_p_set"
      OUTPUT <speed> "cellmax(mag(<u[l=:]>),0,<allcells>)"
      OUTPUT <head> "(facemax(<p_f>,region=<south>)-facemax(<p_f>,region=<north>))/9.81"`);
    expect(result["<speed>"]).toBeLessThan(1e-7);
    // The density of water at 25 degrees Celsius.
    expect(result["<head>"]).toBeCloseTo(997.05, 1);
  },
);
