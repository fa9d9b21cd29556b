import type { Atom, Term } from "../term.js";

/** A tensor of rank 0 to 3 in three dimensions: 3^rank terms, the last index varying fastest. */
export interface Tensor<A extends Atom> {
  readonly rank: number;
  readonly components: readonly Term<A>[];
}

/** An operation was given tensors of ranks that it does not take. */
export class RankError extends Error {
  override readonly name = "RankError";
}

export function describeRank(rank: number): string {
  return ["a scalar", "a vector"][rank] ?? `a tensor of rank ${rank}`;
}

export function scalar<A extends Atom>(term: Term<A>): Tensor<A> {
  return { rank: 0, components: [term] };
}

/** The indices, each from 1 to 3, of the component stored at `position`. */
function indicesAt(rank: number, position: number): number[] {
  return Array.from({ length: rank }, (_, k) => (Math.floor(position / 3 ** (rank - 1 - k)) % 3) + 1);
}

/** Builds a tensor from its components, whose indices count from 1. */
export function tensorOf<A extends Atom>(rank: number, component: (indices: number[]) => Term<A>): Tensor<A> {
  if (rank > 3) throw new RankError(`the result would have rank ${rank}, and 3 is the most`);
  return { rank, components: Array.from({ length: 3 ** rank }, (_, k) => component(indicesAt(rank, k))) };
}

export function componentOf<A extends Atom>(tensor: Tensor<A>, indices: readonly number[]): Term<A> {
  return tensor.components[indices.reduce((position, index) => 3 * position + index - 1, 0)];
}

export function mapTensor<A extends Atom>(
  tensor: Tensor<A>,
  transform: (term: Term<A>, indices: number[]) => Term<A>,
): Tensor<A> {
  return tensorOf(tensor.rank, (indices) => transform(componentOf(tensor, indices), indices));
}

/** Combines tensors of one rank component by component. A scalar among them goes with every component. */
export function zipTensors<A extends Atom>(
  tensors: readonly Tensor<A>[],
  combine: (terms: Term<A>[]) => Term<A>,
): Tensor<A> {
  const rank = tensors.reduce((highest, tensor) => Math.max(highest, tensor.rank), 0);
  const odd = tensors.find((tensor) => tensor.rank !== 0 && tensor.rank !== rank);
  if (odd) throw new RankError(`${describeRank(odd.rank)} does not go with ${describeRank(rank)}`);
  return tensorOf(rank, (indices) => combine(tensors.map((each) => componentOf(each, each.rank ? indices : []))));
}
