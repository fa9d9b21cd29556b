import { componentOf, mapTensor, scalar, TensorAlgebra, tensorOf } from "@arbalest/expression";
import type { MeshTensor } from "@arbalest/lowering";
import { type Operand, varies } from "../operand.js";

/**
 * The diffusivity of two half cells in series, which is exact where the material changes at the face. At a boundary it
 * is that of the boundary cell.
 */
export function harmonicMean(diffusivity: Operand): MeshTensor {
  const { terms, tensor } = diffusivity;
  const { algebra, geometry } = terms;
  if (!tensor.components.some((term) => varies(terms, term))) return tensor;
  const tensors = new TensorAlgebra(algebra);
  const down = mapTensor(tensor, (term) => terms.down(term));
  const up = diffusivity.map((term, reflect) => terms.up(term, { reflect }));
  const downShare = geometry.faceMeasure("upWeight");
  // (s D⁻¹ + (1 − s) U⁻¹)⁻¹ = U (s U + (1 − s) D)⁻¹ D, which also holds where one side does not conduct at all.
  const blend = tensors.add(
    tensors.scale(downShare, up),
    tensors.scale(algebra.subtract(algebra.one, downShare), down),
  );
  let numerator = tensors.outer(scalar(up.components[0]), scalar(down.components[0]));
  let denominator = blend.components[0];
  if (tensor.rank === 2) {
    const padded = tensorOf(2, ([i, j]) =>
      geometry.hasAxis(i) && geometry.hasAxis(j) ? componentOf(blend, [i, j]) : algebra.number(i === j ? 1 : 0),
    );
    const inverse = mapTensor(tensors.transpose(tensors.cofactors(padded)), (term, [i]) =>
      geometry.hasAxis(i) ? term : algebra.zero,
    );
    numerator = tensors.dot(tensors.dot(up, inverse), down);
    denominator = tensors.determinant(padded);
  }
  const conducts = algebra.call("abs", [denominator]);
  return mapTensor(numerator, (term, indices) => {
    const inside = algebra.choice(conducts, algebra.divide(term, denominator), algebra.zero);
    return algebra.choice(geometry.isBoundaryFace(), componentOf(up, indices), inside);
  });
}
