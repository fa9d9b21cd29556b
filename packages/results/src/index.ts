export { OutputFolder, type OutputFolderOptions } from "./folder/output-folder.js";
export { type NewtonStepReport, openResults, type Results, type ResultsOptions } from "./results.js";
export type { ExtraState, LoadedMesh, RunData, RunMesh, Step, StoredValues } from "./run-data.js";
export { type LoadOptions, loadMshFile } from "./saved/load-msh-file.js";
export { openRestart, type Restart } from "./saved/restart.js";
export { readSavedOutput, type SavedField, type SavedOutput } from "./saved/saved-output.js";
export type { OutputOccasion } from "./write/field-files.js";
