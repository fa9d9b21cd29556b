import { createCalculus } from "@arbalest/calculus";
import { createCompiler, Field, MeshAlgebra } from "@arbalest/compiler";
import { sourceText } from "@arbalest/diagnostics";
import { readModel } from "@arbalest/input";
import { lowerModel, regionUses } from "@arbalest/lowering";
import { buildMesh, gridSource } from "@arbalest/mesh";
import { createRegions, groupCentrings } from "@arbalest/regions";
import { createLinearSolver } from "@arbalest/sparse";
import { expect } from "vitest";

/** `<x>`, `<y>` and `<z>` at cells, and `<fx>`, `<fy>` and `<fz>` at faces. */
const coordinates = ["x", "y", "z"]
  .map((name, k) => `CELL_LOCAL <${name}> "<cellx[l=${k + 1}]>"\nFACE_LOCAL <f${name}> "<facex[l=${k + 1}]>"`)
  .join("\n");

/** Lowers an input with the calculus operators, and evaluates each variable once. `source` stands in for a GRID. */
export async function load(text, { source = undefined, settings = () => ({}) } = {}) {
  const model = readModel([{ name: "case.arb", text: `${coordinates}\n${text}` }]);
  const grids = model.meshes.filter(({ kind }) => kind === "grid").map(({ shape }) => gridSource(shape));
  const mesh = buildMesh(source ? [source] : grids, {
    centrings: groupCentrings(model.regions, regionUses(model)),
    glue: model.glues.map((each) => ({ ...each, first: each.first.name, second: each.second.name })),
    curved: model.kernel.accuracy > 2,
  });
  const regions = createRegions(mesh, model.regions, { warn() {} });
  const algebra = new MeshAlgebra();
  const { axisymmetric } = model.general;
  const calculus = createCalculus({ mesh, algebra, options: model.kernel, axisymmetric, ...settings(mesh, algebra) });
  const lowered = await lowerModel({ model, mesh, regions, algebra, extensions: [calculus.extension] });
  const compiler = createCompiler({ mesh, algebra });
  const stored = lowered.variables.filter(({ definition }) => definition.type !== "local");
  compiler.plan(stored.map(({ update }) => update));
  for (const { update } of stored) compiler.evaluate(update);

  const evaluate = (term) => {
    const target = new Field("result", mesh);
    compiler.evaluate({ target, term });
    return target.values[0];
  };
  const termOf = async (expression, centring) =>
    (await lowered.expression(sourceText(expression), centring)).components[0];
  const value = async (expression) => evaluate(await termOf(expression, "none"));
  return {
    mesh,
    lowered,
    calculus,
    evaluate,
    solve: () => solve(compiler, lowered),
    value,
    /** The greatest size of a cell expression over the domain, or of a face expression over all faces. */
    cellNorm: (expression, region = "<domain>") => value(`cellmax(norm(${expression}),0,${region})`),
    faceNorm: (expression, region = "<allfaces>") => value(`facemax(norm(${expression}),0,${region})`),
    probe: async (expression, point, options) =>
      evaluate(calculus.probe(await termOf(expression, "cell"), point, options)),
  };
}

/** Newton's method, halving any step that does not lower the residual. Returns the number of steps. */
function solve(compiler, lowered) {
  const ofType = (type) => lowered.variables.filter(({ definition }) => definition.type === type);
  const equations = ofType("equation").map(({ update }) => update);
  const system = compiler.system({ unknowns: ofType("unknown").map(({ field }) => field), deriveds: [], equations });
  const solver = createLinearSolver({ method: "direct" });
  const [unknowns, residual, change] = [0, 1, 2].map(() => new Float64Array(system.columns.size));
  const size = (vector) => Math.sqrt(vector.reduce((sum, x) => sum + x * x, 0) / vector.length);
  const residualAt = (values) => {
    system.columns.scatter(values);
    for (const equation of equations) compiler.evaluate(equation);
    system.rows.gather(residual);
    return size(residual);
  };
  system.columns.gather(unknowns);
  try {
    for (let step = 1, error = residualAt(unknowns); step <= 50; step++) {
      solver.solve({ ...system.assemble(), rightHandSide: residual, tolerance: 0 }, change);
      const before = error;
      const isLast = system.linear || size(change) < 1e-8;
      for (let damping = 1; damping > 1e-4; damping /= 2) {
        error = residualAt(unknowns.map((x, k) => x - damping * change[k]));
        if (error < before || isLast) break;
      }
      system.columns.gather(unknowns);
      if (isLast) return step;
    }
  } finally {
    solver.dispose();
  }
  throw new Error("Newton's method did not converge");
}

/** Checks the slope of log error against log spacing between a coarse and a fine mesh, n cells across. */
export async function expectOrder(least, [coarse, fine], errorOn, label = "") {
  const errors = [await errorOn(coarse), await errorOn(fine)];
  const order = Math.log(errors[0] / errors[1]) / Math.log(fine / coarse);
  const [first, second] = errors.map((error) => error.toExponential(2));
  const seen = `${label} order ${order.toFixed(2)}, errors ${first} and ${second}`;
  expect.soft(order, seen).toBeGreaterThan(least);
}
