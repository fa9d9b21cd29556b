export type * from "./model/geometry.js";
export type * from "./model/model.js";
export type * from "./model/run-options.js";
export type * from "./model/variable.js";
export { variableTypes } from "./model/variable.js";
export { readModel } from "./read-model.js";
export type * from "./read-options.js";
export { normaliseRegionName, type ParsedName, parseName } from "./text/names.js";
