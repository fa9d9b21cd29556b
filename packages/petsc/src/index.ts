export { partitionCells } from "./partition-cells.js";
export { loadSolverFeature, type Petsc, startPetsc } from "./petsc.js";
export type { PetscOptions } from "./session.js";
