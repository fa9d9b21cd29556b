import { describe, expect, test } from "vitest";
import { channel, order, solve } from "./template-cases.js";

/** A square pulse, carried slantwise through a doubly periodic square for a quarter of a time unit. */
const pulse = (equations) => `
  GRID "rectangle(16,16)"
  GLUE_FACES <west> <east>
  GLUE_FACES <south> <north>
  INCLUDE_TEMPLATE "cartesian_x1y2"
  INCLUDE_TEMPLATE "setup_timestepping"
  CONSTANT <t_end> 0.249
  CONSTANT <dt> 0.0125
  FACE_CONSTANT <u_f> "<facenorm[l=1]>+0.5*<facenorm[l=2]>"
  CELL_CONSTANT <square> "cellif(0.1875-cellmax(abs(<cellx[l=1]>-0.3125),abs(<cellx[l=2]>-0.3125)),1,0)"
  ${equations}
  NONE_DERIVED <top> "cellmax(<c_dye>,region=<domain>)" noderivative
  NONE_DERIVED <bottom> "cellmin(<c_dye>,region=<domain>)" noderivative
  INCLUDE_TEMPLATE "series_nonemax" R "<var_tracked>" W "<top>"
  INCLUDE_TEMPLATE "series_nonemin" R "<var_tracked>" W "<bottom>"
  OUTPUT <mass> "cellsum(<cellvol>*<c_dye>,<domain>)"
  OUTPUT <centre> "cellsum(<cellvol>*<c_dye>*<cellx[l=2]>,<domain>)/<mass>"
  OUTPUT <sharpness> "cellsum(<cellvol>*<c_dye>^2,<domain>)/<mass>"`;

const species = (actions) =>
  pulse(`INCLUDE_TEMPLATE "species_transport/equations" R "/species/" W "dye" &
      R "<<listofboundaryregions>>" W "" ${actions}
    CONSTANT <c_D_dye> 0
    VARIABLE <c_dye> "<square>"`);

function expectBoundedAndConserved(result) {
  expect(result["<var_min>"]).toBeGreaterThan(-1e-8);
  expect(result["<var_max>"]).toBeLessThan(1 + 1e-8);
  expect(result["<mass>"] / 0.375 ** 2).toBeCloseTo(1, 8);
  expect(result["<centre>"]).toBeCloseTo(0.3125 + 0.5 * 0.25, 2);
}

describe("a transient pulse", () => {
  test("of a species stays in its bounds, keeps its mass, and is sharper than by upwinding", async () => {
    const limited = await solve(species(""));
    const upwind = await solve(species('R "<<specieslimitedadvection>>" W "0"'));
    expectBoundedAndConserved(limited);
    expectBoundedAndConserved(upwind);
    expect(limited["<c_total_dye>"]).toBe(limited["<mass>"]);
    expect(limited["<sharpness>"]).toBeGreaterThan(1.1 * upwind["<sharpness>"]);
  });

  test("leaves its bounds without a limiter", async () => {
    const result = await solve(
      `${species('R "<<specieslimitedadvection>>" W "0"')}\nCONSTANT <c_advection_limiter_dye> 1`,
    );
    expect(result["<var_min>"]).toBeLessThan(-1e-3);
  });

  test.each([
    ["built_in/absolute_limiter", ""],
    ["built_in/relative_limiter", ""],
    ["built_in/relative_steady_state_limiter", ""],
    ["implicit/absolute_limiter", 'INCLUDE "default_parameters"'],
    ["implicit/relative_upwind_limiter", 'INCLUDE "conservative_parameters"'],
    ["implicit/relative_surrounding_limiter", 'INCLUDE "extreme_parameters"\nINCLUDE_TEMPLATE "upwind_phi"'],
  ])("advected explicitly stays in its bounds with %s", async (limiter, further) => {
    const gradient = limiter.startsWith("implicit") ? ",<old_limiter_grad[l=1]>,<old_limiter_grad[l=2]>" : "";
    const result = await solve(
      pulse(`
        CELL_UNKNOWN <c_dye> "<square>"
        CELL_TRANSIENT <old> "" "<c_dye>"
        BLOCK
          REPLACEMENTS R "<phi" W "<old"
          INCLUDE_TEMPLATE "${limiter}"
          ${further}
        END_BLOCK
        CELL_EQUATION <transport> "(<c_dye>-<old>)/<dt> &
          +celldiv(<u_f>*faceave[advection](<old>,<u_f>,<old_limiter>${gradient}))"`),
    );
    expectBoundedAndConserved(result);
  });
});

test("a decaying species in plug flow follows its closed form, to second order", async () => {
  // c' - D c'' + c = 0, with c(0) = 3 and c'(2) = 0.
  const diffusivity = 0.2;
  const [fast, slow] = [1, -1].map((sign) => (1 + sign * Math.sqrt(1 + 4 * diffusivity)) / (2 * diffusivity));
  const exact = (3 * (fast - slow)) / (fast * Math.exp(-2 * slow) - slow * Math.exp(-2 * fast));
  const errors = [];
  for (const n of [40, 80]) {
    const result = await solve(`${channel(n, 3)}
      FACE_CONSTANT <u_f> "<facenorm[l=1]>"
      CONSTANT <W_f> 5
      CONSTANT <W_c> 5
      INCLUDE_TEMPLATE "equations_nonuniform_width" R "<<zeroinitialconcentrations>>" W "0"
      CONSTANT <c_D_species0> ${diffusivity}
      CONSTANT <c_inlet_conc_species0> 3
      VARIABLE <c_source_species0> "-<c_species0>"`);
    expect([result["<outlet_flowrate>"], result["<inlet_area>"], result["<total vol>"]]).toEqual(
      [5, 5, 10].map((value) => expect.closeTo(value, 10)),
    );
    expect(result["<c_ave inlet_species0>"]).toBeCloseTo(3, 8);
    errors.push(result["<c_bulk ave outlet_species0>"] - exact);
  }
  expect(order(errors[0], errors[1])).toBeGreaterThan(1.8);
});
