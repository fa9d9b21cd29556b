import { describe, expect, test } from "vitest";
import { load, resultOf } from "./harness.js";

// Three cells, between x = 0, 1, 4 and 9, with centres at 0.5, 2.5 and 6.5. <c> is 2x + 1, so 2, 6 and 14 in them,
// and 1 and 19 on the boundaries. The face <f1> is at x = 1, and the cells are numbered so that its normal is +x.
const line = `
  GRID "line(3,x1=3)"
  CELL_CONSTANT <c> "2*<cellx[l=1]>+1"
  FACE_CONSTANT <f> "<facex[l=1]>^2"
  NODE_CONSTANT <n> "3*<nodex[l=1]>"
  CELL_REGION <first> "at(0.5,0,0)"
  CELL_REGION <middle> "at(2.5,0,0)"
  FACE_REGION <f1> "at(1,0,0)"
  FACE_REGION <x9> "at(9,0,0)"
  NODE_REGION <n1> "at(1,0,0)"
  CONSTANT <one> 1`;
const onLine = (expression) => resultOf(expression, line, { move: (x) => [(3 - x) ** 2, 0, 0] });

function table(title, wrap, rows, evaluate = onLine) {
  describe(title, () => {
    test.each(rows)("%s", async (expression, expected) => {
      expect(await evaluate(wrap(expression))).toBeCloseTo(expected, 8);
    });
  });
}

table("on a face between unequal cells", (e) => `facesum(${e},<f1>)`, [
  ["<c>^2", 9],
  ["<n>", 3],
  ["facefromcellave(<c>)", 3],
  ["faceave[harmonic](<c>)", 3],
  ["faceave[nonlimitedharmonic,upcell](<c>+1)", 4.2],
  ["faceave[limitedharmonic](<c>-10)/1e20", 64],
  ["faceave[harmonicweighted](<c>)", (2 * 12) / (0.5 * 2 + 1.5 * 6)],
  ["faceave[adjacentcells](<c>^2)", 0.75 * 4 + 0.25 * 36],
  ["faceave[adjacentcellsweighted](<c>)", 3],
  ["faceave[adjacentdomaincells](<c>)", 3],
  ["faceave[adjacentcellsevenweighting](<c>)", 4],
  ["faceave[upcell](<c>) + 10*faceave[downcell](<c>)", 26],
  ["faceave[glueface](<f>+1)", 2],
  ["facegrad(<c>) + 10*facefromcellgrad[l=1](<c>) + facegrad[l=2](<c>) + facegrad[l=5](<c>)", 22],
  ["facegrad[adjacentcells](<c>^2) + facegrad[dxunit,l=4](<c>)", 18],
  ["faceave[advection](<c>,<one>) + 10*faceave[advection](<c>,-<one>)", 62],
  ["faceave[advection](<c>,-0*<one>) + faceave[advection](<c>,-(<one>-1))", 4],
  ["faceave[advection](<c>,-<one>,<one>)", 3],
  ["faceave[advection](<c>,flux=<one>,limiter=0.5,gradient[l=1]=8)", 4],
  ["cellsum(<c>) + 100*cellproduct(<c>)", 1208],
  ["cellsum(<c>*<adjacentcellsignns>,<adjacentfaceicells>)", 4],
  ["cellmax(<facetoicellr[l=1]>,,<adjacentfacedowncell>)", -0.5],
  ["cellproduct(<facetoicellr[l=1]>,<adjacentfaceupcellnoglue>)", 1.5],
  ["cellsum(<c>*cellave[othercell](<c>^2),<faceicells>)", 2 * 36 + 6 * 4],
  ["cellsum(<facekernel[l=0]>*<c>,<facekernelregion[l=0]>)", 3],
  ["cellsum(<facekernel[l=4]>*<c>,<facekernelregion[l=4]>)", 2],
  ["nodesum(<n>,<faceknodes>)", 3],
  ["facedelta(<f1>) + 10*facedelta(<boundary faces>)", 1],
  ["cellif(<c>-4,10,0) - faceave(cellif(<c>-4,10,0)) + faceif(<c>-4,10,0)", 0],
  ["contextmax(<c>,<f>) + CONTEXTIF(<f>,10)", 13],
  ["facetocelllink(<c>,<f1>,<domain>) + 10*facelink(<f>,localregion=<f1>,remoteregion=<x9>)", 812],
  ["facetonodelink(<n>,<allfaces>,<boundarynodes>)", 0],
]);

