export type { Evaluation, LoweredModel, LoweredVariable, LoweringOptions, RunVariable } from "./api.js";
export type { CallOptions } from "./calls/call-options.js";
export type { ArgumentOptions, OperatorCall } from "./calls/operator-call.js";
export type {
  BuiltInName,
  Extension,
  MeshTensor,
  NaturalCentring,
  Operator,
  Site,
  ToFace,
  UnitCall,
  Units,
} from "./extension.js";
export { lowerModel } from "./lower-model.js";
export type { Connections } from "./mesh/connections.js";
export type { Geometry } from "./mesh/geometry.js";
export type { MeshTerms } from "./mesh/mesh-terms.js";
export { regionUses } from "./region-uses.js";
export { perLength, unitPower, unitProduct } from "./units/unit-algebra.js";
