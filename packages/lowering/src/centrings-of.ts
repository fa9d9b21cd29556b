import { childrenOf, type Expression } from "@arbalest/expression";
import type { VariableCentring } from "@arbalest/input";
import { BoundCall } from "./calls/bound-call.js";
import type { Environment } from "./environment.js";
import type { NaturalCentring } from "./extension.js";

/** Where the values that an expression combines live, before any is interpolated. It is found from the text alone. */
export function centringsOf(
  root: Expression,
  context: VariableCentring,
  environment: Environment,
): Set<NaturalCentring> {
  const { variables, vocabulary } = environment;
  const found = new Set<NaturalCentring>();
  const add = (centring: NaturalCentring | "none" = "none"): void => {
    if (centring !== "none") found.add(centring);
  };
  const visit = (expression: Expression): void => {
    const operator = expression.kind === "call" ? vocabulary.operator(expression.name, context) : undefined;
    if (expression.kind === "name") {
      add((variables.compound(expression.compoundName) ?? vocabulary.builtInName(expression))?.centring);
    } else if (expression.kind === "call" && operator) {
      const call = new BoundCall(expression, operator);
      if (operator.centring === "argument") call.values().forEach(visit);
      else add(operator.livesAt?.(call) ?? operator.centring);
    } else {
      childrenOf(expression).forEach(visit);
    }
  };
  visit(root);
  return found;
}