table("on a boundary face", (e) => `facesum(${e},<x9>)`, [
  ["faceave[adjacentcells](<c>)", 19],
  ["faceave[harmonicweighted](<c>)", 19],
  ["faceave[adjacentnobcells](<c>)", 14],
  ["faceave[advection](<c>,-<one>,<one>)", 19],
  ["cellsum(celldiv(<f>*<facenorm[l=1]>),<adjacentfaceupcell>)", 13],
  ["cellsum(facemax(<f>-200,-<c>*10,<nobcelljfaces>),<adjacentfaceupcell>)", -119],
  ["cellsum(facemax(<f>-300,-<c>*10,<nobcelljfaces>),<adjacentfaceupcell>)", -190],
]);

const smooth = (ratio) => 0.5 - 0.5 * Math.cos((Math.PI * ratio) / 2);

table("in a cell", (e) => `cellsum(${e},<middle>)`, [
  ["celldiv(<f>*<facenorm[l=1]>)", 5],
  ["celldivgrad[l=1](<f>) + cellfromfacedivgrad[l=2](<f>)", 5],
  ["facesum(<facedivop>*<f>*<facenorm[l=1]>)", 5],
  ["cellgrad[l=1](<c>) + 10*cellgrad[l=1,highorder](<c>) + cellfromfacegrad[l=3](<c>)", 22],
  ["cellave(<f>) + 10*cellfromnodeave(<n>)", 83.5],
  ["facesum(<f>*faceave[lastcell](<c>))", 102],
  ["facesum(<f>*faceave[othercell](<c>))", 226],
  ["facesum(cellsum(<c>,<adjacentfaceothercell>),<celljfaces>)", 16],
  ["facemin(cellsum(cellave[lastface](<f>),<adjacentfaceicells>),,<celljfaces>)", 2],
  ["cellsum(<c>) + 100*cellsum(<c>,<adjacentcellicells>)", 2216],
  ["cellsum(<c>*<celltoicellr[l=1]>,<cellicells>)", 52],
  ["cellmax(<c>,7) + 10*cellmin(<c>,7) + 100*cellsum(<c>,<noloop>)", 667],
  ["nodeproduct(<n>,<cellknodes>)", 36],
  ["cellsum(<cellkernel[l=1]>*<c>,<cellkernelregion[l=1]>)", 2],
  ["facesum(<cellkernel[l=0]>*<f>,<cellkernelregion[l=0]>)", 8.5],
  ["nodesum(<cellkernel[l=4]>*<n>,<cellkernelregion[l=4]>)", 7.5],
  ["celltofacelink(<f>*faceave[lastcell](<c>),<domain>,<x9>)", 486],
  ["celllimiter[lower,linear](<c>,default=9)", 4 / 3],
  ["celllimiter[upper,linear](<c>,,9)", 8 / 3],
  ["celllimiter[upper](<c>,7)", smooth(1 / 3)],
  ["celllimiter[linear](<c>,9)", 2],
  ["celllimiter[lower](<c>,default=celllimiter[upper](<c>,7))", smooth(1 / 3)],
  ["celllimiter[upper,linear](<c>,7,gradient[l=1]=4)", 1 / 6],
  ["facesum(faceave[lastcell](celllimiter[upper,linear](<c>,7,gradient[l=1]=cellave[lastface](<f>))))", 17 / 24],
  ["cellsum[maxseparation=1](<c>)", 22],
  ["cellsum[minimumseparation=2,faceseparation](<c>)", 20],
  ["cellsum[separation](<separation>*<c>,<domain>)", 16],
  ["cellsum[separation=1,maximumseparation=1](<c>*<celltoseparationicellr[l=1]>)", 52],
  ["cellmax[nodeseparation](<celltoseparationicellrsquared>)", 6.5 ** 2],
  ["cellsum[maxseparation=9](<c>,faceseparationflag=<facefromcelldirection>*<facenorm[l=1]>)", 39],
  ["cellsum[maxseparation=1](cellfromcellave[sepcentre](<c>)+cellsum(<c>,<separationcentre1>),<first>)", 24],
  ["cellsum[maxseparation=0](cellsum[maxseparation=1](cellfromcellave[separationcenter2](<c>)))", 18],
  ["cellsum[maxseparation=5,noseparation](<c>)", 16],
]);

