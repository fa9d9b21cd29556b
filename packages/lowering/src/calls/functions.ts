import { inputError } from "@arbalest/diagnostics";
import type { CallExpression, Expression, NameExpression } from "@arbalest/expression";
import {
  childrenOf,
  colonCount,
  componentOf,
  derivative,
  functionArguments,
  mapTensor,
  scalar,
  scalarFunction,
  scalarFunctionNames,
  spanOf,
  tensorFunctions,
  tensorOf,
} from "@arbalest/expression";
import type { ExpressionLowerer, Scope } from "../expression-lowerer.js";
import type { MeshTensor } from "../extension.js";
import { CallOptions } from "./call-options.js";

const COLON_PRODUCTS = ["dot", "ddot", "cross", "mag"];
const HIGHEST_DERIVATIVE = 16;

/** Lowers a call that needs no mesh: a function of scalars or tensors, or `diff`. */
export function lowerFunction(call: CallExpression, scope: Scope, lowerer: ExpressionLowerer): MeshTensor {
  const { environment } = lowerer;
  const rule = tensorFunctions.get(call.name);
  if (!rule && call.name !== "diff") throw environment.vocabulary.unknownCall(call, scope.centring);
  for (const option of call.options) {
    if (option.name === "noderivative" || (option.name === "l" && call.name === "cross")) continue;
    const message = `${call.name} has no option ${option.name}, so it is ignored`;
    environment.warn({ code: "expression/unknown-option", span: spanOf(option), message, help: "remove it" });
  }
  if (!rule) return lowerDiff(call, scope, lowerer);

  if (scalarFunctionNames.includes(call.name) && scalarFunction(call.name).special) {
    environment.usesSpecialFunctions = true;
  }
  const inner = COLON_PRODUCTS.includes(call.name) ? { ...scope, colonProduct: new Map(scope.colonProduct) } : scope;
  const args = functionArguments(call, rule).map((arg) =>
    call.name === "ddot" || call.name === "mag" ? lowerDyad(call.name, arg, inner, lowerer) : lowerer.lower(arg, inner),
  );
  const value = rule.apply(environment.tensors, args);
  const options = new CallOptions(call);
  return call.name === "cross" && options.has("l") ? scalar(componentOf(value, [options.direction(3)])) : value;
}

function namesWithColons(expression: Expression): NameExpression[] {
  if (expression.kind === "name") return colonCount(expression.l) > 0 ? [expression] : [];
  return childrenOf(expression).flatMap(namesWithColons);
}

/** Any two colons in an argument of ddot or mag are its two indices, so `<p[l=:]>+<q[l=:]>` is p_i + q_j there. */
function lowerDyad(product: string, argument: Expression, scope: Scope, lowerer: ExpressionLowerer): MeshTensor {
  const value = lowerer.lower(argument, scope);
  const names = namesWithColons(argument);
  if (value.rank !== 1 || names.length !== 2 || names.some((name) => colonCount(name.l) > 1)) return value;
  const entries = (indices: number[]): MeshTensor =>
    lowerer.lower(argument, { ...scope, colonProduct: new Map(names.map((name, k) => [name, indices[k]])) });
  if (entries([1, 1]).rank > 0) return value;
  if (product === "mag") {
    lowerer.environment.warn({
      code: "expression/mag-two-colons",
      span: spanOf(argument),
      message: "mag takes these two colons for the two indices of a tensor, as arb does",
      help: "for the length of the vector, write norm in place of mag",
    });
  }
  return tensorOf(2, (indices) => entries(indices).components[0]);
}

/** The variable is replaced by a new atom wherever it is written outside an operator, so that all else stays fixed. */
function lowerDiff(call: CallExpression, scope: Scope, lowerer: ExpressionLowerer): MeshTensor {
  const { algebra } = lowerer.environment;
  const [expression, variable, orderArgument] = functionArguments(call, { minArguments: 2, maxArguments: 3 });
  const order = orderArgument ? (orderArgument.kind === "number" ? orderArgument.value : -1) : 1;
  const validOrder = Number.isInteger(order) && order >= 0 && order <= HIGHEST_DERIVATIVE;
  if (variable.kind !== "name" || colonCount(variable.l) > 0 || !validOrder) {
    throw inputError({
      code: "expression/diff",
      span: spanOf(validOrder ? variable : orderArgument),
      message: `diff needs the name of a scalar or of one component, and an order from 0 to ${HIGHEST_DERIVATIVE}`,
      help: "write it as diff(<T>^3,<T>) or diff(<T>^3,<T>,2)",
    });
  }
  const [actual] = lowerer.lower(variable, scope).components;
  const standIn = algebra.entry(`diff ${scope.standIns?.size ?? 0} ${actual.id} ${variable.name}`, "weight");
  const standIns = new Map(scope.standIns).set(variable.name, standIn);
  return mapTensor(lowerer.lower(expression, { ...scope, standIns }), (term) => {
    let result = term;
    for (let taken = 0; taken < order; taken++) result = derivative(algebra, result, standIn);
    return algebra.rewrite(result, (part) => (part === standIn ? actual : part));
  });
}
