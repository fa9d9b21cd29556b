export { analyseLu } from "./analyse-lu.js";
export { FactorSizeError } from "./factor-memory.js";
export { type Matching, matchRowsToColumns } from "./matching.js";
export type { RefinementReport } from "./refinement.js";
export type { LuEstimate, LuOptions, SparseLu } from "./sparse-lu.js";
export type { Precision } from "./wasm/instructions.js";
