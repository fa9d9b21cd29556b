import { ArbalestError, type SourceText } from "@arbalest/diagnostics";
import { childrenOf, type Expression, spanOf } from "@arbalest/expression";
import type { Model, VariableCentring } from "@arbalest/input";
import type { RegionUse } from "@arbalest/regions";
import { BoundCall } from "./calls/bound-call.js";
import { parseOnce } from "./environment.js";
import type { Extension } from "./extension.js";
import { isRelativeRegion } from "./operators/relative-regions.js";
import { Vocabulary } from "./vocabulary.js";

/**
 * The centring that each `ON` and each operator needs its region to have, which settles how mesh groups are read.
 * Faulty expressions are passed over: `lowerModel` reports them all together.
 */
export function regionUses(model: Model, extensions: readonly Extension[] = []): RegionUse[] {
  const vocabulary = new Vocabulary(extensions);
  const uses: RegionUse[] = [];

  const visit = (expression: Expression, context: VariableCentring): void => {
    const operator = expression.kind === "call" ? vocabulary.operator(expression.name, context) : undefined;
    if (expression.kind === "call" && operator?.regions) {
      const call = new BoundCall(expression, operator);
      for (const [parameter, centring] of Object.entries(operator.regions)) {
        const region = call.argument(parameter);
        if (region?.kind !== "name" || isRelativeRegion(region) || centring === "any" || centring === "none") continue;
        uses.push({ name: region.name, centring, span: spanOf(region) });
      }
    }
    // The context inside an operator is not known yet. A none context makes `contextsum` there imply nothing.
    for (const child of childrenOf(expression)) visit(child, operator ? "none" : context);
  };

  const sources = new Map<SourceText, VariableCentring>(model.probes.map(({ expression }) => [expression, "cell"]));
  for (const { centring, region, value, initial } of model.variables) {
    if (region && centring !== "none") uses.push({ ...region, centring });
    for (const each of [initial, value]) if (each?.kind === "expression") sources.set(each.source, centring);
  }
  for (const [source, centring] of sources) {
    try {
      visit(parseOnce(source), centring);
    } catch (error) {
      if (!(error instanceof ArbalestError)) throw error;
    }
  }
  return uses;
}
