export { Algebra } from "./algebra.js";
export { checkingRanks, expandArithmetic, functionArguments, symbolValues } from "./expand.js";
export { parseFormula, type ScalarFormula } from "./formula.js";
export { printTerm } from "./print.js";
export { type ScalarFunction, scalarFunction, scalarFunctionNames } from "./scalar-functions.js";
export { loadSpecialFunctions } from "./special-functions.js";
export { colonCount, fillColons, indexedName, type ParsedName, parseName } from "./syntax/names.js";
export { parseExpression } from "./syntax/parse.js";
export type {
  CallArgument,
  CallExpression,
  CallOption,
  ChainLink,
  Expression,
  NameExpression,
  Written,
} from "./syntax/tree.js";
export { childrenOf, spanOf, textOf } from "./syntax/tree.js";
export type { Tensor } from "./tensor/tensor.js";
export { componentOf, describeRank, mapTensor, RankError, scalar, tensorOf, zipTensors } from "./tensor/tensor.js";
export { expectRank, TensorAlgebra } from "./tensor/tensor-algebra.js";
export { type TensorFunction, TINYISH, tensorFunctions } from "./tensor/tensor-functions.js";
export type { Atom, Term } from "./term.js";
export { derivative, evaluateTerm, substitute, subterms } from "./term-passes.js";
export { Dimension } from "./units/dimension.js";
export { parseUnits } from "./units/parse-units.js";
