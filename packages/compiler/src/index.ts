export type {
  CompiledSystem,
  Compiler,
  FieldElement,
  FieldVector,
  Jacobian,
  SystemDefinition,
} from "./compiler-api.js";
export { type CompilerOptions, createCompiler } from "./create-compiler.js";
export { Field } from "./field.js";
export { nearestCells } from "./jacobian/matrix-layout.js";
export { MeshAlgebra } from "./mesh-algebra.js";
export type {
  MapSource,
  Routine,
  StencilFamily,
  StencilRequest,
  StencilSource,
  TableSource,
  WalkResult,
  WalkSource,
} from "./mesh-data.js";
export type { Needs } from "./needs.js";
export type { Partition, Processes } from "./partition.js";
export type { EntryColumn, Formula, MeshTerm, Primitive, Range, Reduction } from "./primitive.js";
export { fieldsRead, postOrder } from "./traversal.js";
