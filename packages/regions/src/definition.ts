import type { SourceText, Span } from "@arbalest/diagnostics";
import type { Centring } from "@arbalest/mesh";

/** A dynamic region is evaluated among the variables of its type. */
export type DynamicRegionType = "constant" | "unknown" | "derived" | "equation" | "transient" | "newtient" | "output";

export type RegionType = "static" | "gmsh" | DynamicRegionType;

/** What all the statements about one region come to. */
export interface RegionDefinition {
  /** With its angle brackets, and with any time level: `<wet[r=1]>`. */
  readonly name: string;
  readonly centring?: Centring;
  /** Static unless given. */
  readonly type?: RegionType;
  /** Without a location, or with "gmsh", the definition only declares the centring of a mesh group. */
  readonly location?: SourceText | string;
  readonly initialLocation?: SourceText | string;
  /** The region after ON. */
  readonly parent?: string | { readonly name: string; readonly span?: Span };
  readonly span?: Span;
}

/** A place where the input needs a region to have a certain centring. */
export interface RegionUse {
  readonly name: string;
  readonly centring: Centring;
  readonly span?: Span;
}

/** A user variable, as `variable(<v>)` sees it. */
export interface VariableView {
  readonly centring: Centring;
  /** NaN where the variable is not defined. */
  valueAt(element: number): number;
}

/** Finds a user variable by the name written in a location; undefined if there is none. */
export type ReadVariable = (name: string) => VariableView | undefined;
