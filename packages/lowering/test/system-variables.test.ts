import { expect, test } from "vitest";
import { load, resultOf } from "./harness.js";

// Two parallelograms, each 2 wide and 1 high, that lean by 1. The face <mid> runs from (2, 0) to (3, 1),
// and the cells are numbered so that its normal points to the right.
const sheared = `
  GRID "rectangle(2,1,x1=4)"
  CELL_REGION <left> "at(1.5,0.5,0)"
  FACE_REGION <mid> "at(2.5,0.5,0)"
  NODE_REGION <corner> "at(5,1,0)"`;
const inLeft = (name) => `cellsum(${name},<left>)`;
const onMid = (name) => `facesum(${name},<mid>)`;
const { SQRT2, SQRT1_2 } = Math;

test.each([
  [inLeft("<cellx[l=1]> + 10*<cellx[l=2]> + <cellx[l=3]>"), 1.5 + 5 + 7],
  [inLeft("<cellvol>"), 2],
  ["cellmax(<cellvol>,,<boundarycells>)", 0],
  [inLeft("<celldx[l=1]> + 10*<celldx[l=2]> + <celldx[l=3]>"), 13],
  [inLeft("<celldxmax>"), Math.sqrt(10)],
  [inLeft("<celldxmin>"), SQRT2],
  [inLeft("<celldxkernel>"), SQRT1_2],
  ["cellsum(<icell>,<domain>) + 10*cellmax(<icell>,,<allcells>)", 83],
  [onMid("<facex[l=1]> + <facearea>"), 2.5 + SQRT2],
  [onMid("<facenorm[l=1]> - 10*<facenorm[l=2]> + <facenorm[l=3]>"), 11 * SQRT1_2],
  [onMid("abs(<facetang1[l=1]> + <facetang1[l=2]>) + abs(<facetang2[l=3]>)"), SQRT2 + 1],
  [onMid("<facedxdown[l=1]> + 10*<facedxup[l=1]> + <facedxup[l=2]>"), 9],
  ["facemax(norm(<facedxup[l=:]>),,<boundaries>)", 0],
  [onMid("<facedx> + 10*<facedxunit[l=1]> + 100*<dxunit[l=1]>"), 112],
  [onMid("facegrad[adjacentcells](<cellx[l=1]>) + 10*facegrad[dxunit](<cellx[l=1]>)"), SQRT2 + 10],
  [onMid("<facedxkernel>"), SQRT1_2],
  ["facesum(<jface>,<allfaces>) + 100*nodesum(<knode>,<allnodes>)", 28 + 2100],
  [onMid("cellsum(<cellx[l=1]>*cellave[lastface](<facefromcelldirection>))"), -2],
  [onMid("faceave[upcell](cellave[lastface](<facedivop>))"), -SQRT1_2],
  [onMid("<facereflect[l=1]> + <facereflectnorm>"), 2],
  ["nodesum(<nodex[l=1]> + <nodedxkernel>,<corner>)", 5 + SQRT1_2],
])("%s", async (expression, expected) => {
  const result = await resultOf(expression, sheared, { move: (x, y) => [4 - x + y, y, 7] });
  expect(result).toBeCloseTo(expected, 12);
});

test("the kernel measures follow from the weights of central differences", async () => {
  // Extrapolating half a cell takes ∓¼ of each neighbour, and none of the cell itself.
  const measures = "<crosskernel> + 10*<centralkernel> + 100*<kernelsum>";
  const result = await resultOf(`cellsum(${measures},<middle>)`, `GRID "line(9)"\nCELL_REGION <middle> "at(0.5,0,0)"`);
  expect(result).toBeCloseTo(50.25, 10);
});

test.each([
  ["<pi>", Math.PI],
  ["<delta[l=2,2]> + 10*<delta[l=1,2]>", 1],
  ["<huge>", 1.7976931348623157e308],
  ["<tiny>", 2.2250738585072014e-308],
  ["<hugeish>", 0.01 * Math.sqrt(1.7976931348623157e308)],
  ["<tinyish>", 100 * Math.sqrt(2.2250738585072014e-308)],
  ["<limitertolerance>*<limitercontgrad>", 2e-10],
  ["<newtrestol>", 1e-7],
  ["<timesteprewind> + 10*<timesteprewindmax>", 42],
  ["<transientsimulation> + <transientdelta> + 10*<newtientsimulation> + 10*<newtientdelta>", 2],
])("%s", async (expression, expected) => {
  const options = "GENERAL_OPTIONS transientsimulation,newtrestol=1.d-7,timesteprewind=2,timesteprewindmax=4";
  expect(await resultOf(expression, options)).toBe(expected);
});

test("each variable of the run reads its own field", async () => {
  const names = "timestep newtstep newtres newtstepconverged newtstepfailed timesteprewindsdone timesteprewindstored";
  const digits = names.split(" ").map((name, k) => `1e${k}*<${name}>`);
  const run = await load(`NONE_OUTPUT <o> "${digits.join("+")}"`);
  for (const [k, name] of names.split(" ").entries()) run.lowered.runFields[name].values[0] = k + 1;
  run.evaluate(run.lowered.find("<o>").update);
  expect(run.value("<o>")).toBe(7654321);
});

test("<random> is uniform on [0, 1)", async () => {
  const values = (await load(`GRID "line(4000)"\nCELL_OUTPUT <r> "<random>"`)).values("<r>");
  expect(values.every((value) => value >= 0 && value < 1)).toBe(true);
  expect(Math.abs(values.reduce((sum, value) => sum + value) / values.length - 0.5)).toBeLessThan(0.04);
});

test("a user's variable hides a system variable", async () => {
  expect(await resultOf("<pi> + <dxunit[l=1]>", "CONSTANT <pi> 3\nCONSTANT <dxunit[l=1]> 1")).toBe(4);
});
