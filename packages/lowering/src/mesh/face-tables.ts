import { TINYISH } from "@arbalest/expression";
import { downOffset, type Mesh, upOffset } from "@arbalest/mesh";
import { defineTask, serialPool, sharedFloat64, type ThreadPool } from "@arbalest/threads";

/** Numbers that depend on where the two cells of a face lie, with r_D and r_U running to them from its centre. */
export type FaceMeasure =
  /** |r_U − r_D|. */
  | "distance"
  | "inverseDistance"
  /** 1 / n·(r_U − r_D). */
  | "inverseNormalDistance"
  /** The weight of the up cell in linear interpolation: d_D / (d_D + d_U), with d = |n·r|. */
  | "upWeight";

interface FaceTable extends Pick<Mesh, "cellX" | "faceX" | "faceNormal" | "faceDown" | "faceUp" | "glue"> {
  readonly measure: FaceMeasure;
  readonly values: Float64Array;
}

const chunkSize = 2048;
/** Below this many faces, threads cost more than they save. */
const leastFacesForThreads = 300_000;

const faceTableTask = defineTask<FaceTable>(import.meta.url, "lowering/face table", (table) => {
  const offsets = new Float64Array(6);
  return (chunk) =>
    fillTable(table, chunk * chunkSize, Math.min((chunk + 1) * chunkSize, table.values.length), offsets);
});

export function faceMeasures(mesh: Mesh, measure: FaceMeasure, pool: ThreadPool): Float64Array {
  const { faceCount, cellX, faceX, faceNormal, faceDown, faceUp, glue } = mesh;
  const table = { cellX, faceX, faceNormal, faceDown, faceUp, glue, measure, values: sharedFloat64(faceCount) };
  const job = (faceCount >= leastFacesForThreads ? pool : serialPool).prepare(faceTableTask, table);
  try {
    job.run(Math.ceil(faceCount / chunkSize));
  } finally {
    job.dispose();
  }
  return table.values;
}

/** `r` is room for r_D and r_U. */
function fillTable(table: FaceTable, firstFace: number, endFace: number, r: Float64Array): void {
  const { faceNormal, measure, values } = table;
  for (let face = firstFace; face < endFace; face++) {
    downOffset(table, face, r, 0);
    upOffset(table, face, r, 3);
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
}
