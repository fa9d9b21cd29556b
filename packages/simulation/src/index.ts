export { type CheckReport, type CheckSummary, checkModel } from "./check.js";
export type { RunEvent } from "./events.js";
export type {
  ExtensionContext,
  Feature,
  FeatureModule,
  OptionalStatement,
  RunExtension,
  SavedState,
  SystemAdditions,
} from "./extension.js";
export type { VariableCount } from "./failures/counts.js";
export type { FieldValues } from "./output/readings.js";
export type { ProcessShare } from "./output/shares.js";
export { Run, type RunStatus } from "./run.js";
export type { RunOptions } from "./run-options.js";
export { readMeshSource } from "./setup/load-meshes.js";
