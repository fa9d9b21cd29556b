import { inputError, type Problem, type Span } from "@arbalest/diagnostics";
import type { Model } from "@arbalest/input";
import type { Feature, FeatureModule, OptionalStatement } from "../extension.js";

/** Loads the features that the model needs, and refuses any statement that none of them provides. */
export async function loadFeatures(model: Model, features: readonly Feature[]): Promise<FeatureModule[]> {
  const used = optionalStatements(model);
  const unprovided = [...used].filter(([statement]) => !features.some(({ provides }) => provides?.includes(statement)));
  if (unprovided.length > 0) throw inputError(...unprovided.map(([statement, span]) => unsupported(statement, span)));
  const needed = features.filter(({ provides }) => provides?.some((statement) => used.has(statement)) ?? true);
  return Promise.all(needed.map((feature) => feature.load()));
}

function optionalStatements(model: Model): Map<OptionalStatement, Span | undefined> {
  const used = new Map<OptionalStatement, Span | undefined>();
  if (model.motions.length > 0) used.set("MESH_MOTION", model.motions[0].span);
  if (model.overlaps.length > 0) used.set("OVERLAP", model.overlaps[0].span);
  if (model.interfaces.length > 0) used.set("INTERFACE", model.interfaces[0].span);
  if (model.exact.length > 0) used.set("EXACT", model.exact[0].unknown.span);
  if (model.solver.linearSolver === "petsc") used.set("linearsolver=petsc", model.optionSpans.get("linearsolver"));
  return used;
}

function unsupported(statement: OptionalStatement, span: Span | undefined): Problem {
  return {
    code: "run/unsupported-statement",
    span,
    message: `${statement} is not available in this installation`,
    help: "remove it, or pass the feature that provides it in the option `features`",
  };
}
