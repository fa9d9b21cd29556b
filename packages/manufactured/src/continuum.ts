import type { Field, MeshAlgebra, MeshTerm } from "@arbalest/compiler";
import { componentOf, derivative, mapTensor, subterms, tensorOf } from "@arbalest/expression";
import type { MeshTensor, MeshTerms } from "@arbalest/lowering";

export const axes = [1, 2, 3] as const;
const hoop = 3;

/** Exact calculus on formulas of the position, which stands in them as that of the current cell. */
export class Continuum {
  private readonly algebra: MeshAlgebra;

  /** @param radial on a body of revolution, the axis of the radius; z is then the direction round the axis */
  constructor(
    private readonly terms: MeshTerms,
    private readonly time?: Field,
    private readonly radial?: number,
  ) {
    this.algebra = terms.algebra;
  }

  /** grad(a)_i… = ∂a…/∂x_i. */
  gradient(tensor: MeshTensor): MeshTensor {
    return tensorOf(tensor.rank + 1, ([axis, ...rest]) => this.slope(tensor, axis, rest));
  }

  /** div(a)… = ∂a_i…/∂x_i. */
  divergence(tensor: MeshTensor): MeshTensor {
    return tensorOf(tensor.rank - 1, (rest) =>
      this.algebra.sum(axes.map((axis) => this.slope(tensor, axis, [axis, ...rest]))),
    );
  }

  /** The tensor a of a flux n·a through faces, found by giving the normal each direction in turn. */
  fluxTensor(flux: MeshTensor): MeshTensor {
    const { algebra, terms } = this;
    const normal = axes.map((axis) => terms.geometry.faceNormal(axis));
    return tensorOf(flux.rank + 1, ([axis, ...rest]) =>
      algebra.rewrite(componentOf(flux, rest), (part) =>
        part.kind === "atom" && normal.includes(part) ? algebra.number(part === normal[axis - 1] ? 1 : 0) : part,
      ),
    );
  }

  rate(tensor: MeshTensor): MeshTensor {
    const { algebra, time } = this;
    return mapTensor(tensor, (term) =>
      time ? derivative(algebra, this.thawed(term), algebra.read(time)) : algebra.zero,
    );
  }

  /** False if the term depends on the cell in any other way than through its position or its regions. */
  isSmooth(term: MeshTerm): boolean {
    const position = axes.map((axis) => this.terms.geometry.position("cell", axis));
    return subterms(this.thawed(term)).every(
      (part) =>
        part.kind !== "atom" ||
        part.atom.kind === "member" ||
        position.includes(part) ||
        (part.atom.kind !== "random" && !this.algebra.needs(part).slots.has("cell")),
    );
  }

  /** The derivative of one component along an axis. Round the axis of revolution only the base vectors turn. */
  private slope(tensor: MeshTensor, axis: number, indices: readonly number[]): MeshTerm {
    const { algebra, radial } = this;
    const { geometry } = this.terms;
    if (radial && axis === hoop) {
      const turned = indices.map((index, k) => {
        if (index === hoop) return componentOf(tensor, indices.with(k, radial));
        return index === radial ? algebra.negate(componentOf(tensor, indices.with(k, hoop))) : algebra.zero;
      });
      return algebra.divide(algebra.sum(turned), geometry.position("cell", radial));
    }
    if (!geometry.hasAxis(axis)) return algebra.zero;
    return derivative(algebra, this.thawed(componentOf(tensor, indices)), geometry.position("cell", axis));
  }

  /** `noderivative` speaks to Newton's method alone. */
  private thawed(term: MeshTerm): MeshTerm {
    return this.algebra.rewrite(term, (part) =>
      part.kind === "atom" && part.atom.kind === "frozen" ? part.atom.body : part,
    );
  }
}
