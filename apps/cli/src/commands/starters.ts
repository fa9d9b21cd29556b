/** The cases that `arbalest init` writes. The first is the default. */
export const starters = {
  heat: `# A heated plate:  div(k grad T) + q = 0.
# The west edge is held at 300 K, the east loses heat to air, and the rest is insulated.
GRID "rectangle(60,30,x1=0.2,y1=0.1)"
CONSTANT <k> [W/(m.K)] 15
CONSTANT <h> [W/(m^2.K)] 40
CONSTANT <peak q> [W/m^3] 2e6
CONSTANT <spot[l=:]> [m] "vector(0.12,0.06,0)"
CONSTANT <spot radius> [m] 0.02
CELL_CONSTANT <q> [W/m^3] "<peak q>*exp(-magsqr(<cellx[l=:]>-<spot[l=:]>)/<spot radius>^2)"

INCLUDE_TEMPLATE "physics/heat" conductivity=<k> source=<q> initial=300
VARIABLE <T> [K]
INCLUDE "fixed_value" ON <west> value=300
INCLUDE "robin" ON <east> h=<h> ambient=300
INCLUDE "insulated" ON <north> <south>

OUTPUT <hottest> [K] "cellmax(<T>,0,<domain>)"
`,
  transport: `# A blob carried by a steady wind:  dc/dt + div(a c) = div(D grad c).
GRID "rectangle(64,64)"
TIME_OPTIONS dt=0.01,end=1,outputevery=0.1
CONSTANT <D> [m^2/s] 0.002
CONSTANT <a[l=:]> [m/s] "vector(0.4,0.2,0)"
CONSTANT <peak> [mol/m^3] 1
CONSTANT <radius> [m] 0.11

CELL_UNKNOWN <c> [mol/m^3] "<peak>*exp(-magsqr(<cellx[l=:]>-vector(0.3,0.3,0))/<radius>^2)"
CELL_EQUATION <transport> "ddt(<c>) + div[vanleer](flux(<a[l=:]>),<c>) - laplacian(<D>,<c>)" ON <domain>
FACE_EQUATION <open> "sngrad(<c>)" ON <boundaries>

PROBE <c downstream> "<c>" AT 0.7 0.5 0
`,
  flow: `# Water entering a channel:  rho div(u u) = -grad p + mu laplacian(u),  div u = 0.
# The uniform inflow develops into a parabola, whose peak is 1.5 times the mean speed.
GRID "rectangle(80,20,x1=0.08,y1=0.01)"
CONSTANT <rho> [kg/m^3] 1000
CONSTANT <mu> [Pa.s] 1e-3
CONSTANT <speed> [m/s] 0.005

INCLUDE_TEMPLATE "physics/flow" density=<rho> viscosity=<mu> magnitude=<speed>
VARIABLE <u[l=:]> [m/s]
VARIABLE <p> [Pa]
INCLUDE "inlet" ON <west> speed=<speed>
INCLUDE "outlet" ON <east> pressure=0
INCLUDE "wall" ON <south> <north>

OUTPUT <pressure drop> [Pa] "mean(<p>,<west>) - mean(<p>,<east>)"
PROBE <peak speed> [m/s] "<u[l=1]>" AT 0.08 0.005 0
`,
} as const;

export type StarterName = keyof typeof starters;
export const starterNames = Object.keys(starters) as StarterName[];
