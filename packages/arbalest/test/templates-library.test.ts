import { readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { Simulation } from "arbalest";
import { describe, expect, test } from "vitest";
import { channel, solve } from "./template-cases.js";

const library = fileURLToPath(new URL("../templates/", import.meta.url));
const templates = readdirSync(library, { recursive: true }).filter((path) => path.endsWith(".arb"));

/** The parts of a small flow problem; a template takes the place of one. */
function flow({
  geometry = "",
  constants = "constants",
  setup = "",
  inlet = "inlet_u_set",
  outlet = "outlet_p_set",
  walls = "walls",
  after = "",
}) {
  const includes = [constants, setup, "domain", inlet, outlet, walls, after].filter(Boolean);
  return `${channel(4, 4)}\n${geometry}\nINCLUDE_TEMPLATE "navier_stokes"\nCONSTANT <p_in> 1
    ${includes.map((name) => `INCLUDE "${name}"`).join("\n")}`;
}

const box = 'GRID "box(3,3,3,x0=1,x1=2,y0=1,y1=2,z0=1,z1=2)"';
const stream = `${channel(4, 4)}\nFACE_CONSTANT <u_f> "<facenorm[l=1]>"`;
const advected = `${stream}\nCELL_CONSTANT <phi> "<cellx[l=1]>^2"`;
const operands = `${box}\nCONSTANT <a[l=<<i>>]> 1\nCONSTANT <b[l=<<i>>]> 2\nCELL_CONSTANT <tensor[l=1,2]> 1
  CONSTANT <var_tracked> 1\nCONSTANT <linked_variable_to_store> 1\nCONSTANT <linked_on_trigger_occurrence> 1
  REPLACEMENTS R <<replacement_variables>> <x> R "<<list of variables>>" <var_tracked> R <<multiplier>> 2`;

/** For the files that match, an input that uses the one given. The others are parts, which these must reach. */
const usages = [
  [/^physics.transport/, (file) => `${box}\n${file} velocity=vector(1,2,3)\nINCLUDE "symmetry" ON <boundaries>`],
  [
    /^physics.heat/,
    (file) => `${box}\n${file} conductivity=2
      INCLUDE "fixed_value" ON <west> value=1\nINCLUDE "fixed_gradient" ON <east>\nINCLUDE "flux" ON <north> in=1
      INCLUDE "robin" ON <south> h=1 ambient=0\nINCLUDE "total_flux" ON <top> <bottom> in=0`,
  ],
  [
    /^physics.flow/,
    (file) => `${box}\n${file} viscosity=1\nINCLUDE "buoyancy" gravity=vector(0,0,-1) expansion=1\nCONSTANT <T> 1
      INCLUDE "wall" ON <south> <north>\nINCLUDE "symmetry" ON <top> <bottom>\nINCLUDE "outlet" ON <west> <east>`,
  ],
  [
    /^physics.elasticity/,
    (file) => `${box}\n${file} young=1 poisson=0.3\nINCLUDE "displacement" ON <west>
      INCLUDE "traction" ON <east> <south> <north> <top> <bottom>`,
  ],
  [
    /^conjugate_heat.flow/,
    (file) => `GRID "rectangle(3,3,name=a)"\nGRID "rectangle(4,3,y0=1,y1=2,name=b)"
      ${file} solid=<a> fluid=<b> viscosity=1
      INCLUDE "equations" solid=<a> fluid=<b> solid_conductivity=2 fluid_conductivity=1 velocity=<u[l=:]>
      INCLUDE_TEMPLATE "physics/outlet" ON <b west> <b east> <b north>
      INCLUDE "insulated" ON <b west> <b east> <b north>
      INCLUDE "fixed_value" ON <a west> <a east> <a south> field=<T solid> value=1`,
  ],
  [/^kernel_presets/, (file) => `${advected}\n${file}\nFACE_OUTPUT <slope> "facegrad(<phi>)"`],
  [
    /general.(cartesian|cylindrical_reflect|spherical)/,
    (file) => `${box}\n${file}\nCELL_OUTPUT <r[l=<<i>>]> "<<radius_c>>*<<radius_f>>*<<radius_n>>"`,
  ],
  [/general.cross_product/, (file) => `${operands}\nOUTPUT <c[l=<<i>>]>\n${file}`],
  [/general.trigger_link/, (file) => `${operands}\nINCLUDE_TEMPLATE "trigger_create_asymptote_expression"\n${file}`],
  [/general.(add|mesh_information|multiply|physical|series|tensor)|water/, (file) => `${operands}\n${file}`],
  [/(absolute|relative)\w*_limiter/, (file) => `${advected}\nINCLUDE_TEMPLATE "upwind_phi"\n${file}`],
  [/_parameters/, (file) => `${advected}\nINCLUDE_TEMPLATE "implicit/absolute_limiter"\n${file}`],
  [/equations_nonuniform_width/, (file) => `${stream}\nCONSTANT <W_f> 1\nCONSTANT <W_c> 1\n${file}`],
  [/navier_stokes.complete\./, (file) => `${channel(4, 4)}\n${file}`],
  [/navier_stokes.nondimensional/, (_, name) => flow({ constants: name })],
  [
    /navier_stokes.(stokes|nonuniform_properties|transient_|advection_flux_limiter)/,
    (_, name) => flow({ setup: name }),
  ],
  [/navier_stokes.inlet_/, (_, name) => flow({ inlet: name })],
  [/navier_stokes.outlet_/, (_, name) => flow({ outlet: name })],
  [/navier_stokes.walls_/, (_, name) => flow({ walls: name })],
  [/navier_stokes.centreline/, () => flow({ walls: 'centreline" R "<centreline" W "<walls' })],
  [
    /navier_stokes.(strain_rate|u_f_vector)/,
    (_, name) => flow({ geometry: 'INCLUDE_TEMPLATE "cylindrical_reflect_r2z1"', after: name }),
  ],
];

test("every template is read, lowered and evaluated, with no warning and no Perl", async () => {
  const reached = new Set();
  for (const path of templates) {
    const usage = usages.find(([pattern]) => pattern.test(path))?.[1];
    if (!usage) continue;
    const warnings = [];
    const simulation = await Simulation.fromText(usage(`INCLUDE_TEMPLATE "${path}"`, path.split(/[\\/]/).at(-1)), {
      threads: 1,
      onEvent: ({ type, diagnostic }) =>
        type === "warning" && warnings.push(`${diagnostic.code} ${diagnostic.message}`),
    });
    for (const file of simulation.model.files) reached.add(file.path);
    simulation.close();
    // Some of these inputs are transient, and have no end.
    expect(
      warnings.filter((warning) => !warning.startsWith("run/endless")),
      path,
    ).toEqual([]);
  }
  expect(templates.filter((path) => !reached.has(library + path))).toEqual([]);
});

test.each(["constants", "nondimensional_constants"])(
  "a transient flow with %s and a species passes the check",
  async (constants) => {
    const text = `${flow({ constants, setup: "transient_implicit_setup" })}\nINCLUDE_TEMPLATE "species_transport/equations"`;
    expect((await Simulation.check({ text })).diagnostics).toEqual([]);
  },
);

describe("the general templates", () => {
  test("measure a mesh", async () => {
    const result = await solve(`
      GRID "rectangle(4,4,x0=-1,x1=2)"
      INCLUDE_TEMPLATE "general"
      INCLUDE "cartesian_x1y2"
      INCLUDE "domain_lengthscale"
      INCLUDE "mesh_information"
      OUTPUT <length> "<a_lengthscale>"
      OUTPUT <left> "<nodexmin[l=1]>"
      OUTPUT <corners> "cellsum(<cell_nodes>,<domain>)"`);
    const names = [
      "<length>",
      "<left>",
      "<corners>",
      "<maximum cell aspect ratio>",
      "<maximum cell adjacent volume ratio>",
    ];
    expect(names.map((name) => result[name])).toEqual([3, -1, 64, 3, 1].map((value) => expect.closeTo(value, 10)));
  });

  test("rename and combine variables", async () => {
    const result = await solve(`
      GRID "line(2)"
      INCLUDE_TEMPLATE "general"
      REPLACEMENTS R "<<replacement_variables>>" W "<m>, <v[l=:]>"
      INCLUDE "add_suffix" R "/species/" W "oil"
      OUTPUT <m> "1+2"
      OUTPUT <v[l=<<i>>]> "<<i>>"
      INCLUDE "add_suffix" R "<<action>>" W "cancel"
      INCLUDE "add_prefix" R "<<prefix>>" W "net "
      OUTPUT <m> "5"
      INCLUDE "add_prefix" R "<<action>>" W "cancel"
      INCLUDE "multiply_variables" R "<<list of variables>>" W "<m_oil>,<net m>" R "<<multiplier>>" W "1+1"
      CONSTANT <b[l=3]> 1
      OUTPUT <c[l=<<i>>]>
      INCLUDE "cross_product" R "<a[" W "<v_oil["
      CELL_CONSTANT <tensor[l=1,2]> 7
      INCLUDE "tensor_transpose"
      OUTPUT <swapped> "cellmax(<tensor_transpose[l=2,1]>,0,<domain>)"`);
    expect(result).toMatchObject({ "<m_oil>": 6, "<net m>": 10, "<c[l=1]>": 2, "<c[l=2]>": -1, "<swapped>": 7 });
  });

  test("follow a series in time", async () => {
    // The level is positive at t = 2, 3 and from 7 on.
    const result = await solve(`
      GRID "line(2)"
      INCLUDE_TEMPLATE "general"
      INCLUDE "setup_timestepping"
      CONSTANT <t_end> 7.5
      CONSTANT <dt> 1
      DERIVED <level> "(<t>-1.5)*(<t>-3.5)*(<t>-6.5)"
      INCLUDE "series_nonemin" R "<var_tracked>" W "<level>"
      INCLUDE "trigger_create" R "<trigger_expression>" W "<level>"
      INCLUDE "trigger_link" R "<linked_variable_to_store>" W "<t>" R "<linked_on_trigger_occurrence>" W "2"`);
    expect(result).toMatchObject({
      "<t>": 8,
      "<var_min>": -34.125,
      "<trigger>": 1,
      "<trigger_logical>": 3,
      "<linked>": 4,
    });
  });

  test("stop at an asymptote", async () => {
    // The sums over bins of ten steps are 10 + 2^(-10 k) (1 - 2^-10): the second and third are the first within 1%.
    const result = await solve(`
      GRID "line(2)"
      DERIVED <var_tracked> "1+0.5^<timestep>"
      INCLUDE_TEMPLATE "trigger_create_asymptote_expression"
      CONSTANT <asymptote_timestep_bin_width> 10`);
    expect(result.timesteps).toBe(30);
  });

  test("give tabulated properties", async () => {
    const result = await solve(`
      GRID "line(2)"
      DEFAULT_CONSTANT_OPTIONS stepoutput
      INCLUDE_TEMPLATE "physical_constants"
      INCLUDE_TEMPLATE "fluid_properties/water" R "<<T_celsius>>" W "20"`);
    expect(result["<R_gas_constant>"]).toBeCloseTo(8.31446, 5);
    expect(result["<rho>"]).toBeCloseTo(998.2, 1);
    expect(result["<mu>"] * 1000).toBeCloseTo(1.002, 2);
  });
});

test("a template folder that the library lacks is refused, naming --templates", async () => {
  await expect(Simulation.fromText('INCLUDE_TEMPLATE "electrokinetics"')).rejects.toThrow(/--templates/);
});
