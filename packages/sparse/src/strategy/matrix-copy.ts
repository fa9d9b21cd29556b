import type { CsrMatrix } from "../csr-matrix.js";
import { entryCount } from "../loops/rows.js";
import type { Workspace } from "../loops/workspace.js";

/** A copy of a changing matrix, in the heap. Its `column` is a new array only when the source's is. */
export class MatrixCopy {
  private pattern: Int32Array | undefined;
  private current: { matrix: CsrMatrix; workspace: Workspace } | undefined;

  constructor(private readonly workspace: Workspace) {}

  update(source: CsrMatrix): CsrMatrix {
    const entries = entryCount(source);
    if (!this.current || source.column !== this.pattern) {
      this.current?.workspace.release();
      const workspace = this.workspace.child();
      const { size } = source;
      const [rowStart, column] = [workspace.int32(size + 1, "any"), workspace.int32(entries, "any")];
      rowStart.set(source.rowStart.subarray(0, size + 1));
      column.set(source.column.subarray(0, entries));
      this.current = { matrix: { size, rowStart, column, value: workspace.float64(entries, "any") }, workspace };
      this.pattern = source.column;
    }
    this.current.matrix.value.set(source.value.subarray(0, entries));
    return this.current.matrix;
  }
}