table("at a node", (e) => `nodesum(${e},<n1>)`, [
  ["<c> + 10*nodefromcellave(<c>)", 33],
  ["nodegrad[l=1](<c>) + nodefromcellgrad[l=2](<c>)", 2],
  ["cellsum(<c>,<nodeicells>)", 8],
  ["cellsum(<nodekernel[l=1]>*<c>,<nodekernelregion[l=1]>)", 2],
  ["nodeif(nodedelta(<n1>),<n>,-1) + nodetocelllink(<c>,<n1>,<boundarycells>)", 4],
]);

table("with no element", (e) => e, [
  ["cellsum(<c>,<domain>) + 100*cellsum(region=<boundary cells>,<c>)", 2022],
  ["cellsum(<c>,1000,<domain>) + cellproduct(<c>,<domain>,default=0.5)", 1106],
  ["cellmax(<c>,,<domain>) + 100*facemin(region=<x9>,<f>,3)", 314],
  ["cellmax(<c>,0)", 19],
  ["cellmax(sqrt(10-<c>),,<domain>)^2", 8],
  ["nonemax(sqrt(-<one>),2) + nonemin(<one>,3,<domain>) + nonesum(10) + noneproduct(100)", 113],
  ["noneif(0*<one>,1,20) + noneif(<one>-1,1) + noneif(sqrt(-<one>),1,300) + noneif(true=4000,<one>)", 4320],
  ["cellsum(cellif(<c>-10,log(<c>-13),sqrt(10-<c>)^2),<domain>)", 12],
  ["noneboundangle(7*<one>) + cellsum(cellboundangle(<c>),<middle>)", 13 - 4 * Math.PI],
  ["0*sqrt(-<one>) + <transientsimulation>*log(-<one>)", 0],
]);

const constants = `
  CONSTANT <a> 2
  CONSTANT <b> 3
  NONE_LOCAL <twice a> "2*<a>"
  CONSTANT <p[l=:]> "vector(2,-3,5)"
  CONSTANT <q[l=1]> 7
  CONSTANT <A[l=:,:]> "tensor(1,2,0,-4,0,8,0,0,16)"`;

table(
  "colon products and diff",
  (e) => e,
  [
    ["dot(2*<p[l=:]>^2,<q[l=:]>+1)", 64 + 18 + 50],
    ["dot(<A[l=2,:]>,<p[l=:]>) + 100*dot(<A[l=:,2]>,<p[l=:]>)", 432],
    ["dot(noneif(<p[l=:]>,<a>,<b>),<p[l=:]>)", 4 - 9 + 10],
    ["ddot(<A[l=:,:]>,<p[l=:]>*<q[l=:]>)", 7 * (2 - 6)],
    ["ddot(<A[l=:,:]>,<p[l=:]>+<q[l=:]>)", 7 * 3 + (2 * -3 - 3 * 2 + 5 * 24)],
    ["ddot(<A[l=:,:]>,<delta[l=:,:]>)", 17],
    ["cross[l=2](<p[l=:]>,<q[l=:]>)", 35],
    ["norm(<p[l=:]>-<q[l=:]>)^2", 59],
    [
      "mag(<p[l=:]>-<q[l=:]>)^2 - (3*magsqr(<p[l=:]>) + 3*magsqr(<q[l=:]>))/2 + 9*cmptav(<p[l=:]>)*cmptav(<q[l=:]>) + 1",
      1,
    ],
    ["<q[l=2]>*sqrt(-<a>)", 0],
    ["diff(<a>^3*<b>,<a>) + 100*diff(<a>^3,<a>,2)", 1236],
    ["diff(<a>*<twice a>*nonemax(<a>,0),<a>)", 8],
    ["diff(diff(<a>^2*<b>^2,<a>),<b>) + diff(diff(<a>^3,<a>),<a>)", 36],
    ["diff(dot(<p[l=:]>,<p[l=:]>),<p[l=2]>)", -6],
  ],
  (expression) => resultOf(expression, constants),
);

