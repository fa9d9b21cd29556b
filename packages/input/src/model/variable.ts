import type { SourceText, Span } from "@arbalest/diagnostics";
import type { Centring } from "@arbalest/mesh";

export type VariableCentring = Centring | "none";

export const variableTypes = [
  "constant",
  "transient",
  "newtient",
  "unknown",
  "derived",
  "equation",
  "output",
  "condition",
  "local",
] as const;
export type VariableType = (typeof variableTypes)[number];

/** A use of a variable's or region's name: in normal form, with its angle brackets. */
export interface NameReference {
  readonly name: string;
  readonly span: Span;
}

export interface ExpressionValue {
  readonly kind: "expression";
  /** The components of one whole-tensor statement share this object. */
  readonly source: SourceText;
  /** The component to take from the expression, an index (from 1) for each colon of the statement. Else empty. */
  readonly pick: readonly number[];
}

/** A bare number, with the multiplier applied; or the number that stands for a missing expression. */
export interface NumberValue {
  readonly kind: "number";
  readonly value: number;
  readonly span: Span;
}

/** 0 on the constant's whole region, then each entry in order. The multiplier has been applied. */
export interface PerRegionValue {
  readonly kind: "perRegion";
  readonly entries: readonly { readonly region: NameReference; readonly value: number }[];
  readonly span: Span;
}

export type VariableValue = ExpressionValue | NumberValue | PerRegionValue;

export type StepOutput = "off" | "update" | "noupdate";
export type ElementDataFormat = "elementdata" | "elementnodedata" | "elementnodelimiteddata";
export type ConditionAction =
  "stop" | "error" | "output" | "convergence" | "bell" | "timesteprewind" | "newtsteprewind";

/** How a compound, or one component as a scalar of its own, is written to and read from files. */
export interface FileOptions {
  readonly output: boolean;
  readonly stepOutput: StepOutput;
  readonly input: boolean;
  readonly elementData: ElementDataFormat;
}

export interface VariableOptions {
  /** The `component…` options. Those of the whole are on the compound. */
  readonly component: FileOptions;
  readonly derivative: boolean;
  readonly check: "positive" | "negative" | "none";
  /** A number that is not negative, or a none-centred constant. Absent: take it from the initial values. */
  readonly magnitude?: number | NameReference;
  readonly dynamicMagnitude: boolean;
  readonly dynamicMagnitudeMultiplier: number;
  readonly newtStepMin?: number;
  readonly newtStepMax?: number;
  readonly timestepRewind: boolean;
  /** A number, or a none-centred variable. */
  readonly timestepRewindMultiplier: number | NameReference;
  /** Empty but for conditions. */
  readonly conditions: readonly ConditionAction[];
}

/** One scalar: a variable without `l`, or one component of a vector or tensor. */
export interface VariableDefinition {
  /** In normal form: `<u[l=2,r=1]>`. */
  readonly name: string;
  /** Without indices: `<u>`. */
  readonly baseName: string;
  /** The name of its compound: `<u[r=1]>`. */
  readonly compoundName: string;
  /** No index for a scalar, one for a vector's component, two or three for a tensor's; each from 1 to 3. */
  readonly l: readonly number[];
  readonly r: number;
  readonly type: VariableType;
  readonly centring: VariableCentring;
  /** With the default applied. Absent if none centred. */
  readonly region?: NameReference;
  /** Absent if none were given; files then say `1`. */
  readonly units?: string;
  /** Declared as `[?]`: it agrees with any units. */
  readonly hasOpenUnits?: boolean;
  /** For a transient or newtient the update, for an unknown the first guess. */
  readonly value: VariableValue;
  /** Present exactly for transients and newtients, with the default applied. */
  readonly initial?: VariableValue;
  readonly options: VariableOptions;
  /** Only statements with colons gave it a type: an unknown or equation then needs the mesh to have its dimensions. */
  readonly fromWhole: boolean;
  /** Rises in file order, counted together with the regions. */
  readonly position: number;
  /** Its name, in the last statement that gave it a type. */
  readonly span: Span;
}

/** The variables that share a base name and an `r`. */
export interface Compound {
  /** Without `l`: `<u>` or `<u[r=1]>`. */
  readonly name: string;
  readonly baseName: string;
  readonly r: number;
  readonly rank: number;
  readonly type: VariableType;
  readonly centring: VariableCentring;
  readonly region?: NameReference;
  readonly units?: string;
  /** 3^rank entries, the last index varying fastest; undefined where a component is not defined. */
  readonly components: readonly (VariableDefinition | undefined)[];
  readonly options: FileOptions;
}
