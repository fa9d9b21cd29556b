import type { Mesh } from "@arbalest/mesh";
import {
  addMultiple,
  dot,
  flatten,
  nodesOfFace,
  scale,
  subtract,
  unit,
  type Vector,
  vectorAt,
  zero,
} from "./vectors.js";

/** The gradient along the surface at a face is Σ weight (value at the neighbour − value at the face). */
export type Slope = readonly { readonly neighbour: number; readonly weight: Vector }[];

/** Faces whose normals differ by more than about 37° lie on two sides of a corner. */
const leastAlignment = 0.8;

/** Least-squares gradients on a set of faces, each from those that share a node with it. */
export function surfaceSlopes(mesh: Mesh, faces: readonly number[]): Map<number, Slope> {
  const facesAtNode = new Map<number, number[]>();
  for (const face of faces) {
    for (const node of nodesOfFace(mesh, face)) facesAtNode.set(node, [...(facesAtNode.get(node) ?? []), face]);
  }
  return new Map(
    faces.map((face) => {
      const normal = vectorAt(mesh.faceNormal, face);
      const near = new Set(nodesOfFace(mesh, face).flatMap((node) => facesAtNode.get(node) ?? []));
      const isAligned = (other: number): boolean => dot(normal, vectorAt(mesh.faceNormal, other)) > leastAlignment;
      const neighbours = [...near].filter((other) => other !== face && isAligned(other));
      return [face, fit(mesh, face, neighbours)];
    }),
  );
}

/** With the unit directions u and distances r of the neighbours, the weights are M⁺ u / r, where M = Σ u uᵀ. */
function fit({ faceX, faceNormal }: Mesh, face: number, neighbours: readonly number[]): Slope {
  const steps = neighbours.map((other) =>
    flatten(subtract(vectorAt(faceX, other), vectorAt(faceX, face)), vectorAt(faceNormal, face)),
  );
  const directions = steps.map(unit);
  const timesM = (v: Vector): Vector => directions.reduce((sum, u) => addMultiple(sum, dot(u, v), u), zero);
  const trace = directions.length;
  const determinant = (trace * trace - directions.reduce((sum, u) => sum + dot(u, timesM(u)), 0)) / 2;
  // Where the neighbours lie along one line, as they always do in 2D, M has rank 1.
  const solve = (u: Vector): Vector =>
    determinant > 1e-3 * trace * trace
      ? scale(1 / determinant, subtract(scale(trace, u), timesM(u)))
      : scale(1 / (trace * trace), timesM(u));
  return neighbours.map((neighbour, k) => ({
    neighbour,
    weight: scale(1 / Math.hypot(...steps[k]), solve(directions[k])),
  }));
}
