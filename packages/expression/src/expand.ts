import { inputError } from "@arbalest/diagnostics";
import { type CallExpression, type Expression, spanOf, textOf } from "./syntax/tree.js";
import { RankError, scalar, type Tensor, zipTensors } from "./tensor/tensor.js";
import type { TensorAlgebra } from "./tensor/tensor-algebra.js";
import type { TensorFunction } from "./tensor/tensor-functions.js";
import type { Atom } from "./term.js";

export type Arithmetic = Exclude<Expression, { kind: "name" | "symbol" | "call" }>;

/** The values of the bare words that are constants. */
export const symbolValues: ReadonlyMap<string, number> = new Map([
  ["pi", Math.PI],
  ["%pi", Math.PI],
  ["%e", Math.E],
]);

/** Runs `operation`, and reports a `RankError` as the fault of this expression. */
export function checkingRanks<T>(expression: Expression, operation: () => T): T {
  try {
    return operation();
  } catch (error) {
    if (!(error instanceof RankError)) throw error;
    const text = textOf(expression);
    const subject = expression.kind === "call" ? expression.name : text.length > 60 ? `this ${expression.kind}` : text;
    throw inputError({
      code: "expression/rank",
      span: spanOf(expression),
      message: `the ranks do not fit in ${subject}: ${error.message}`,
      help: "count the colons: <u[l=:]> is a whole vector, <T[l=:,:]> a whole tensor, and <u[l=1]> one component",
    });
  }
}

/**
 * The tensor that a number, sum, product or power comes to, given a way to expand its operands.
 * With `spreadScalars`, a scalar added to a tensor is added to each component, as it is inside a colon product.
 */
export function expandArithmetic<A extends Atom>(
  tensors: TensorAlgebra<A>,
  expression: Arithmetic,
  expand: (operand: Expression) => Tensor<A>,
  spreadScalars = false,
): Tensor<A> {
  const { algebra } = tensors;
  return checkingRanks(expression, () => {
    switch (expression.kind) {
      case "number":
        return scalar(algebra.number(expression.value));
      case "negate":
        return tensors.negate(expand(expression.operand));
      case "power":
        return zipTensors([expand(expression.base), expand(expression.exponent)], ([a, b]) => algebra.power(a, b));
      case "sum": {
        const terms = expression.links.map(({ inverse, operand }) =>
          inverse ? tensors.negate(expand(operand)) : expand(operand),
        );
        return spreadScalars ? zipTensors(terms, (components) => algebra.sum(components)) : tensors.sum(terms);
      }
      case "product": {
        let product = scalar(algebra.one);
        for (const { inverse, operand } of expression.links) {
          product = inverse ? tensors.divide(product, expand(operand)) : tensors.outer(product, expand(operand));
        }
        return product;
      }
    }
  });
}

/** The arguments of a function, which must be unnamed, not empty, and as many as it takes. */
export function functionArguments(
  call: CallExpression,
  { minArguments, maxArguments }: Omit<TensorFunction, "apply">,
): Expression[] {
  const args = call.args.flatMap(({ label, value }) => (value && !label ? [value] : []));
  if (args.length === call.args.length && args.length >= minArguments && args.length <= maxArguments) return args;
  const range = Number.isFinite(maxArguments) ? `${minArguments} to ${maxArguments}` : `${minArguments} or more`;
  const wanted =
    maxArguments === 1 ? "1 argument" : `${minArguments === maxArguments ? minArguments : range} arguments`;
  const fault = args.length === call.args.length ? `but has ${args.length}` : "with none empty or named";
  const decimalComma = args.length > maxArguments && /\d,\d/.test(textOf(call));
  throw inputError({
    code: "expression/argument-count",
    span: spanOf(call),
    message: `${call.name} takes ${wanted}, ${fault}`,
    help: decimalComma ? "if that is a decimal comma, write a point instead" : "check its commas and brackets",
  });
}
