import type { Problem } from "@arbalest/diagnostics";
import type { CsrMatrix, MatrixLayout } from "@arbalest/sparse";
import type { Field } from "./field.js";
import type { Formula } from "./primitive.js";

/** A field, and an element of its region (0 if it is none centred). */
export interface FieldElement {
  readonly field: Field;
  readonly element: number;
}

/** Lays fields end to end in one vector, each in the order of its region's members. */
export interface FieldVector {
  readonly fields: readonly Field[];
  readonly size: number;
  /** Field f has the entries from start[f] up to start[f + 1]. */
  readonly start: Int32Array;
  gather(vector: Float64Array): void;
  scatter(vector: Float64Array): void;
  locate(index: number): FieldElement;
}

/** A system of equations. Any field that is neither an unknown nor the target of one of these formulas is constant. */
export interface SystemDefinition {
  readonly unknowns: readonly Field[];
  /** Each list is in order of evaluation: a formula reads only the targets of earlier ones. */
  readonly deriveds: readonly Formula[];
  readonly equations: readonly Formula[];
}

export interface Jacobian {
  /**
   * Overwritten by the next assembly. Its pattern only grows, and `column` is a new array when it has. On several
   * processes, only the rows that this one owns are sure to be filled.
   */
  readonly matrix: CsrMatrix;
  /** Changes only when the values may have. */
  readonly version: number;
  readonly layout: MatrixLayout;
}

export interface CompiledSystem {
  readonly columns: FieldVector;
  /** Follows the equations' regions if they change. */
  readonly rows: FieldVector;
  /** True if the Jacobian reads no unknown, and no field or region that can follow them. */
  readonly linear: boolean;
  /** How many entries of the Jacobian this process holds. */
  readonly entryCount: number;
  /**
   * The derivatives of the equations by the unknowns. Evaluate the deriveds and equations first: their stored values
   * are used. The formulas in `held` count as constant this time.
   */
  assemble(held?: ReadonlySet<Formula>): Jacobian;
  /** After an assembly that gave a non-finite entry: the first formula with such a derivative, and where. */
  findNonFiniteDerivative(): { readonly formula: Formula; readonly element: number } | undefined;
}

export interface Compiler {
  /** Announces formulas before they run, so that stencils are built together and only where needed. Optional. */
  plan(formulas: readonly Formula[]): void;
  /** Stores the formula's value at each member of its target's region, and 0 outside a dynamic one. */
  evaluate(formula: Formula): void;
  system(definition: SystemDefinition): CompiledSystem;
  /** Why the formula is not finite at an element: the first sub-expression that is not, and the values that went in. */
  explainNonFinite(formula: Formula, element: number): Problem;
  /** How many weights this process holds in the kernels that have been built. */
  kernelEntryCount(): number;
  /** Drops all tables, maps and stencils, to be built again on next use. */
  geometryChanged(): void;
}
