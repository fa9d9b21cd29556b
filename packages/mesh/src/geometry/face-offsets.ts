import { sharedFloat64 } from "@arbalest/threads";
import type { Mesh } from "../mesh.js";
import { subtract } from "./vectors.js";

type Faces = Pick<Mesh, "cellX" | "faceX" | "faceDown" | "faceUp" | "glue">;

/** From the centre of each face to those of its down and up cells, measured through any glue. */
export function faceOffsets(mesh: Mesh): { down: Float64Array; up: Float64Array } {
  const down = sharedFloat64(3 * mesh.faceCount);
  const up = sharedFloat64(3 * mesh.faceCount);
  for (let face = 0; face < mesh.faceCount; face++) {
    downOffset(mesh, face, down, 3 * face);
    upOffset(mesh, face, up, 3 * face);
  }
  return { down, up };
}

/** Writes the offset from one face to its down cell into three numbers. */
export function downOffset(mesh: Faces, face: number, out: Float64Array, at = 0): void {
  subtract(mesh.cellX, 3 * mesh.faceDown[face], mesh.faceX, 3 * face, out, at);
}

/** Beyond a glued face lies the partner's cell, as far from this face as it is from its own, and perhaps mirrored. */
export function upOffset(mesh: Faces, face: number, out: Float64Array, at = 0): void {
  const { glue } = mesh;
  if (!glue || glue.partner[face] < 0) {
    subtract(mesh.cellX, 3 * mesh.faceUp[face], mesh.faceX, 3 * face, out, at);
    return;
  }
  downOffset(mesh, glue.partner[face], out, at);
  if (glue.reflect[face] > 0) out[at + glue.reflect[face] - 1] *= -1;
}
