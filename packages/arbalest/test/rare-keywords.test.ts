import { expect, test } from "vitest";
import { solve } from "./template-cases.js";

async function expectValue(text, expression, expected, digits = 10) {
  const outputs = await solve(`${text}\nOUTPUT <value> "${expression}"`);
  expect(outputs["<value>"]).toBeCloseTo(expected, digits);
}

/** Cells of length 2, so that the kernels' length scale is 1. The face <f> and the cell <c> are in the middle. */
const line = `
  GRID "line(10,x0=-10,x1=10)"
  FACE_REGION <f> "at(0,0,0)"
  CELL_REGION <c> "at(1,0,0)"
  CELL_LOCAL <x> "<cellx[l=1]>"`;

test("hyperbolicb and shifthyperbolicdistance enter the kernels as defined", async () => {
  const [b, gamma] = [0.5, 0.6];
  const text = `${line}
    KERNEL_OPTIONS kernelmethod=optimisation,polynomialorder=1,polynomialaverageorder=1,minimumseparation=2
    KERNEL_OPTIONS hyperbolickernel,hyperbolicb=${b},shifthyperbolicdistance=${gamma}`;
  // On each side the active cells lie at x = 1 and 3, with compliances 1 and 0.2. The mask has radii 0.5, 1.5, 2.5.
  const [near, far] = [1 / (0.5 + b) ** 2, 0.2 / (1.5 + b) ** 2];
  await expectValue(text, "facesum(faceave(<x>^2),<f>)", (near + 9 * far) / (near + far));

  const moment = (power) => [0.5, 1.5, 2.5].reduce((sum, radius) => sum + radius ** power / (radius + b), 0);
  const [inner, outer] = [1 / ((gamma * moment(2)) / moment(1) + b) ** 4, 0.2 / (1.5 + b) ** 4];
  await expectValue(text, "facesum(facegrad[l=1](<x>^3),<f>)", (inner + 81 * outer) / (inner + 9 * outer));
});

test("maximumcellseparation limits the layers of cell gradients alone", async () => {
  const text = `${line}\nKERNEL_OPTIONS polynomialcellorder=3,maximumcellseparation=`;
  const gradient = "cellsum(cellgrad[l=1](<x>^3),<c>)";
  await expectValue(`${text}4`, gradient, 3);
  await expect(expectValue(`${text}2`, gradient, 3)).rejects.toThrow("maximumcellseparation");
  await expectValue(`${text}1`, "facesum(facegrad[l=1](<x>^2+<x>),<f>)", 1);
});

test.for([
  ["cellsum(cellfromfaceave(<facex[l=1]>^2),<c>)", 2],
  ["facesum(cellsum(<x>+cellave[lastface](<facex[l=1]>),<adjacentfacedowncellnoglue>),<east>)", 19],
  ["facesum(cellsum(<x>+cellave[lastface](<facex[l=1]>),<adjacentfaceupcellnoglue>),<east>)", -19],
])("across glue, %s", ([expression, expected]) =>
  expectValue(`${line}\nGLUE_FACES <west> <east>`, expression, expected),
);

test.for([
  [
    "ellipsoid](size[l=1]=1,size[l=2]=0.6,size[l=3]=0.8,centre[l=1]=0.5,centre[l=2]=0.5,centre[l=3]=0.5",
    0.08 * Math.PI,
  ],
  ["gyroid](size[l=1]=1,size[l=2]=1,size[l=3]=1,levelset=0", 0.5],
  ["gyroid](size[l=1]=1,size[l=2]=1,size[l=3]=1,levelset=2", 1],
])("the volume of cellvofphishape[%s)", ([shape, volume]) =>
  expectValue('GRID "box(5,5,5)"', `cellsum(cellvofphishape[${shape},phitol=1e-3)*<cellvol>,<domain>)`, volume, 2),
);

test("options that have no effect, and all of arb's solvers, are accepted", async () => {
  const solvers =
    "intelpardisosafer intelpardisoooc pardiso hslma28 sparse flexible singlegrid mgmres pardisoiterative";
  for (const solver of solvers.split(" ")) {
    const text = `
      GENERAL_OPTIONS kerneldetailsfile,regiondetailsfile,linkdetailsfile,nooutputtimings,outputvariableupdatetimes
      GENERAL_OPTIONS outputregionupdatetimes,ignoreinitialupdatetimes,outputtimingsonmeshwrite,outputdetailedtimings
      SOLVER_OPTIONS managefunkdvmemory=.false.,linearsolver=${solver}
      ITERSTEPCHECK 5
      UNKNOWN <y>
      EQUATION <root> "<y>^2-4"
      CONDITION <never tested> "1" newtsteprewindcondition`;
    await expectValue(text, "<y>", 2, 8);
  }
});

test.for(["STEADYSTATE_SIMULATION", "NONTRANSIENT_SIMULATION", "GENERAL_OPTIONS notransientsimulation"])(
  "%s takes back TRANSIENT_SIMULATION",
  (statement) =>
    expectValue(`TRANSIENT_SIMULATION\n${statement}`, "<transientsimulation>+<<transientflag>>+<<steadystateflag>>", 1),
);

test("string_eval counts the items of each kind of list", () =>
  expectValue(
    `REPLACEMENTS R "<<list>>" W "a b,c d e"
    BEGIN_SKIP
    not a statement
    STOP_SKIP
    CONSTANT <commas> {{ return string_eval('<<list>>', 'commaseparatedcount') }}
    CONSTANT <blanks> {{ return string_eval('<<list>>', 'spaceseparatedcount') }}`,
    "10*<commas>+<blanks>",
    24,
  ));

test("the cross product of vectors in the plane points out of it", () =>
  expectValue(
    `INCLUDE_TEMPLATE "cartesian_x1y2"
    CONSTANT <a[l=1]> 2
    CONSTANT <b[l=2]> 3
    CONSTANT <c[l=:]> "0"
    INCLUDE "cross_product"`,
    "<c[l=3]>",
    6,
  ));
