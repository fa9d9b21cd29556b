import { type CallExpression, childrenOf, Dimension, type Expression } from "@arbalest/expression";
import type { Units } from "../extension.js";
import { unitPower, unitProduct } from "./unit-algebra.js";
import type { UnitInference } from "./unit-inference.js";

type Rule = (inference: UnitInference, args: Expression[], call: CallExpression) => Units;

const first: Rule = (inference, [a]) => inference.of(a);
const common: Rule = (inference, args, call) => inference.common(args, `the arguments of ${call.name}`);
const product: Rule = (inference, args) => unitProduct(...args.map((arg) => inference.of(arg)));

function power(exponent: number): Rule {
  return (inference, [a]) => unitPower(inference.of(a), exponent);
}

const ofPureNumbers: Rule = (inference, args, call) => {
  for (const arg of args) inference.expect(arg, Dimension.one, call.name);
  return args.every((arg) => inference.of(arg) === "number") ? "number" : Dimension.one;
};

const derivative: Rule = (inference, [expression, variable, order]) => {
  const times = order?.kind === "number" ? order.value : 1;
  return unitProduct(inference.of(expression), unitPower(inference.of(variable), -times));
};

const angle: Rule = (inference, args, call) => {
  common(inference, args, call);
  return Dimension.one;
};

const transformed: Rule = (inference, [rotation, a], call) => {
  inference.expect(rotation, Dimension.one, call.name);
  return inference.of(a);
};

const RULES: readonly (readonly [string, Rule])[] = [
  ["abs float floor ceiling round component mag norm cmptav cmptmax cmptmin", first],
  ["transpose tr diag symm skew dev hyd hodge", first],
  ["max min mod limit vector tensor", common],
  ["dot ddot inner outer cross cmptmultiply", product],
  ["signum sign pos neg heaviside identity", () => "number"],
  ["sqrt", power(0.5)],
  ["sqr magsqr cof", power(2)],
  ["det", power(3)],
  ["inv", power(-1)],
  ["pow", (inference, [base, exponent]) => inference.power(base, exponent)],
  ["transform", transformed],
  ["atan2", angle],
  ["diff", derivative],
];

/** A function with no rule of its own, such as exp, takes and gives pure numbers. */
export function functionUnits(call: CallExpression, inference: UnitInference): Units {
  const rule = RULES.find(([names]) => names.split(" ").includes(call.name))?.[1] ?? ofPureNumbers;
  return rule(inference, childrenOf(call), call);
}
