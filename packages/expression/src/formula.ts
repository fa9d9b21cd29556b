import { closestName, inputError } from "@arbalest/diagnostics";
import { Algebra } from "./algebra.js";
import { checkingRanks, expandArithmetic, functionArguments, symbolValues } from "./expand.js";
import { printTerm } from "./print.js";
import { colonCount, fillColons, indexedName, parseName } from "./syntax/names.js";
import { parseExpression } from "./syntax/parse.js";
import { type CallExpression, type Expression, type NameExpression, spanOf } from "./syntax/tree.js";
import { scalar, type Tensor, tensorOf, zipTensors } from "./tensor/tensor.js";
import { expectRank, TensorAlgebra } from "./tensor/tensor-algebra.js";
import { type TensorFunction, tensorFunctions } from "./tensor/tensor-functions.js";
import type { Atom, Term } from "./term.js";
import { derivative, evaluateTerm, subterms } from "./term-passes.js";

/** A scalar formula that needs no mesh. Its variables are bare words, such as `x`, or names, such as `<u[l=1]>`. */
export interface ScalarFormula {
  readonly variables: readonly string[];
  derivative(variable: string): ScalarFormula;
  evaluate(values?: Readonly<Record<string, number>>): number;
  toString(): string;
}

const noneif: TensorFunction = {
  minArguments: 3,
  maxArguments: 3,
  apply: ({ algebra }, args) => zipTensors(args, ([condition, a, b]) => algebra.choice(condition, a, b)),
};

/** Parses and simplifies a formula. It may use tensors inside, but must come to a scalar. */
export function parseFormula(text: string): ScalarFormula {
  const tensors = new TensorAlgebra(new Algebra<Atom>());
  const expression = parseExpression(text);
  const value = checkingRanks(expression, () => expectRank(expand(tensors, expression), 0));
  return formulaOf(tensors.algebra, value.components[0]);
}

function formulaOf(algebra: Algebra<Atom>, term: Term<Atom>): ScalarFormula {
  return {
    variables: subterms(term).flatMap((each) => (each.kind === "atom" ? [each.atom.key] : [])),
    derivative: (variable) =>
      formulaOf(algebra, derivative(algebra, term, algebra.atom({ key: parseName(variable).name }))),
    evaluate: (values = {}) =>
      evaluateTerm(term, ({ key }) => {
        if (Object.hasOwn(values, key)) return values[key];
        throw inputError({ code: "expression/no-value", message: `no value was given for ${key}` });
      }),
    toString: () => printTerm(term),
  };
}

function expand(tensors: TensorAlgebra<Atom>, expression: Expression): Tensor<Atom> {
  const { algebra } = tensors;
  switch (expression.kind) {
    case "symbol": {
      const value = symbolValues.get(expression.name);
      return scalar(value === undefined ? algebra.atom({ key: expression.name }) : algebra.number(value));
    }
    case "name":
      return checkingRanks(expression, () => expandName(algebra, expression));
    case "call":
      return checkingRanks(expression, () => expandCall(tensors, expression));
    default:
      return expandArithmetic(tensors, expression, (operand) => expand(tensors, operand));
  }
}

function expandName(algebra: Algebra<Atom>, { name, baseName, l, r }: NameExpression): Tensor<Atom> {
  if (name === "<pi>") return scalar(algebra.number(Math.PI));
  return tensorOf(colonCount(l), (indices) =>
    algebra.atom({ key: indexedName(baseName, fillColons(l, indices), r).name }),
  );
}

function expandCall(tensors: TensorAlgebra<Atom>, call: CallExpression): Tensor<Atom> {
  const rule = call.name === "noneif" ? noneif : tensorFunctions.get(call.name);
  if (!rule || call.options.length > 0) {
    const guess = closestName(call.name, tensorFunctions.keys());
    throw inputError({
      code: "expression/unknown-function",
      span: spanOf(call),
      message: rule ? `${call.name} takes no options in a formula` : `no function is named ${call.name}`,
      help: guess && !rule ? `did you mean ${guess}?` : undefined,
    });
  }
  const args = functionArguments(call, rule).map((arg) => expand(tensors, arg));
  return rule.apply(tensors, args);
}
