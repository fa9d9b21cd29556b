import { inputError, type Span } from "@arbalest/diagnostics";
import type { Mesh } from "@arbalest/mesh";

export const axisNames = ["x", "y", "z"] as const;

/** The axes, from 0, along which a mesh extends. Its cells must fill the space that they span. */
export function axesOf(mesh: Mesh, span?: Span): number[] {
  const { nodeX, cellDimension, domainCellCount } = mesh;
  const axes = [0, 1, 2].filter((axis) => nodeX.some((x, k) => k % 3 === axis && x !== nodeX[axis]));
  const thin = cellDimension.subarray(0, domainCellCount).find((dimension) => dimension !== axes.length);
  if (thin === undefined) return axes;
  throw inputError({
    code: "motion/not-flat",
    span,
    message: `MESH_MOTION cannot move cells of ${thin} dimension(s) in a mesh that extends along ${axes.length} axes`,
    help: "use a solid mesh, a plane one that is normal to an axis, or a line along an axis",
  });
}

export function dot(a: ArrayLike<number>, i: number, b: ArrayLike<number>, j: number): number {
  return a[i] * b[j] + a[i + 1] * b[j + 1] + a[i + 2] * b[j + 2];
}
