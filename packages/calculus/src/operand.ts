import { MeshAlgebra, type MeshTerm, type StencilSource } from "@arbalest/compiler";
import { componentOf, mapTensor, tensorOf } from "@arbalest/expression";
import type { MeshTensor, MeshTerms } from "@arbalest/lowering";

export const AXES = [1, 2, 3] as const;
export const axisNames = ["x", "y", "z"] as const;

/** A tensor field, and how it looks in a mirror. */
export class Operand {
  /** @param flips the directions in whose mirrors it changes sign, over and above what its indices say */
  constructor(
    readonly terms: MeshTerms,
    readonly tensor: MeshTensor,
    readonly flips: readonly number[] = [],
  ) {}

  /** Another field that is a true tensor function of this one. */
  with(tensor: MeshTensor): Operand {
    return new Operand(this.terms, tensor, this.flips);
  }

  /** The part whose first index is `axis`. */
  row(axis: number): Operand {
    const row = tensorOf(this.tensor.rank - 1, (indices) => componentOf(this.tensor, [axis, ...indices]));
    return new Operand(this.terms, row, [...this.flips, axis]);
  }

  /** Transforms each component, given the directions in whose mirrors it changes sign. */
  map(transform: (term: MeshTerm, odd: readonly number[]) => MeshTerm): MeshTensor {
    return mapTensor(this.tensor, (term, indices) => transform(term, oddDirections([...this.flips, ...indices])));
  }

  /** Applies weights that sum to 1. */
  average(stencil: StencilSource): MeshTensor {
    return this.map((term, odd) => (varies(this.terms, term) ? weigh(this.terms, stencil, term, odd) : term));
  }

  /** Applies weights that sum to 0. */
  difference(stencil: StencilSource): MeshTensor {
    return this.map((term, odd) => difference(this.terms, stencil, term, odd));
  }

  /** Applies any weights. */
  sum(stencil: StencilSource): MeshTensor {
    return this.map((term, odd) => weigh(this.terms, stencil, term, odd));
  }
}

export function oddDirections(indices: readonly number[]): number[] {
  return AXES.filter((axis) => indices.filter((index) => index === axis).length % 2 === 1);
}

/** False for a term that is the same at every element. */
export function varies({ algebra }: MeshTerms, term: MeshTerm): boolean {
  const { slots, random } = algebra.needs(term);
  return slots.size > 0 || random;
}

export function weigh(terms: MeshTerms, stencil: StencilSource, term: MeshTerm, odd: readonly number[]): MeshTerm {
  const { algebra, geometry } = terms;
  return algebra.weightedSum(stencil, algebra.multiply(geometry.memberSign(MeshAlgebra.weighted, odd), term));
}

export function difference(terms: MeshTerms, stencil: StencilSource, term: MeshTerm, odd: readonly number[]): MeshTerm {
  return varies(terms, term) ? weigh(terms, stencil, term, odd) : terms.algebra.zero;
}

/** Σ |w| |body| / 2. With a body of 1, a stencil of differences has no eigenvalue larger than twice this. */
export function halfWeight({ algebra }: MeshTerms, stencil: StencilSource, body: MeshTerm): MeshTerm {
  const binder = "weight sizes";
  const size = algebra.call("abs", [algebra.multiply(algebra.entry(binder, "weight"), body)]);
  const total = algebra.loop({
    reduction: "sum",
    range: { kind: "stencil", stencil },
    binder,
    start: algebra.zero,
    body: size,
  });
  return algebra.multiply(algebra.number(0.5), total);
}

/** A tensor whose first index is a direction in space. Directions that the mesh lacks give 0. */
export function byAxis(terms: MeshTerms, rank: number, along: (axis: number) => MeshTensor): MeshTensor {
  const rows = AXES.map((axis) => (terms.geometry.hasAxis(axis) ? along(axis) : undefined));
  return tensorOf(rank + 1, ([axis, ...indices]) => {
    const row = rows[axis - 1];
    return row ? componentOf(row, indices) : terms.algebra.zero;
  });
}

/** The sum of some tensors of one rank, one for each direction that the mesh has. */
export function sumOverAxes(terms: MeshTerms, rank: number, along: (axis: number) => MeshTensor): MeshTensor {
  const parts = AXES.filter((axis) => terms.geometry.hasAxis(axis)).map(along);
  return tensorOf(rank, (indices) => terms.algebra.sum(parts.map((part) => componentOf(part, indices))));
}

export function faceNormal({ geometry }: MeshTerms): MeshTensor {
  return tensorOf(1, ([axis]) => geometry.faceNormal(axis));
}
