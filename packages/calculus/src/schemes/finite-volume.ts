import type { MeshTerm, StencilSource } from "@arbalest/compiler";
import { componentOf, mapTensor, scalar, TensorAlgebra } from "@arbalest/expression";
import type { MeshTensor } from "@arbalest/lowering";
import type { Centring } from "@arbalest/mesh";
import { axisNames, byAxis, faceNormal, halfWeight, Operand, sumOverAxes, varies } from "../operand.js";
import type { FaceSum } from "../stencils/face-sums.js";
import type { StencilSources } from "../stencils/stencil-sources.js";
import type { Diffusivity, Discretisation, TransportTerm } from "./discretisation.js";

/** How a derivative along the face normal is found. */
export type NormalScheme = "normal" | "uncorrected" | "kernel";

/** Second-order operators that conserve exactly: each divergence is a sum of fluxes through faces. */
export class FiniteVolume implements Discretisation {
  constructor(
    private readonly stencils: StencilSources,
    private readonly normalScheme: NormalScheme = "normal",
  ) {}

  interpolate(field: Operand): MeshTensor {
    return field.average(this.stencils.compact("face", "value"));
  }

  normalGradient(field: Operand): MeshTensor {
    return field.difference(this.normalStencil(field));
  }

  gradient(field: Operand, centring: Centring): MeshTensor {
    const { terms, tensor } = field;
    return byAxis(terms, tensor.rank, (axis) => field.difference(terms.connections.kernel(centring, axis)));
  }

  /** Σ S φ_f / V. */
  gaussGradient(field: Operand, centring: "cell" | "face"): MeshTensor {
    return byAxis(field.terms, field.tensor.rank, (axis) => {
      const sum = `gauss ${axisNames[axis - 1]}` as const;
      return centring === "cell" ? field.difference(this.stencils.composed(sum, "value")) : this.sumOfFaces(field, sum);
    });
  }

  leastSquaresGradient(field: Operand): MeshTensor {
    const along = (axis: number): MeshTensor => field.difference(this.stencils.compact("cell", axisNames[axis - 1]));
    return byAxis(field.terms, field.tensor.rank, along);
  }

  divergence(field: Operand): MeshTensor {
    return sumOverAxes(field.terms, field.tensor.rank - 1, (axis) =>
      field.row(axis).sum(this.stencils.composed(`outflow ${axisNames[axis - 1]}`, "value")),
    );
  }

  divergenceOfFlux(flux: Operand): MeshTensor {
    return this.sumOfFaces(flux, "outflow");
  }

  reconstruct(flux: Operand): MeshTensor {
    return byAxis(flux.terms, flux.tensor.rank, (axis) => this.sumOfFaces(flux, `vector ${axisNames[axis - 1]}`));
  }

  /** A cell's own faces are never mirror images. */
  sumOfFaces({ terms, tensor }: Operand, name: FaceSum): MeshTensor {
    return mapTensor(tensor, (term) => terms.algebra.weightedSum(this.stencils.faceSum(name), term));
  }

  diffuse(field: Operand, diffusivity?: Diffusivity): TransportTerm {
    const { terms } = field;
    const { algebra } = terms;
    if (!diffusivity && this.normalScheme !== "kernel") {
      const stencil = this.stencils.composed("outflow", this.normalScheme);
      return { value: field.difference(stencil), rate: () => halfWeight(terms, stencil, algebra.one) };
    }
    const given = diffusivity?.value ?? new Operand(terms, scalar(algebra.one));
    const atFaces = diffusivity?.centring === "cell" ? this.interpolateDiffusivity(given) : given.tensor;
    const { flux, size } = this.diffusiveFlux(field, atFaces);
    const faceRate = algebra.multiply(
      algebra.multiply(algebra.number(2), size),
      halfWeight(terms, this.normalStencil(field), algebra.one),
    );
    return {
      value: this.divergenceOfFlux(field.with(flux)),
      rate: () => halfWeight(terms, this.stencils.faceSum("outflow"), faceRate),
    };
  }

  /** Beside a large jump the skewness correction could change the sign, so it may only halve the least value nearby. */
  private interpolateDiffusivity(diffusivity: Operand): MeshTensor {
    const { terms, tensor } = diffusivity;
    const { algebra } = terms;
    return mapTensor(this.interpolate(diffusivity), (value, indices) => {
      const term = componentOf(tensor, indices);
      if (indices[0] !== indices[1] || !varies(terms, term)) return value;
      const least = terms.over(this.stencils.compact("face", "value"), "min", term);
      const floor = algebra.subtract(least, algebra.multiply(algebra.number(0.5), algebra.call("abs", [least])));
      return algebra.call("max", [value, floor]);
    });
  }

  /** n·Γ·∇φ, and the size of n·Γ. The part along the normal keeps the compact difference. */
  private diffusiveFlux(field: Operand, diffusivity: MeshTensor): { flux: MeshTensor; size: MeshTerm } {
    const { terms } = field;
    const tensors = new TensorAlgebra(terms.algebra);
    const slope = this.normalGradient(field);
    if (diffusivity.rank === 0) return { flux: tensors.outer(diffusivity, slope), size: diffusivity.components[0] };
    const normal = faceNormal(terms);
    const conducted = tensors.dot(normal, diffusivity);
    const across = tensors.dot(conducted, normal);
    const along = tensors.subtract(conducted, tensors.outer(across, normal));
    const gradient = byAxis(terms, field.tensor.rank, (axis) =>
      field.difference(this.stencils.compact("face", axisNames[axis - 1])),
    );
    const flux = tensors.add(tensors.outer(across, slope), tensors.dot(along, gradient));
    const size = terms.algebra.call("sqrt", [tensors.magsqr(conducted)]);
    return { flux, size };
  }

  private normalStencil({ terms }: Operand): StencilSource {
    const scheme = this.normalScheme;
    return scheme === "kernel" ? terms.connections.kernel("face", 4) : this.stencils.compact("face", scheme);
  }
}