describe("across glue", () => {
  // Four unit cells, which hold 1, 2, 3 and 4.
  const row = `GRID "line(4,x1=4)"\nCELL_CONSTANT <c> "<cellx[l=1]>+0.5"\nFACE_CONSTANT <f> "10+<facex[l=1]>"`;
  const glued = (glue) => (expression) => resultOf(expression, `${row}\nGLUE_FACES ${glue}\nCONSTANT <one> 1`);

  table(
    "periodic",
    (e) => `facesum(${e},<west>)`,
    [
      ["facegrad[adjacentcells](<c>)", 3],
      ["<facedxup[l=1]> + 10*<facedx> + 100*<facedxunit[l=1]>", -90.5],
      ["faceave[glueface](<f>) + 100*facesum(<f>,<glueface>)", 1414],
      ["faceave[upcell](cellave[lastface](<f>)) + 100*faceave[upcell,noglue](cellave[lastface](<f>))", 1410],
      ["cellsum(<c>*cellave[lastface](<f>),<adjacentfaceicellsnoglue>)", 66],
      ["faceave[upcell](cellave[lastfacenoglue](<f>*faceave[lastcell](<c>)))", 10],
      ["faceave[downcell](cellave[lastfaceglue](<f>*faceave[lastcell](<c>)))", 40],
      ["faceave[upcell](facesum(faceave[lastcell](<c>),<lastfacenoglue>))", 1],
      ["faceave[downcell](facesum(faceave[lastcell](<c>),<lastfaceglue>))", 4],
      ["faceave[advection](<c>,-<one>,1,1)", 4.5],
      ["faceave[downcell](cellsum(<c>*<celltoicellr[l=1]>,<nocadjacentcellicells>))", -2],
    ],
    glued("<west> <east>"),
  );

  table(
    "mirror",
    (e) => `facesum(${e},<west>)`,
    [
      ["faceave[upcell](<c>) + 10*faceave[upcell,reflect=1](<c>) + 100*faceave[upcell,reflect=2](<c>)", 91],
      ["faceave[adjacentcells,reflect=1,reflect=1,reflect=0](<c>)", 0],
      ["facegrad[dxunit,reflect=1](<c>)", -2],
      ["facegrad[l=1,reflect=1](<cellx[l=1]>) + faceave[reflect=1](<c>) + facegrad(<c>)", 1],
      ["faceave[downcell](cellgrad[l=1,reflect=1](<cellx[l=1]>))", 1],
      ["nodesum(nodegrad[l=1,reflect=1](<cellx[l=1]>) + nodeave[reflect=1](<c>),<faceknodes>)", 1],
      ["faceave[downcell](cellave[othercell,reflect=1](<c>))", -1],
      ["cellmin[reflect=1](<c>,,<adjacentfaceicells>) + cellsum[reflect=1](<c>+1,<faceicells>)", -1],
      ["cellsum[reflect=1](<facetoicellr[l=1]>,<adjacentfaceicells>)", 1],
      ["faceave[downcell](cellsum[maxseparation=1,reflect=1](<c>))", 2],
      ["faceave[downcell](cellsum[maxseparation=2](<celltoseparationicellreflect[l=1]>))", 1],
      ["faceave[downcell](celllimiter[lower,linear,reflect=1](<c>,,9,1))", 4],
      ["<facereflect[l=1]> + 10*<facereflect[l=2]> + 100*<facereflectnorm>", -91],
    ],
    glued("<west> reflect=1"),
  );
});

test("the solver's own fields are made only if they are read", async () => {
  const run = await load(`
    GRID "line(2)"
    CELL_UNKNOWN <u> "1" ON <domain>
    CELL_UNKNOWN <v> "1" ON <domain>
    NONE_OUTPUT <o> "cellsum(cellnewtonupdate(<u>),<domain>)+10*nonemagnitude(<v>)+100*<timestep>+1000*<newtres>"`);
  const { find, newtonUpdates, magnitudes, runFields } = run.lowered;
  expect([newtonUpdates.size, magnitudes.size, run.value("<o>")]).toEqual([1, 1, 0]);
  newtonUpdates.get(find("<u>").field).values.fill(2);
  magnitudes.get(find("<v>").field).values[0] = 3;
  runFields.timestep.values[0] = 2;
  runFields.newtres.values[0] = 1;
  run.evaluate(find("<o>").update);
  expect(run.value("<o>")).toBe(1234);
});
