import { inputError, type SourceText, sourceText } from "@arbalest/diagnostics";
import { loadSpecialFunctions } from "@arbalest/expression";
import type { FileOptions, VariableCentring, VariableDefinition } from "@arbalest/input";
import type { Evaluation, LoweredModel, LoweredVariable, LoweringOptions } from "./api.js";
import { Environment } from "./environment.js";
import { SharedWork } from "./expansions.js";
import type { MeshTensor, Site } from "./extension.js";
import { Faults } from "./faults.js";
import { FormulaBuilder } from "./formula-builder.js";
import { missingContext } from "./missing-context.js";
import { checkUnits } from "./units/check-units.js";

/** Makes a field and formulas for each variable of a model. Throws one `ArbalestError` that holds all their faults. */
export async function lowerModel(options: LoweringOptions): Promise<LoweredModel> {
  const environment = new Environment(options);
  const variables = lowerVariables(environment);
  const mismatches = options.model.general.checkUnits ? checkUnits(environment) : [];
  if (mismatches.length > 0) throw inputError(...mismatches);
  if (environment.usesSpecialFunctions) await loadSpecialFunctions();
  const byName = new Map(variables.map((variable) => [variable.definition.name, variable]));
  const { terms, runFields, newtonUpdates, magnitudes } = environment;
  return {
    variables,
    terms,
    runFields,
    newtonUpdates,
    magnitudes,
    find: (name) => byName.get(name),
    async expression(source, centring) {
      const value = freeValue(environment, typeof source === "string" ? sourceText(source) : source, centring);
      if (environment.usesSpecialFunctions) await loadSpecialFunctions();
      return value;
    },
    checkUnits: () => checkUnits(environment),
  };
}

function lowerVariables(environment: Environment): LoweredVariable[] {
  const { model, variables } = environment;
  const faults = new Faults();
  const shared = new SharedWork();
  const lowered: LoweredVariable[] = [];
  for (const definition of variables.definitions) {
    const lowerPhase = (phase: Site["phase"]): Evaluation | undefined =>
      faults.attempt(definition, () => evaluationOf(environment, definition, phase, shared));
    const initial = definition.initial && lowerPhase("initial");
    const update = lowerPhase("update");
    if (update) lowered.push({ definition, field: update.target, update, initial });
  }
  // The caller makes the formulas of probes, but their faults belong with the rest.
  for (const probe of model.probes) faults.attempt(probe, () => freeValue(environment, probe.expression, "cell"));
  faults.throwIfAny();
  return lowered;
}

function evaluationOf(
  environment: Environment,
  definition: VariableDefinition,
  phase: Site["phase"],
  shared?: SharedWork,
): Evaluation {
  const { span, centring } = definition;
  const builder = new FormulaBuilder(environment, definition, phase, shared);
  const term = builder.build(definition);
  const problem = missingContext(term, centring, builder.lowerer, span);
  if (problem && !isOnlyExpanded(environment, definition)) {
    // The cause may lie in an expansion that another formula made. It can be named only by making that again.
    if (shared) return evaluationOf(environment, definition, phase);
    throw inputError(problem);
  }
  const target = environment.variables.field(definition);
  return { target, term: problem ? environment.algebra.fail(problem) : term, span, helpers: builder.helpers };
}

/** A local may read the slots of its callers, provided that nothing evaluates it on its own. */
function isOnlyExpanded({ variables }: Environment, { type, options, compoundName }: VariableDefinition): boolean {
  const isWritten = (files?: FileOptions): boolean =>
    files !== undefined && (files.output || files.stepOutput !== "off");
  const written = isWritten(options.component) || isWritten(variables.compound(compoundName)?.options);
  return type === "local" && options.check === "none" && !written;
}

function freeValue(environment: Environment, source: SourceText, centring: VariableCentring): MeshTensor {
  const builder = new FormulaBuilder(environment);
  const value = builder.lowerSource(source, centring);
  for (const term of value.components) {
    const problem = missingContext(term, centring, builder.lowerer, source.span);
    if (problem) throw inputError(problem);
  }
  return value;
}
