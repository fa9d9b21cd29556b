import type { MatrixLayout } from "../csr-matrix.js";
import type { Workspace } from "../loops/workspace.js";
import type { Fields } from "../sparsify.js";

/** Without a layout, all columns are of one field. */
export function fieldsOfColumns(size: number, layout: MatrixLayout | undefined, workspace: Workspace): Fields {
  const of = workspace.int32(size);
  if (!layout) return { count: 1, of };
  const { fieldStart } = layout;
  for (let field = 1; field + 1 < fieldStart.length; field++) of.fill(field, fieldStart[field], fieldStart[field + 1]);
  return { count: Math.max(1, fieldStart.length - 1), of };
}
