export type {
  DynamicRegionType,
  ReadVariable,
  RegionDefinition,
  RegionType,
  RegionUse,
  VariableView,
} from "./definition.js";
export { groupCentrings } from "./group-centrings.js";
export { Region } from "./region.js";
export { isRelativeRegionName, systemRegionCentring, systemRegionName } from "./region-names.js";
export { createRegions, type RegionOptions, type RegionSet, type UpdateOptions } from "./region-set.js";
