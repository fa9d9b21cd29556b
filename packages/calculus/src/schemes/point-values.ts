import type { MeshTerm } from "@arbalest/compiler";
import { componentOf, mapTensor, scalar, TensorAlgebra } from "@arbalest/expression";
import type { HighOrderNames } from "@arbalest/kernels";
import type { MeshTensor, MeshTerms } from "@arbalest/lowering";
import type { Centring } from "@arbalest/mesh";
import { axisNames, byAxis, halfWeight, Operand, sumOverAxes } from "../operand.js";
import type { Revolution } from "../revolution.js";
import type { StencilSources } from "../stencils/stencil-sources.js";
import type { Diffusivity, Discretisation, TransportTerm } from "./discretisation.js";

/**
 * Operators of order 4 or 6, as derivatives at the cell's centre of polynomials through the point values nearby.
 * Divergences exist only at domain cells: the caller moves there from a boundary cell.
 */
export class PointValues implements Discretisation {
  constructor(
    private readonly stencils: StencilSources,
    private readonly revolution?: Revolution,
  ) {}

  interpolate(field: Operand): MeshTensor {
    return field.average(this.stencils.highOrder("face", "value"));
  }

  normalGradient(field: Operand): MeshTensor {
    return field.difference(this.stencils.highOrder("face", "normal"));
  }

  gradient(field: Operand, centring: Centring): MeshTensor {
    const along = (axis: number): MeshTensor =>
      field.difference(this.stencils.highOrder(centring, axisNames[axis - 1]));
    return byAxis(field.terms, field.tensor.rank, along);
  }

  divergence(field: Operand): MeshTensor {
    const plane = sumOverAxes(field.terms, field.tensor.rank - 1, (axis) => this.slope(field.row(axis), axis));
    return this.withSpreading(field, plane);
  }

  divergenceOfFlux(flux: Operand): MeshTensor {
    return this.withSpreading(flux.with(this.reconstruct(flux)), flux.sum(this.stencils.inDomain("divergence")));
  }

  reconstruct(flux: Operand): MeshTensor {
    return byAxis(flux.terms, flux.tensor.rank, (axis) =>
      flux.sum(this.stencils.inDomain(`vector ${axisNames[axis - 1]}`)),
    );
  }

  /** a·∇φ, for a vector at cells. */
  advect(velocity: MeshTensor, field: Operand): MeshTensor {
    return new TensorAlgebra(field.terms.algebra).dot(velocity, this.slopes(field));
  }

  /** ∇·(Γ ∇φ) = Γ : ∇∇φ + (∇·Γ)·∇φ. */
  diffuse(field: Operand, diffusivity?: Diffusivity): TransportTerm {
    const { terms } = field;
    const { algebra } = terms;
    const tensors = new TensorAlgebra(algebra);
    const given = diffusivity ?? { value: new Operand(terms, scalar(algebra.one)), centring: "cell" };
    const onFaces = given.centring === "face";
    const value = onFaces ? given.value.average(this.stencils.inDomain("faces value")) : given.value.tensor;
    const slopeOf = (part: Operand, axis: number): MeshTensor =>
      onFaces ? part.difference(this.stencils.inDomain(`faces ${axisNames[axis - 1]}`)) : this.slope(part, axis);

    const isScalar = value.rank === 0;
    const drift = isScalar
      ? byAxis(terms, 0, (axis) => slopeOf(given.value, axis))
      : sumOverAxes(terms, 1, (axis) => slopeOf(given.value.row(axis), axis));
    const curvature = isScalar
      ? tensors.outer(value, field.difference(this.stencils.inDomain("laplacian")))
      : this.curvature(value, field);
    const flux = isScalar ? tensors.outer(value, this.slopes(field)) : tensors.dot(value, this.slopes(field));
    return {
      value: this.withSpreading(field.with(flux), tensors.add(curvature, this.advect(drift, field))),
      rate: () =>
        algebra.multiply(sizeOf(terms, value), halfWeight(terms, this.stencils.inDomain("laplacian"), algebra.one)),
    };
  }

  /** Γ_ij ∂²φ/∂x_i∂x_j. */
  private curvature(diffusivity: MeshTensor, field: Operand): MeshTensor {
    const { terms, tensor } = field;
    const part = (i: number, j: number): MeshTensor => {
      const name = `${axisNames[Math.min(i, j) - 1]}${axisNames[Math.max(i, j) - 1]}` as HighOrderNames["cell"];
      const second = field.difference(this.stencils.inDomain(name));
      return mapTensor(second, (term) => terms.algebra.multiply(componentOf(diffusivity, [i, j]), term));
    };
    return sumOverAxes(terms, tensor.rank, (i) => sumOverAxes(terms, tensor.rank, (j) => part(i, j)));
  }

  private slope(field: Operand, axis: number): MeshTensor {
    return field.difference(this.stencils.inDomain(axisNames[axis - 1]));
  }

  slopes(field: Operand): MeshTensor {
    return byAxis(field.terms, field.tensor.rank, (axis) => this.slope(field, axis));
  }

  /** Adds T_r / r to the divergence of T in the plane of a body of revolution. */
  private withSpreading(field: Operand, plane: MeshTensor): MeshTensor {
    const { revolution } = this;
    if (!revolution) return plane;
    const spreading = revolution.overRadius(field.terms, "cell", field.row(revolution.radial).tensor);
    return new TensorAlgebra(field.terms.algebra).add(plane, spreading);
  }
}

/** No less than the largest eigenvalue: the greatest sum of sizes along a row. */
function sizeOf({ algebra }: MeshTerms, diffusivity: MeshTensor): MeshTerm {
  const sizes = diffusivity.components.map((term) => algebra.call("abs", [term]));
  if (diffusivity.rank === 0) return sizes[0];
  const rows = [0, 3, 6].map((first) => algebra.sum(sizes.slice(first, first + 3)));
  return rows.reduce((a, b) => algebra.call("max", [a, b]));
}
