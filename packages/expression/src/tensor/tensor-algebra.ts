import type { Algebra } from "../algebra.js";
import type { Atom, Term } from "../term.js";
import {
  componentOf,
  describeRank,
  mapTensor,
  RankError,
  scalar,
  type Tensor,
  tensorOf,
  zipTensors,
} from "./tensor.js";

const following = (index: number, steps: number): number => ((index + steps - 1) % 3) + 1;

/** Products and other operations of tensors whose components are terms. Wrong ranks throw a `RankError`. */
export class TensorAlgebra<A extends Atom> {
  constructor(readonly algebra: Algebra<A>) {}

  identity(): Tensor<A> {
    return tensorOf(2, ([i, j]) => this.algebra.number(i === j ? 1 : 0));
  }

  /** Ranks must be equal, but a scalar zero fits any. */
  add(...tensors: Tensor<A>[]): Tensor<A> {
    return this.sum(tensors);
  }

  sum(tensors: readonly Tensor<A>[]): Tensor<A> {
    const ranked = tensors.filter((tensor) => tensor.rank > 0 || tensor.components[0] !== this.algebra.zero);
    const odd = ranked.find((tensor) => tensor.rank !== ranked[0].rank);
    if (odd) throw new RankError(`${describeRank(ranked[0].rank)} and ${describeRank(odd.rank)} cannot be added`);
    return zipTensors(ranked, (terms) => this.algebra.sum(terms));
  }

  subtract(a: Tensor<A>, b: Tensor<A>): Tensor<A> {
    return this.add(a, this.negate(b));
  }

  negate(a: Tensor<A>): Tensor<A> {
    return mapTensor(a, (term) => this.algebra.negate(term));
  }

  scale(factor: Term<A>, a: Tensor<A>): Tensor<A> {
    return this.outer(scalar(factor), a);
  }

  divide(a: Tensor<A>, b: Tensor<A>): Tensor<A> {
    return zipTensors([a, b], ([x, y]) => this.algebra.divide(x, y));
  }

  outer(a: Tensor<A>, b: Tensor<A>): Tensor<A> {
    return this.#contract(a, b, 0);
  }

  /** Contracts the last index of a with the first of b. */
  dot(a: Tensor<A>, b: Tensor<A>): Tensor<A> {
    return this.#contract(expectRank(a, 1, 2, 3), expectRank(b, 1, 2, 3), 1);
  }

  /** Contracts all the indices of the lower rank: a_ij b_ij, T_jk P_jki, P_ijk T_jk. */
  inner(a: Tensor<A>, b: Tensor<A>): Tensor<A> {
    if ((a.rank === 0) !== (b.rank === 0)) throw new RankError("a scalar has no index to contract");
    return this.#contract(a, b, Math.min(a.rank, b.rank));
  }

  cross(a: Tensor<A>, b: Tensor<A>): Tensor<A> {
    const [u, v] = [a, b].map((vector) => expectRank(vector, 1));
    const product = (j: number, k: number): Term<A> => this.algebra.multiply(componentOf(u, [j]), componentOf(v, [k]));
    return tensorOf(1, ([i]) => {
      const [j, k] = [following(i, 1), following(i, 2)];
      return this.algebra.subtract(product(j, k), product(k, j));
    });
  }

  /** The sum of the squares of all components. */
  magsqr(a: Tensor<A>): Term<A> {
    return this.inner(a, a).components[0];
  }

  transpose(t: Tensor<A>): Tensor<A> {
    return mapTensor(expectRank(t, 2), (_, [i, j]) => componentOf(t, [j, i]));
  }

  diagonal(t: Tensor<A>): Tensor<A> {
    return tensorOf(1, ([i]) => componentOf(expectRank(t, 2), [i, i]));
  }

  trace(t: Tensor<A>): Term<A> {
    return this.algebra.sum(this.diagonal(t).components);
  }

  /** Each row of cofactors is the cross product of the other two rows. */
  cofactors(t: Tensor<A>): Tensor<A> {
    const row = (i: number): Tensor<A> => tensorOf(1, ([j]) => componentOf(t, [i, j]));
    return mapTensor(expectRank(t, 2), (_, [i, j]) =>
      componentOf(this.cross(row(following(i, 1)), row(following(i, 2))), [j]),
    );
  }

  determinant(t: Tensor<A>): Term<A> {
    const cofactors = this.cofactors(t);
    return this.algebra.sum([0, 1, 2].map((j) => this.algebra.multiply(t.components[j], cofactors.components[j])));
  }

  symmetricPart(t: Tensor<A>): Tensor<A> {
    return this.scale(this.algebra.number(0.5), this.add(t, this.transpose(t)));
  }

  skewPart(t: Tensor<A>): Tensor<A> {
    const twice = this.subtract(t, this.transpose(t));
    const half = this.algebra.number(0.5);
    return mapTensor(twice, (term, [i, j]) => (i === j ? this.algebra.zero : this.algebra.multiply(half, term)));
  }

  /** tr(T) I/3. */
  hydrostaticPart(t: Tensor<A>): Tensor<A> {
    return this.scale(this.algebra.divide(this.trace(t), this.algebra.number(3)), this.identity());
  }

  /** (T_23, −T_13, T_12). */
  hodge(t: Tensor<A>): Tensor<A> {
    const at = (i: number, j: number): Term<A> => componentOf(expectRank(t, 2), [i, j]);
    return { rank: 1, components: [at(2, 3), this.algebra.negate(at(1, 3)), at(1, 2)] };
  }

  /** Applies R to each index: R·a for a vector, R·a·Rᵀ for rank 2. */
  transform(rotation: Tensor<A>, a: Tensor<A>): Tensor<A> {
    expectRank(rotation, 2);
    let result = a;
    for (let turned = 0; turned < a.rank; turned++) {
      // Turn the first index, and move it to the end.
      const product = this.dot(rotation, result);
      result = tensorOf(a.rank, (indices) => componentOf(product, [...indices.slice(-1), ...indices.slice(0, -1)]));
    }
    return result;
  }

  /** Contracts the last `count` indices of a with the first `count` of b, in order. */
  #contract(a: Tensor<A>, b: Tensor<A>, count: number): Tensor<A> {
    const { algebra } = this;
    const free = a.rank - count;
    return tensorOf(free + b.rank - count, (indices) => {
      const [left, right] = [indices.slice(0, free), indices.slice(free)];
      const products = tensorOf(count, (shared) =>
        algebra.multiply(componentOf(a, [...left, ...shared]), componentOf(b, [...shared, ...right])),
      );
      return algebra.sum(products.components);
    });
  }
}

export function expectRank<A extends Atom>(tensor: Tensor<A>, ...ranks: number[]): Tensor<A> {
  if (ranks.includes(tensor.rank)) return tensor;
  throw new RankError(`it needs ${ranks.map(describeRank).join(" or ")}, but was given ${describeRank(tensor.rank)}`);
}
