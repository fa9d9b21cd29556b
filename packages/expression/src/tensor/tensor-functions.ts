import { scalarFunction, scalarFunctionNames } from "../scalar-functions.js";
import type { Atom, Term } from "../term.js";
import { componentOf, describeRank, RankError, scalar, type Tensor, zipTensors } from "./tensor.js";
import { expectRank, type TensorAlgebra } from "./tensor-algebra.js";

/** A function that an expression may call, on arguments of any rank that suits it. */
export interface TensorFunction {
  readonly minArguments: number;
  readonly maxArguments: number;
  /** Throws a `RankError` if the arguments do not suit. */
  apply<A extends Atom>(tensors: TensorAlgebra<A>, args: readonly Tensor<A>[]): Tensor<A>;
}

/** The floor under the root in `mag`, which keeps its derivative finite: 100 √(the least normal double). */
export const TINYISH = 100 * Math.sqrt(2 ** -1022);

function taking(minArguments: number, apply: TensorFunction["apply"], maxArguments = minArguments): TensorFunction {
  return { minArguments, maxArguments, apply };
}

function wholeNumber(tensor: Tensor<Atom>, least: number, most: number, role: string): number {
  const [term] = tensor.components;
  const value = tensor.rank === 0 && term.kind === "number" ? term.value : Number.NaN;
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  throw new RankError(`${role} must be a whole number from ${least} to ${most}, written out`);
}

function fromScalars(rank: number): TensorFunction {
  return taking(3 ** rank, (_, args) => ({ rank, components: args.map((arg) => expectRank(arg, 0).components[0]) }));
}

function extreme<A extends Atom>(tensors: TensorAlgebra<A>, name: string, terms: readonly Term<A>[]): Term<A> {
  return terms.reduce((best, term) => tensors.algebra.call(name, [best, term]));
}

function componentwise(name: string): TensorFunction {
  if (name === "max" || name === "min") {
    return taking(1, (t, args) => zipTensors(args, (terms) => extreme(t, name, terms)), Number.POSITIVE_INFINITY);
  }
  return taking(scalarFunction(name).arity, (t, args) => zipTensors(args, (terms) => t.algebra.call(name, terms)));
}

const component: TensorFunction["apply"] = (_, [a, ...indices]) => {
  if (indices.length !== a.rank) throw new RankError(`${describeRank(a.rank)} takes ${a.rank} indices`);
  const picked = indices.map((index) => wholeNumber(index, 1, 3, "an index"));
  return scalar(componentOf(a, picked));
};

const pow: TensorFunction["apply"] = (t, [a, n]) => {
  if (a.rank === 0) return scalar(t.algebra.power(a.components[0], expectRank(n, 0).components[0]));
  const factors = Array.from({ length: wholeNumber(n, 0, 3, "the number of factors") }, () => a);
  return factors.reduce((product, factor) => t.outer(product, factor), scalar(t.algebra.one));
};

/** √(a·a) for a vector, and √(½ A:A) for rank 2. */
const mag: TensorFunction["apply"] = (t, [a]) => {
  const { algebra } = t;
  const square = algebra.multiply(algebra.number(1 / expectRank(a, 1, 2).rank), t.magsqr(a));
  return scalar(algebra.call("sqrt", [algebra.call("max", [square, algebra.number(TINYISH)])]));
};

const ofTensors: Record<string, TensorFunction> = {
  vector: fromScalars(1),
  tensor: fromScalars(2),
  identity: taking(0, (t) => t.identity()),
  component: taking(2, component, 4),

  dot: taking(2, (t, [a, b]) => t.dot(a, b)),
  ddot: taking(2, (t, [a, b]) => t.inner(expectRank(a, 2), t.transpose(b))),
  inner: taking(2, (t, [a, b]) => t.inner(a, b)),
  outer: taking(2, (t, [a, b]) => t.outer(a, b)),
  cross: taking(2, (t, [a, b]) => t.cross(a, b)),
  sqr: taking(1, (t, [a]) => t.outer(a, a)),
  pow: taking(2, pow),
  transform: taking(2, (t, [rotation, a]) => t.transform(rotation, a)),

  mag: taking(1, mag),
  magsqr: taking(1, (t, [a]) => scalar(t.magsqr(a))),
  norm: taking(1, (t, [a]) => {
    // The root has no derivative at 0. The choice makes it 0 there, and lets a NaN through.
    const square = t.magsqr(a);
    return scalar(t.algebra.choice(square, t.algebra.call("sqrt", [square]), square));
  }),
  cmptav: taking(1, ({ algebra }, [a]) =>
    scalar(algebra.divide(algebra.sum(a.components), algebra.number(3 ** a.rank))),
  ),
  cmptmax: taking(1, (t, [a]) => scalar(extreme(t, "max", a.components))),
  cmptmin: taking(1, (t, [a]) => scalar(extreme(t, "min", a.components))),
  cmptmultiply: taking(2, (t, [a, b]) => zipTensors([a, expectRank(b, a.rank)], ([x, y]) => t.algebra.multiply(x, y))),

  transpose: taking(1, (t, [a]) => t.transpose(a)),
  tr: taking(1, (t, [a]) => scalar(t.trace(a))),
  diag: taking(1, (t, [a]) => t.diagonal(a)),
  det: taking(1, (t, [a]) => scalar(t.determinant(a))),
  cof: taking(1, (t, [a]) => t.cofactors(a)),
  inv: taking(1, (t, [a]) => t.divide(t.transpose(t.cofactors(a)), scalar(t.determinant(a)))),
  symm: taking(1, (t, [a]) => t.symmetricPart(a)),
  skew: taking(1, (t, [a]) => t.skewPart(a)),
  dev: taking(1, (t, [a]) => t.subtract(a, t.hydrostaticPart(a))),
  hyd: taking(1, (t, [a]) => t.hydrostaticPart(a)),
  hodge: taking(1, (t, [a]) => t.hodge(a)),
};

/** Every function by name: the scalar ones, which act on each component, and those of whole tensors. */
export const tensorFunctions: ReadonlyMap<string, TensorFunction> = new Map([
  ...scalarFunctionNames.map((name) => [name, componentwise(name)] as const),
  ...Object.entries(ofTensors),
]);
