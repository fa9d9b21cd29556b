import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createCompiler, type Jacobian, MeshAlgebra } from "@arbalest/compiler";
import { readModel } from "@arbalest/input";
import { lowerModel, regionUses } from "@arbalest/lowering";
import { buildMesh } from "@arbalest/mesh";
import { readMsh } from "@arbalest/msh";
import { createRegions, groupCentrings } from "@arbalest/regions";
import { type CsrMatrix, matchRowsToColumns } from "@arbalest/sparse";

/** The Jacobian of the first Newton step of a steady workload: `case.arb` on `mesh.msh`, both in `folder`. */
export async function firstJacobian(folder: string): Promise<Jacobian> {
  const model = readModel([{ name: "case.arb", text: readFileSync(join(folder, "case.arb"), "utf8") }]);
  const msh = readMsh(readFileSync(join(folder, "mesh.msh")), "mesh.msh");
  const centrings = groupCentrings(model.regions, regionUses(model));
  const mesh = buildMesh([{ name: "mesh.msh", msh }], { centrings });
  const regions = createRegions(mesh, model.regions, {});
  const algebra = new MeshAlgebra();
  const { variables } = await lowerModel({ model, mesh, regions, algebra });
  const formulasOf = (type: string) =>
    variables.filter(({ definition }) => definition.type === type).map(({ update }) => update);
  const [constants, unknowns, deriveds, equations] = ["constant", "unknown", "derived", "equation"].map(formulasOf);

  const compiler = createCompiler({ mesh, algebra });
  const formulas = [...constants, ...unknowns, ...deriveds, ...equations];
  compiler.plan(formulas);
  for (const formula of formulas) compiler.evaluate(formula);
  return compiler.system({ unknowns: unknowns.map(({ target }) => target), deriveds, equations }).assemble();
}

/**
 * The matrix with each row moved to the column that it pairs with. UMFPACK does no such matching, and its symmetric
 * strategy needs a strong diagonal, so it is given one for nothing.
 */
export function withPairedRows({ matrix, layout }: Jacobian): CsrMatrix {
  const { size } = matrix;
  const { columnOfRow } = matchRowsToColumns(matrix, layout);
  const rowStart = new Int32Array(size + 1);
  for (let row = 0; row < size; row++) rowStart[columnOfRow[row] + 1] = matrix.rowStart[row + 1] - matrix.rowStart[row];
  for (let row = 0; row < size; row++) rowStart[row + 1] += rowStart[row];
  const column = new Int32Array(rowStart[size]);
  const value = new Float64Array(rowStart[size]);
  for (let row = 0; row < size; row++) {
    const [first, end] = [matrix.rowStart[row], matrix.rowStart[row + 1]];
    column.set(matrix.column.subarray(first, end), rowStart[columnOfRow[row]]);
    value.set(matrix.value.subarray(first, end), rowStart[columnOfRow[row]]);
  }
  return { size, rowStart, column, value };
}
