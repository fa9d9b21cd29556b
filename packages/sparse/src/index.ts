export { createLinearSolver, type LinearSolverOptions } from "./create-linear-solver.js";
export type { CsrMatrix, MatrixLayout } from "./csr-matrix.js";
export {
  analyseLu,
  FactorSizeError,
  type LuEstimate,
  type LuOptions,
  type Matching,
  matchRowsToColumns,
  type Precision,
  type RefinementReport,
  type SparseLu,
} from "./direct/index.js";
export { type LinearSolver, type LinearSystem, SingularMatrixError, type SolveReport } from "./linear-solver.js";
