import type { Span } from "@arbalest/diagnostics";
import { defaultKernelOptions, type KernelOptions } from "@arbalest/kernels";
import type { Centring } from "@arbalest/mesh";
import type { Glue, MeshInterface, MeshMotion, Overlap, RegionType } from "../model/geometry.js";
import type { ExactSolution, Info, Probe } from "../model/model.js";
import type { GeneralOptions, ProbeOptions, SolverOptions, TimeOptions } from "../model/run-options.js";
import type { NameReference, VariableCentring, VariableType } from "../model/variable.js";
import type { MappedText } from "../text/mapped-text.js";
import { type ParsedName, parseName } from "../text/names.js";
import { type MeshDraft, wholeRunMesh } from "./mesh-sources.js";
import { type OptionHistory, OptionLists } from "./option-lists.js";
import { defaultGeneralOptions, defaultSolverOptions } from "./run-options.js";
import type { PastedText } from "./self-reference.js";

export type Mutable<T> = { -readonly [Key in keyof T]: T[Key] };

export interface DraftExpression {
  readonly kind: "expression";
  readonly text: PastedText;
  readonly pick: readonly number[];
}

/** Numbers are not yet multiplied: a later statement may still change the multiplier. */
export type DraftValue =
  | DraftExpression
  | { readonly kind: "number"; readonly value: number; readonly span: Span }
  | {
      readonly kind: "perRegion";
      readonly entries: readonly { readonly region: NameReference; readonly value: number }[];
      readonly span: Span;
    };

/** What the statements so far say of one scalar variable. */
export interface VariableDraft {
  readonly name: ParsedName;
  readonly position: number;
  span: Span;
  type?: VariableType;
  centring?: VariableCentring;
  units?: string;
  multiplier?: { readonly text: string; readonly value: number };
  value?: DraftValue;
  /** `update` stands for an initial expression written as "". */
  initial?: DraftExpression | "update";
  region?: NameReference;
  fromWhole: boolean;
  readonly options: OptionHistory;
}

export interface RegionDraft {
  readonly name: string;
  readonly position: number;
  span: Span;
  type?: RegionType;
  centring?: Centring;
  location?: MappedText;
  initialLocation?: MappedText;
  parent?: NameReference;
  readonly options: OptionHistory;
}

/** `outputStepFile` may still be `default`, which depends on the kind of run. */
export type GeneralDraft = Mutable<Omit<GeneralOptions, "outputStepFile">> & {
  outputStepFile: GeneralOptions["outputStepFile"] | "default";
};

/** The model as the statements build it, before the checks that need the whole input. */
export class Draft {
  /** Both in order of position. */
  readonly variables = new Map<string, VariableDraft>();
  readonly regions = new Map<string, RegionDraft>();
  readonly optionLists = new OptionLists();
  regionList?: { readonly centring?: Centring; readonly regions: readonly NameReference[] };

  /** By basename. */
  readonly meshes = new Map<string, MeshDraft>([["output", wholeRunMesh()]]);
  readonly glues: Glue[] = [];

  readonly general: GeneralDraft = { ...defaultGeneralOptions };
  readonly solver: Mutable<SolverOptions> = { ...defaultSolverOptions };
  readonly kernel: Mutable<KernelOptions> = { ...defaultKernelOptions };
  readonly optionSpans = new Map<string, Span>();
  time?: Mutable<TimeOptions>;
  probeOptions?: Mutable<ProbeOptions>;

  readonly probes = new Map<string, Probe>();
  readonly exact = new Map<string, ExactDraft>();
  readonly motions: MeshMotion[] = [];
  readonly overlaps: Overlap[] = [];
  readonly interfaces: MeshInterface[] = [];
  readonly info: Mutable<Info> = { title: "", description: "", author: "", date: "", version: "" };

  /** The compounds and regions whose statements were refused. Later checks leave them alone. */
  readonly faulty = new Set<string>();
  private positions = 0;

  nextPosition(): number {
    return this.positions++;
  }

  markFaulty(statement: string): void {
    const name = /<[^<>]+>/.exec(statement);
    if (name) this.faulty.add(parseName(name[0]).compoundName);
  }
}

export interface ExactDraft extends ExactSolution {
  readonly source: MappedText;
}
