export { type ElementShape, type ElementType, elementType } from "./element-types.js";
export { type MshFacts, mshFacts } from "./msh-facts.js";
export type {
  MshDataBlock,
  MshDataKind,
  MshDataRows,
  MshElements,
  MshFile,
  MshMesh,
  MshSection,
  PeriodicLink,
  PhysicalName,
} from "./msh-file.js";
export { readMsh } from "./read/read-msh.js";
export { TagIndex } from "./tag-index.js";
export { type MshContent, type MshData, type MshExtraSection, writeMsh } from "./write/write-msh.js";
