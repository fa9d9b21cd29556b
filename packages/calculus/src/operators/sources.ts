import { mapTensor, spanOf } from "@arbalest/expression";
import { type MeshTensor, type Operator, type OperatorCall, unitProduct } from "@arbalest/lowering";
import type { Context } from "./context.js";

/** Sources that are proportional to a field. */
export function sourceOperators({ settings }: Context): Record<string, Operator> {
  const source = (old?: Context["settings"]["old"]): Operator => ({
    parameters: ["coefficient", "expression"],
    centring: "cell",
    units: (call) => unitProduct(call.of("coefficient"), call.of("expression")),
    lower(call: OperatorCall): MeshTensor {
      const { algebra } = call;
      const coefficient = call.scalar("coefficient", "cell");
      return mapTensor(call.tensor("expression", "cell"), (term) => {
        const level = old ? algebra.choice(algebra.negate(coefficient), old(term, spanOf(call.written)), term) : term;
        return algebra.multiply(coefficient, level);
      });
    },
  });
  return { sp: source(), susp: source(settings.old) };
}
