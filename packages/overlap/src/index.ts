export { type NamedSet, type OverlapDefinition, Role } from "./definition.js";
export { findOverlap, type Overlap, type OverlapOptions } from "./find-overlap.js";
export type { Portions } from "./portions.js";
export { OverlapFeature } from "./run/overlap-feature.js";
