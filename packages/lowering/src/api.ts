import type { Field, Formula, MeshAlgebra } from "@arbalest/compiler";
import type { Problem, SourceText, Warn } from "@arbalest/diagnostics";
import type { Model, VariableCentring, VariableDefinition } from "@arbalest/input";
import type { Kernels } from "@arbalest/kernels";
import type { Mesh } from "@arbalest/mesh";
import type { RegionSet } from "@arbalest/regions";
import type { Extension, MeshTensor } from "./extension.js";
import type { MeshTerms } from "./mesh/mesh-terms.js";

export interface LoweringOptions {
  readonly model: Model;
  readonly mesh: Mesh;
  readonly regions: RegionSet;
  readonly algebra: MeshAlgebra;
  /** Asked each time that weights are built, so that they can follow a moving mesh. By default, the model's own. */
  readonly kernels?: () => Kernels;
  readonly extensions?: readonly Extension[];
  readonly warn?: Warn;
}

export interface Evaluation extends Formula {
  /** What extensions stored for this formula to read. Evaluate them first, and differentiate them as deriveds. */
  readonly helpers: readonly Formula[];
}

export interface LoweredVariable {
  readonly definition: VariableDefinition;
  readonly field: Field;
  /** The update of a transient or newtient, the first guess of an unknown, or how to write out a local. */
  readonly update: Evaluation;
  /** Present for transients and newtients. */
  readonly initial?: Evaluation;
}

/** The system variables that change during a run. */
export const runVariables = [
  "timestep",
  "newtstep",
  "newtres",
  "newtstepconverged",
  "newtstepfailed",
  "timesteprewindsdone",
  "timesteprewindstored",
] as const;
export type RunVariable = (typeof runVariables)[number];

/** The fields that expressions read and the caller keeps up to date. */
export interface RunFields {
  readonly runFields: Readonly<Record<RunVariable, Field>>;
  /** From the field of an unknown to that of its latest Newton step, if an expression reads it. */
  readonly newtonUpdates: ReadonlyMap<Field, Field>;
  /** From the field of an unknown or equation to a none-centred one for its magnitude, if an expression reads it. */
  readonly magnitudes: ReadonlyMap<Field, Field>;
}

export interface LoweredModel extends RunFields {
  /**
   * In the order of first evaluation: by type, with constants that are numbers first. A whole-tensor unknown or
   * equation has only the components along the axes in which the mesh extends.
   */
  readonly variables: readonly LoweredVariable[];
  /** The mesh's geometry and operators, for building further terms. */
  readonly terms: MeshTerms;
  find(name: string): LoweredVariable | undefined;
  /** Lowers an expression that belongs to no variable. It reads stored values, and expands locals and conditions. */
  expression(source: SourceText | string, centring: VariableCentring): Promise<MeshTensor>;
  /** Where dimensions disagree. They are errors under `checkunits`, which `lowerModel` has then already thrown. */
  checkUnits(): Problem[];
}
