import { Simulation } from "arbalest";
import { expect, test } from "vitest";

const xy = 'CELL_LOCAL <x> "<cellx[l=1]>"\nCELL_LOCAL <y> "<cellx[l=2]>"\n';

async function errorOf(text, name, factor) {
  const simulation = await Simulation.fromText(xy + text, { refine: { grid: factor, step: factor }, threads: 1 });
  const { outputs } = await simulation.run();
  simulation.close();
  return outputs[name];
}

const walls = (cooled) => `FACE_REGION <held> "compound(<west>+<south>)"
FACE_EQUATION <fixed> "<u>" ON <held>
FACE_EQUATION <insulated> "sngrad(<u>)" ON <north>
FACE_EQUATION <cooled> "${cooled}" ON <east>`;

test.each([
  [
    "nonlinear transport in time, with each kind of boundary",
    2,
    `GRID "rectangle(10,10)"
    TIME_OPTIONS dt=0.05,end=0.3
    CONSTANT <k> 0.3
    CELL_UNKNOWN <u> "0"
    CELL_EQUATION <e> "ddt(2*<u>)+div(flux(vector(1,<x>,0)),<u>)-laplacian(<k>*(1+<u>^2),<u>)+<u>^3" ON <domain>
    ${walls("sngrad(<u>)+3*<u>^2")}
    EXACT <u> "1+sin(2*<x>+<time>)*cos(<y>)/2"`,
  ],
  [
    "fourth order",
    4,
    `GRID "rectangle(24,24)"
    KERNEL_OPTIONS accuracy=4
    GENERAL_OPTIONS newtrestol=1e-13
    CELL_UNKNOWN <u> "1"
    CELL_EQUATION <e> "laplacian(1+<u>^2,<u>)" ON <domain>
    ${walls("sngrad(<u>)+3*<u>")}
    EXACT <u> "exp(<x>)*sin(2*<y>+1)"`,
  ],
  [
    "arb's notation",
    2,
    `GRID "rectangle(10,10)"
    CELL_UNKNOWN <u> "1"
    FACE_CONSTANT <k> "1+<facex[l=1]>"
    FACE_DERIVED <j> "<facenorm[l=2]>*faceave(<u>)-<k>*facegrad(<u>)"
    CELL_EQUATION <e> "celldiv(<j>)+cellgrad[l=1](<u>)" ON <domain>
    FACE_EQUATION <b> "faceif(facedelta(<east>),<j>,<u>)" ON <boundaries>
    EXACT <u> "cos(2*<x>+<y>)"`,
  ],
  [
    "a vector on a body of revolution",
    2,
    `GRID "rectangle(10,10,y0=0.5,y1=1.5)"
    GENERAL_OPTIONS axisymmetric=x
    CELL_UNKNOWN <u[l=:]> "0"
    CELL_EQUATION <e[l=:]> "laplacian(<u[l=:]>)-<u[l=:]>*div(<u[l=:]>)" ON <domain>
    FACE_EQUATION <b[l=:]> "<u[l=:]>" ON <boundaries>
    EXACT <u[l=:]> "vector(sin(<x>*<y>),cos(<x>)*<y>^2,0)"`,
  ],
  [
    "a mean that fixes the level",
    2,
    `GRID "rectangle(10,10)"
    CELL_UNKNOWN <u> "0"
    UNKNOWN <sink> "0"
    CELL_EQUATION <e> "laplacian(<u>)-<sink>" ON <domain>
    FACE_EQUATION <b> "sngrad(<u>)" ON <boundaries>
    EQUATION <level> "mean(<u>,<domain>)"
    EXACT <u> "exp(<x>*<y>)"`,
  ],
  [
    "an explicit scheme",
    2,
    'TIME_OPTIONS scheme=pc2,dt=0.05,end=1\nUNKNOWN <u>\nEQUATION <e> "ddt(<u>)+<u>^2"\nEXACT <u> "cos(<time>)"',
  ],
])("a manufactured solution converges: %s", async (_, order, text) => {
  const seen = Math.log2((await errorOf(text, "<u error>", 1)) / (await errorOf(text, "<u error>", 2)));
  expect(seen, `order ${seen}`).toBeGreaterThan(order - 0.3);
});

test.each([
  [
    "exact/no-formula",
    'CELL_UNKNOWN <v>\nCELL_EQUATION <e> "<u>+<v>" ON <allcells>\nCELL_EQUATION <f> "<v>" ON <allcells>',
  ],
  ["exact/not-smooth", 'CELL_EQUATION <e> "<u>+cellgrad[l=1](<cellvol>*<u>)" ON <allcells>'],
  ["exact/not-smooth", 'CELL_EQUATION <e> "cellsum(<u>,<adjacentcellicells>)" ON <allcells>'],
])("what has no exact form is refused: %s", async (code, equations) => {
  const text = `GRID "line(4)"\nCELL_UNKNOWN <u>\nEXACT <u> "<x>"\n${equations}`;
  await expect(errorOf(text, "<u error>", 1)).rejects.toThrow(code);
});
