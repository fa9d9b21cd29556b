import fc from "fast-check";
import { expect, test } from "vitest";
import { load } from "./harness.js";

// A skewed mesh with a mirror, a periodic pair and a plain boundary. The values avoid ties between branches.
const problem = (expression, more = "") => `
  GRID "rectangle(3,3)"
  GLUE_FACES <west> reflect=1
  GLUE_FACES <south> <north>
  CELL_UNKNOWN <u> "0.8+0.5*sin(17*<icell>)"
  FACE_UNKNOWN <f> "0.6*cos(23*<jface>)" ON <allfaces>
  NONE_UNKNOWN <s> "0.7"
  CELL_DERIVED <d> "<u>^2*<s>"
  CELL_LOCAL <local> "sin(<u>)+<d>"
  NODE_DERIVED <n> "nodeave(<u>^3)"
  ${more}
  CELL_EQUATION <e> "${expression}" ON <domain>`;
const move = (x, y) => [x + 0.05 * Math.sin(Math.PI * x) * Math.cos(2 * Math.PI * y), y + 0.1 * x * x, 0];

/** The Jacobian times a direction, and the central difference of the equations along it. */
async function slopes(text) {
  const { lowered, compiler, evaluate } = await load(text, { move });
  const ofType = (type) => lowered.variables.filter(({ definition }) => definition.type === type);
  const [deriveds, equations] = ["derived", "equation"].map((type) => ofType(type).map(({ update }) => update));
  const system = compiler.system({ unknowns: ofType("unknown").map(({ field }) => field), deriveds, equations });
  const { rowStart, column, value } = system.assemble().matrix;
  const start = new Float64Array(system.columns.size);
  system.columns.gather(start);
  const direction = start.map((_, k) => Math.cos(k * k));
  const exact = Array.from({ length: system.rows.size }, (_, row) =>
    value
      .subarray(rowStart[row], rowStart[row + 1])
      .reduce((sum, a, k) => sum + a * direction[column[rowStart[row] + k]], 0),
  );
  const [above, below] = [1e-7, -1e-7].map((step) => {
    system.columns.scatter(start.map((x, k) => x + step * direction[k]));
    for (const formula of [...deriveds, ...equations]) evaluate(formula);
    const residual = new Float64Array(system.rows.size);
    system.rows.gather(residual);
    return residual;
  });
  return {
    exact,
    differences: exact.map((_, row) => (above[row] - below[row]) / 2e-7),
    size: Math.max(...above.map(Math.abs)),
  };
}

async function expectExactJacobian(text) {
  const { exact, differences, size } = await slopes(text);
  const scale = Math.max(1, size, ...exact.map(Math.abs));
  expect(Math.max(...exact.map((slope, row) => Math.abs(slope - differences[row]))) / scale).toBeLessThan(1e-6);
  return exact;
}

/** Each C or F in a pattern is filled with a random cell or face expression. */
const PATTERNS = {
  any: ["(_+_)", "(_-2*_)", "_*_", "_/(2+sin(_))", "tanh(_)", "(1+(_)^2)^<s>", "max(_,0.3*_)", "contextif(_-0.51,_,_)"],
  cell: [
    "celldiv(F)/9",
    "celldivgrad[l=2](F)/9",
    "cellgrad[l=1,reflect=1](C)/3",
    "cellave(F)",
    "cellfromnodeave(nodegrad[l=2](C))/3",
    "facemax(F,C,<celljfaces>)",
    "faceproduct(tanh(F))",
    "cellsum[reflect=1](C)/4",
    "cellmin[maxseparation=1](C)",
    "cellsum(C,<domain>)/9",
    "facesum(faceave[othercell](C)*F)/4",
    "celltofacelink(F,<allcells>,<east>)",
    "celllimiter[lower](<u>+0.1*sin(C),-0.1)",
    "cellboundangle(C)",
    "mag(vector(C,1,C))",
  ],
  face: [
    "faceave(C)",
    "facegrad[reflect=1](C)/3",
    "facegrad[adjacentcells](C)/3",
    "faceave[harmonic](2+sin(C))",
    "faceave[harmonicweighted](2+sin(C))",
    "faceave[adjacentcells,noglue](C*cellave[lastface](F))",
    "faceave[advection](C,<f>,C)",
    "faceave[glueface](F)",
    "cellmax(C,F,<adjacentfaceicells>)",
  ],
};

const { cell: cellExpression } = fc.letrec((tie) => {
  const limits = { maxDepth: 3, depthIdentifier: "expression" };
  const filled = (own) => (pattern) => {
    const parts = pattern.split(/([_CF])/);
    const fillers = { _: tie(own), C: tie("cell"), F: tie("face") };
    return fc.tuple(...parts.map((part) => fillers[part] ?? fc.constant(part))).map((texts) => texts.join(""));
  };
  const leaves = fc.constantFrom("<u>", "<f>", "<s>", "<d>", "<local>", "<n>");
  const of = (own) => fc.oneof(limits, leaves, ...[...PATTERNS.any, ...PATTERNS[own]].map(filled(own)));
  return { cell: of("cell"), face: of("face") };
});

test("the Jacobian of a random expression matches finite differences", { timeout: 120_000 }, async () => {
  const property = fc.asyncProperty(cellExpression, async (expression) => {
    await expectExactJacobian(problem(expression));
  });
  await fc.assert(property, { seed: 7, numRuns: Number(process.env.RUNS ?? 60), endOnFailure: true });
});

test.each([
  "celllimiter[upper,linear](<u>,default=celllimiter[lower](<u>,default=5))",
  "cellvofphiadjust(0.02,0.3+0.4*sin(<jface>)^2,<f>,0.1)",
  "cellvofphiadjust(0.98,0.1+0.3*sin(<jface>)^2,<f>,0.1,0.01)",
  "diff(<u>^3*<d>,<u>)*<later>",
])("the Jacobian of %s matches finite differences", async (expression) => {
  const exact = await expectExactJacobian(`${problem(expression)}\nCELL_EQUATION <later> "<u>*<s>"`);
  expect(exact.slice(0, 9).some((slope) => slope !== 0)).toBe(true);
});

test.each([
  ["celldiv[noderivative](<u>*<f>)", ""],
  ["<held>", `CELL_DERIVED <held> "<u>" noderivative`],
  ["<held>", `CELL_LOCAL <held> "<u>" noderivative`],
  ["<held>", `CELL_OUTPUT <held> "<u>"`],
  ["cellvofd(<u>/2,1)", ""],
])("%s %s changes, but has no derivative", async (expression, more) => {
  const { exact, differences } = await slopes(problem(expression, more));
  expect(exact.every((slope) => slope === 0)).toBe(true);
  expect(differences.some((slope) => Math.abs(slope) > 0.01)).toBe(true);
});
