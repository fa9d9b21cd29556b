import type { MeshTerm } from "@arbalest/compiler";
import { inputError } from "@arbalest/diagnostics";
import { componentOf, mapTensor } from "@arbalest/expression";
import type { MeshTensor, MeshTerms } from "@arbalest/lowering";
import { type Centring, describeElement, type Mesh } from "@arbalest/mesh";

/** The index of the direction round the axis. */
export const hoop = 3;

/** A plane mesh as the section of a body of revolution. z stands for the direction round the axis. */
export class Revolution {
  /** The index of the radial direction. */
  readonly radial: number;
  /** Radii up to this lie on the axis. */
  private readonly onAxis: number;

  constructor(mesh: Mesh, axis: "x" | "y") {
    this.radial = axis === "x" ? 2 : 1;
    let greatest = 0;
    for (let node = 0; node < mesh.nodeCount; node++) {
      greatest = Math.max(greatest, Math.abs(this.radiusOf(mesh.nodeX, node)));
    }
    this.onAxis = 1e-10 * greatest;
    this.check(mesh, axis);
  }

  radiusOf(positions: Float64Array, element: number): number {
    return positions[3 * element + this.radial - 1];
  }

  /** The length 2πr of the circle through the centre of an element, which turns its measure into that of a ring. */
  circle(positions: Float64Array, element: number): number {
    return 2 * Math.PI * this.radiusOf(positions, element);
  }

  /** ∂T/∂θ of a tensor whose components do not depend on θ: each index turns, e_r to e_θ and e_θ to −e_r. */
  turn({ algebra }: MeshTerms, tensor: MeshTensor): MeshTensor {
    return mapTensor(tensor, (_, indices) =>
      algebra.sum(
        indices.map((index, k) => {
          if (index === hoop) return componentOf(tensor, indices.with(k, this.radial));
          return index === this.radial ? algebra.negate(componentOf(tensor, indices.with(k, hoop))) : algebra.zero;
        }),
      ),
    );
  }

  /** T / r. On the axis, where T vanishes, the limit is ∂T/∂r. */
  overRadius(terms: MeshTerms, centring: Centring, tensor: MeshTensor, radialSlope?: MeshTensor): MeshTensor {
    const { algebra, geometry } = terms;
    const radius = geometry.position(centring, this.radial);
    const offAxis = algebra.subtract(radius, algebra.number(this.onAxis));
    return mapTensor(tensor, (term, indices): MeshTerm => {
      const quotient = term === algebra.zero ? term : algebra.divide(term, radius);
      return radialSlope ? algebra.choice(offAxis, quotient, componentOf(radialSlope, indices)) : quotient;
    });
  }

  private check(mesh: Mesh, axis: "x" | "y"): void {
    const radial = axis === "x" ? "y" : "x";
    const refuse = (reason: string): Error =>
      inputError({
        code: "calculus/not-axisymmetric",
        message: `axisymmetric=${axis} does not suit this mesh: ${reason}`,
        help: `mesh half of the section, in the plane z = 0 and with ${radial} ≥ 0 as the radius`,
      });
    if (mesh.dimension === 3) throw refuse("it has three dimensions");
    for (let node = 0; node < mesh.nodeCount; node++) {
      const tilted = Math.abs(mesh.nodeX[3 * node + 2] - mesh.nodeX[2]) > this.onAxis;
      if (!tilted && this.radiusOf(mesh.nodeX, node) >= -this.onAxis) continue;
      throw refuse(`${describeElement(mesh, "node", node)} lies ${tilted ? "out of the plane" : "beyond the axis"}`);
    }
    if (this.onAxis === 0) throw refuse("all of it lies on the axis");
  }
}
