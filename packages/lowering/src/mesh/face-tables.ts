import { TINYISH } from "@arbalest/expression";
import { downOffset, type Mesh, upOffset } from "@arbalest/mesh";
import { sharedFloat64 } from "@arbalest/threads";

/** Numbers that depend on where the two cells of a face lie, with r_D and r_U running to them from its centre. */
export type FaceMeasure =
  /** |r_U − r_D|. */
  | "distance"
  | "inverseDistance"
  /** 1 / n·(r_U − r_D). */
  | "inverseNormalDistance"
  /** The weight of the up cell in linear interpolation: d_D / (d_D + d_U), with d = |n·r|. */
  | "upWeight";

export function faceMeasures(mesh: Mesh, measure: FaceMeasure): Float64Array {
  const { faceCount, faceNormal } = mesh;
  const values = sharedFloat64(faceCount);
  const r = new Float64Array(6);
  for (let face = 0; face < faceCount; face++) {
    downOffset(mesh, face, r, 0);
    upOffset(mesh, face, r, 3);
    if (measure === "distance" || measure === "inverseDistance") {
      const distance = Math.sqrt((r[3] - r[0]) ** 2 + (r[4] - r[1]) ** 2 + (r[5] - r[2]) ** 2);
      values[face] = measure === "distance" ? distance : 1 / distance;
      continue;
    }
    const nx = faceNormal[3 * face];
    const ny = faceNormal[3 * face + 1];
    const nz = faceNormal[3 * face + 2];
    const down = nx * r[0] + ny * r[1] + nz * r[2];
    const up = nx * r[3] + ny * r[4] + nz * r[5];
    values[face] =
      measure === "upWeight"
        ? Math.abs(down) / Math.max(Math.abs(down) + Math.abs(up), TINYISH)
        : 1 / Math.max(up - down, TINYISH);
  }
  return values;
}
