import type { Mesh } from "@arbalest/mesh";

export type Vector = readonly [number, number, number];

export const zero: Vector = [0, 0, 0];

export const vectorAt = (all: Float64Array, k: number): Vector => [all[3 * k], all[3 * k + 1], all[3 * k + 2]];
export const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const scale = (factor: number, a: Vector): Vector => [factor * a[0], factor * a[1], factor * a[2]];
export const unit = (a: Vector): Vector => scale(1 / Math.hypot(...a), a);
export const subtract = (a: Vector, b: Vector): Vector => addMultiple(a, -1, b);

export function addMultiple(a: Vector, factor: number, b: Vector): Vector {
  return [a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]];
}

export function cross(a: Vector, b: Vector): Vector {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

/** The part of a vector that lies in the plane of a unit normal. */
export const flatten = (a: Vector, normal: Vector): Vector => addMultiple(a, -dot(a, normal), normal);

export function nodesOfFace({ faceNodes: { rowStart, index } }: Mesh, face: number): number[] {
  return Array.from(index.subarray(rowStart[face], rowStart[face + 1]));
}
