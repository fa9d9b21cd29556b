import type { MeshTerm, Primitive } from "@arbalest/compiler";
import type { Problem, Span } from "@arbalest/diagnostics";
import type { Dimension, Tensor } from "@arbalest/expression";
import type { VariableCentring, VariableDefinition } from "@arbalest/input";
import type { Centring } from "@arbalest/mesh";
import type { Region } from "@arbalest/regions";
import type { BoundCall } from "./calls/bound-call.js";
import type { CallOptions } from "./calls/call-options.js";
import type { OperatorCall } from "./calls/operator-call.js";
import type { MeshTerms } from "./mesh/mesh-terms.js";

export type MeshTensor = Tensor<Primitive>;

/** Adds to the language. A variable of the user's wins over any of these names. */
export interface Extension {
  /** By name, in lower case. */
  readonly operators?: Readonly<Record<string, Operator>>;
  /** By name, with its angle brackets and without indices. */
  readonly names?: Readonly<Record<string, BuiltInName>>;
  /** May rewrite the finished term of a variable. */
  finish?(term: MeshTerm, site: Site): MeshTerm;
}

/** The formula that is being lowered. Inside an expansion of a local, it is still the outer one. */
export interface Site {
  /** Absent for an expression that belongs to no variable. */
  readonly variable?: VariableDefinition;
  readonly region?: Region;
  /** Only transients and newtients have an `initial` phase. */
  readonly phase: "initial" | "update";
  readonly terms: MeshTerms;
  /**
   * A term that reads `term` from a hidden field, which is evaluated over `region` just before this formula. Where
   * that cannot be, as when the term reads the slots of its surroundings, the term is returned as it is.
   */
  store(name: string, term: MeshTerm, region: Region): MeshTerm;
}

/** Takes one component of a cell value to the faces. `indices` are those of the component, from 1. */
export type ToFace = (term: MeshTerm, indices: readonly number[]) => MeshTerm;

/** Where a value lives: on elements, or wherever its `context` asks for it. */
export type NaturalCentring = Centring | "context";

export interface Operator {
  /** In the order in which unnamed arguments fill them. */
  readonly parameters: readonly string[] | ((call: BoundCall["written"], options: CallOptions) => readonly string[]);
  /** The options that it knows, besides `noderivative`. */
  readonly options?: readonly (string | RegExp)[];
  /** Other options are refused, unless this is set: then they get a warning. */
  readonly ignoresOtherOptions?: boolean;
  /** The parameters that are regions, with the centring that each must have. */
  readonly regions?: Readonly<Record<string, VariableCentring | "any">>;
  /**
   * A cell, face or node result is interpolated to any other context, and refused in a none context. The rest stand
   * anywhere: a `context` result is lowered for `call.context`, and an `argument` result lives where its arguments do.
   */
  readonly centring: VariableCentring | "context" | "argument";
  /** Lets a cell, face or node result stand in a none context, at the current element. */
  readonly pointwise?: boolean;
  /** Refines `context` for `centringsOf`, from the way in which a call is written. */
  livesAt?(call: BoundCall): NaturalCentring | "none";
  lower(call: OperatorCall): MeshTensor;
  /** Without it, the units of the result are unknown. */
  units?(call: UnitCall): Units;
}

export interface BuiltInName {
  readonly centring: VariableCentring;
  /** The number of indices, each from 1 to 3. None by default. */
  readonly rank?: number;
  /** For a name with one index that runs from 0 up to this. */
  readonly lastIndex?: number;
  /** `span` is where the name was written. */
  value(terms: MeshTerms, l: readonly number[], span?: Span): MeshTerm;
  readonly units: Units | ((meshDimension: number, l: readonly (number | ":")[]) => Units);
}

/** A bare `number` fits any dimension in a sum, and has none in a product. Undefined means not known. */
export type Units = Dimension | "number" | undefined;

/** A call, as the check of units sees it. */
export interface UnitCall {
  readonly options: CallOptions;
  readonly meshDimension: number;
  has(parameter: string): boolean;
  /** An omitted argument counts as a bare number. */
  of(parameter: string): Units;
  /** The units that these arguments share. A disagreement is reported. */
  common(...parameters: string[]): Units;
  /** Reports the argument if it has other units than these. */
  expect(parameter: string, units: Units): void;
  regionCentring(parameter: string): Centring | undefined;
}

/** A problem whose place the call supplies. */
export type CallProblem = Omit<Problem, "span">;
