import type { CsrMatrix } from "../csr-matrix.js";
import { MultifrontalLu } from "./multifrontal-lu.js";
import { SmallLu } from "./small-lu.js";
import type { LuOptions, SparseLu } from "./sparse-lu.js";

// Up to here, plain elimination is over before the general method would have compiled its kernels.
const mostSmallSize = 300;
const mostSmallEntries = 5000;

/** Pairs rows with columns and plans their elimination. Throws `SingularMatrixError` if no pairing exists. */
export function analyseLu(matrix: CsrMatrix, options: LuOptions = {}): SparseLu {
  const isSmall = matrix.size <= mostSmallSize && matrix.rowStart[matrix.size] <= mostSmallEntries;
  return isSmall ? new SmallLu(matrix, options.layout) : new MultifrontalLu(matrix, options);
}
