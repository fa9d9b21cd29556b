import type { SourceText, Span } from "@arbalest/diagnostics";
import type { KernelOptions } from "@arbalest/kernels";
import type { Glue, MeshInterface, MeshMotion, MeshSource, Overlap, RegionDefinition } from "./geometry.js";
import type { GeneralOptions, ProbeOptions, SolverOptions, TimeOptions } from "./run-options.js";
import type { Compound, NameReference, VariableDefinition } from "./variable.js";

/** `PROBE <name> "expression" AT x y z`: a none-centred step output. It is not among the variables. */
export interface Probe {
  readonly name: string;
  readonly units?: string;
  readonly expression: SourceText;
  readonly point: readonly [number, number, number];
  readonly nearest: boolean;
  /** Rises in file order, counted together with the variables. */
  readonly position: number;
  readonly span: Span;
}

/** `EXACT <unknown> "expression"`, split into components as variables are. */
export interface ExactSolution {
  readonly unknown: NameReference;
  readonly source: SourceText;
  readonly pick: readonly number[];
}

/** The `INFO_…` fields; empty if not given. */
export interface Info {
  readonly title: string;
  readonly description: string;
  readonly author: string;
  readonly date: string;
  readonly version: string;
}

/** Everything that the input files say, merged and checked, with all defaults applied. Expressions are still text. */
export interface Model {
  /** In order of position. */
  readonly variables: readonly VariableDefinition[];
  /** In order of their first components. */
  readonly compounds: readonly Compound[];
  /** In order of position. */
  readonly regions: readonly RegionDefinition[];
  /** In the order of reading. The first has the basename `output`, and stands for the whole run. */
  readonly meshes: readonly MeshSource[];
  readonly glues: readonly Glue[];

  readonly general: GeneralOptions;
  readonly solver: SolverOptions;
  readonly kernel: KernelOptions;
  /** Where each general, solver, kernel or time option was last set, by its name in lower case. */
  readonly optionSpans: ReadonlyMap<string, Span>;
  /** By the option, by a transient variable or region, or by `TIME_OPTIONS`. */
  readonly transient: boolean;
  readonly newtient: boolean;

  readonly time?: TimeOptions;
  readonly probes: readonly Probe[];
  readonly probeOptions?: ProbeOptions;
  readonly motions: readonly MeshMotion[];
  readonly overlaps: readonly Overlap[];
  readonly interfaces: readonly MeshInterface[];
  readonly exact: readonly ExactSolution[];

  readonly info: Info;
  /** One input that means the same, and needs no includes, replacements or Perl. */
  readonly unwrapped: string;
  /** The paths of the files read, each once; `included` is false for those that the caller named. */
  readonly files: readonly { readonly path: string; readonly included: boolean }[];
}
