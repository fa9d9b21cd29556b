import { createCompiler, MeshAlgebra } from "@arbalest/compiler";
import { readModel } from "@arbalest/input";
import { lowerModel, regionUses } from "@arbalest/lowering";
import { buildMesh, gridSource } from "@arbalest/mesh";
import { createRegions, groupCentrings } from "@arbalest/regions";

function movedGrid(shape, move) {
  const source = gridSource(shape);
  const x = source.msh.coordinates;
  for (let k = 0; move && k < x.length; k += 3) x.set(move(x[k], x[k + 1], x[k + 2]), k);
  return source;
}

/** Lowers an input text, and evaluates each stored variable once, in order. `move` maps the nodes of its grids. */
export async function load(text, { extensions = [], sources = undefined, move = undefined } = {}) {
  const warnings = [];
  const warn = (warning) => warnings.push(warning);
  const model = readModel([{ name: "case.arb", text }]);
  const grids = model.meshes.filter(({ kind }) => kind === "grid").map(({ shape }) => movedGrid(shape, move));
  const centrings = groupCentrings(model.regions, regionUses(model, extensions));
  const glue = model.glues.map((each) => ({ ...each, first: each.first.name, second: each.second.name }));
  const mesh = buildMesh(sources ?? grids, { centrings, glue });
  const regions = createRegions(mesh, model.regions, { warn });
  const algebra = new MeshAlgebra();
  const lowered = await lowerModel({ model, mesh, regions, algebra, extensions, warn });
  const compiler = createCompiler({ mesh, algebra });
  const evaluate = (formula) => {
    for (const each of [...formula.helpers, formula]) compiler.evaluate(each);
  };
  for (const { definition, initial, update } of lowered.variables) {
    if (definition.type !== "local") evaluate(initial ?? update);
  }
  const values = (name) => {
    const { values, region } = lowered.find(name).field;
    return Array.from(region?.members ?? [0], (element) => values[element]);
  };
  return { mesh, regions, lowered, compiler, warnings, evaluate, values, value: (name) => values(name)[0] };
}

/** The value of a none-centred expression, after some statements. */
export async function resultOf(expression, statements = "", options = {}) {
  return (await load(`${statements}\nNONE_OUTPUT <result> "${expression}"`, options)).value("<result>");
}
