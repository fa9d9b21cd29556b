import { Field, type MeshAlgebra, type Primitive } from "@arbalest/compiler";
import type { SourceText, Span, Warn } from "@arbalest/diagnostics";
import { type Expression, parseExpression, TensorAlgebra } from "@arbalest/expression";
import type { Model } from "@arbalest/input";
import { createKernels } from "@arbalest/kernels";
import type { Mesh } from "@arbalest/mesh";
import { type Region, type RegionSet, systemRegionName } from "@arbalest/regions";
import { type LoweringOptions, type RunFields, type RunVariable, runVariables } from "./api.js";
import type { Extension } from "./extension.js";
import { problemKey } from "./faults.js";
import { MeshTerms } from "./mesh/mesh-terms.js";
import { elementNames } from "./names/element-names.js";
import { memberNames } from "./names/member-names.js";
import { runNames } from "./names/run-names.js";
import { VariableTable } from "./variable-table.js";
import { Vocabulary } from "./vocabulary.js";

const parsed = new WeakMap<SourceText, Expression>();

/** Each source is parsed once, however often it is expanded or checked. */
export function parseOnce(source: SourceText): Expression {
  const expression = parsed.get(source) ?? parseExpression(source);
  parsed.set(source, expression);
  return expression;
}

/** What the lowering of all of a model's expressions shares. */
export class Environment implements RunFields {
  readonly model: Model;
  readonly mesh: Mesh;
  readonly regions: RegionSet;
  readonly algebra: MeshAlgebra;
  readonly tensors: TensorAlgebra<Primitive>;
  readonly terms: MeshTerms;
  readonly extensions: readonly Extension[];
  readonly vocabulary: Vocabulary;
  readonly variables: VariableTable;
  readonly warn: Warn;

  readonly runFields: Record<RunVariable, Field>;
  readonly newtonUpdates = new Map<Field, Field>();
  readonly magnitudes = new Map<Field, Field>();
  /** Whether an expression has called a function that is loaded on demand. */
  usesSpecialFunctions = false;

  constructor({ model, mesh, regions, algebra, kernels, extensions = [], warn }: LoweringOptions) {
    this.model = model;
    this.mesh = mesh;
    this.regions = regions;
    this.algebra = algebra;
    this.tensors = new TensorAlgebra(algebra);
    this.terms = new MeshTerms(algebra, mesh, kernels ?? (() => createKernels(mesh, { options: model.kernel })));
    this.extensions = extensions;
    this.variables = new VariableTable(model, this);
    const runFields = runVariables.map((name) => [name, new Field(`<${name}>`, mesh)]);
    this.runFields = Object.fromEntries(runFields);
    const names = { ...elementNames, ...memberNames, ...runNames(model, this.runFields) };
    this.vocabulary = new Vocabulary([{ names }, ...extensions]);

    const warned = new Set<string>();
    this.warn = (problem) => {
      if (!warned.has(problemKey(problem))) warn?.(problem);
      warned.add(problemKey(problem));
    };
  }

  region(name: string, span?: Span): Region {
    return this.regions.get(systemRegionName(name) ?? name, span);
  }
}
