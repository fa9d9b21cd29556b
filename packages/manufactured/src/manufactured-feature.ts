import { Field, type Formula, type MeshTerm } from "@arbalest/compiler";
import { inputError } from "@arbalest/diagnostics";
import { substitute } from "@arbalest/expression";
import type { VariableDefinition } from "@arbalest/input";
import { type Extension, type LoweredModel, lowerModel } from "@arbalest/lowering";
import type { ExtensionContext, FeatureModule } from "@arbalest/simulation";
import { axes, Continuum } from "./continuum.js";
import { exactLanguage } from "./exact-language.js";
import { exactModel } from "./exact-model.js";

/** Provides the EXACT statement: each equation F(u) = 0 becomes F(u) = F(exact), the latter by exact calculus. */
export const manufacturedFeature: FeatureModule = {
  extend(context) {
    const forcings = new Map<VariableDefinition, Field>();
    return {
      lowering: {
        finish(term, { variable, region }) {
          if (variable?.type !== "equation") return term;
          const forcing = forcings.get(variable) ?? new Field(`the forcing of ${variable.name}`, context.mesh, region);
          forcings.set(variable, forcing);
          return context.algebra.subtract(term, context.algebra.read(forcing));
        },
      },
      async addToSystem(lowered) {
        const residuals = await exactResiduals(context, lowered);
        const formulaFor = ([equation, target]: [VariableDefinition, Field]): Formula => {
          const term = onOwnElements(residuals.get(equation.name) as MeshTerm, equation, lowered);
          return { target, term, span: equation.span };
        };
        return { deriveds: [...forcings].map(formulaFor) };
      },
    };
  },
};

/** The terms of the exact model's variables, by name, reading the constants of the real run. */
async function exactResiduals(context: ExtensionContext, lowered: LoweredModel): Promise<Map<string, MeshTerm>> {
  const { model, mesh, regions, algebra, time } = context;
  const { axisymmetric } = model.general;
  const { integral, mean } = context.calculus().extension.operators ?? {};
  const terms = new Map<string, MeshTerm>();
  const collector: Extension = {
    operators: { integral, mean },
    finish(term, { variable }) {
      if (variable) terms.set(variable.name, term);
      return term;
    },
  };
  const language = exactLanguage(time?.time, axisymmetric && (axisymmetric === "x" ? 2 : 1));
  const extensions = [language, collector];
  const exact = await lowerModel({ model: exactModel(model, lowered), mesh, regions, algebra, extensions });
  const realReads = new Map(
    exact.variables.map(({ definition, field }) => [
      algebra.read(field),
      algebra.read(lowered.find(definition.name)?.field ?? field),
    ]),
  );
  for (const [name, term] of terms)
    terms.set(
      name,
      algebra.rewrite(term, (part) => realReads.get(part) ?? part),
    );
  return terms;
}

/** Takes a formula of the cell's position to the equation's own faces or nodes. */
function onOwnElements(
  residual: MeshTerm,
  { name, centring, span }: VariableDefinition,
  { terms }: LoweredModel,
): MeshTerm {
  const { algebra, geometry } = terms;
  let term = residual;
  if (centring === "face" || centring === "node") {
    const moved = new Map(axes.map((axis) => [geometry.position("cell", axis), geometry.position(centring, axis)]));
    // A sum over a region has cells of its own, so only the arithmetic outside loops is moved.
    for (const [from, to] of moved) term = substitute(algebra, term, from, to);
    if (centring === "face") term = terms.down(term);
  }
  const { slots } = algebra.needs(term);
  if (new Continuum(terms).isSmooth(residual) && [...slots].every((slot) => slot === centring)) return term;
  throw inputError({
    code: "exact/not-smooth",
    span,
    message: `EXACT cannot tell which differential equation ${name} approximates`,
    help: "write it with positions and the calculus operators, without limiters, links or loops over neighbours",
  });
}
