import { inputError } from "@arbalest/diagnostics";
import { type Centring, describeElement, elementCount, type Mesh, ownerCell, type Stencil } from "@arbalest/mesh";
import { serialPool } from "@arbalest/threads";
import { buildRows, defineRowTask, type RowFunction } from "../common/row-builder.js";
import { type NamedRequest, type StencilSettings, writeUndefined } from "../common/settings.js";
import { cellsAtNodes, hasMirror, topologyOf } from "../common/topology.js";
import { type HighOrderJob, type HighOrderNames, HighOrderRows } from "./high-order-rows.js";

const task = defineRowTask(import.meta.url, "high-order stencils", (job: HighOrderJob): RowFunction => {
  const rows = new HighOrderRows(job);
  const { holes } = job.topology;
  return (centre, writers) => {
    if (holes && isAtHole(job, holes, centre)) return true;
    for (let k = 0; k < writers.length; k++) {
      if (!writers[k].wanted || rows.write(job.names[k], centre, writers[k])) continue;
      if (!holes) return false;
      writeUndefined(writers[k], 0);
    }
    return true;
  };
});

function isAtHole({ topology, centring }: HighOrderJob, holes: Uint8Array, centre: number): boolean {
  const { mesh } = topology;
  if (centring === "cell") return holes[centre] !== 0 || holes[ownerCell(mesh, centre)] !== 0;
  if (centring === "face") return holes[mesh.faceDown[centre]] !== 0 || holes[mesh.faceUp[centre]] !== 0;
  const { rowStart, index } = topology.nodeCells as Stencil;
  for (let k = rowStart[centre]; k < rowStart[centre + 1]; k++) if (!holes[index[k]]) return false;
  return true;
}

/**
 * Stencils on point values whose errors fall as the power `accuracy`, 4 or 6, of the
 * cell size. One for each request.
 */
export function highOrderStencils<At extends Centring>(
  mesh: Mesh,
  centring: At,
  requests: readonly NamedRequest<HighOrderNames[At]>[],
  settings: StencilSettings & { readonly accuracy: number },
): Stencil[] {
  const { accuracy } = settings;
  const topology = {
    ...topologyOf(mesh, settings.holes),
    nodeCells: centring === "node" ? cellsAtNodes(mesh) : undefined,
  };
  const job = { topology, centring, accuracy, names: requests.map((request) => request.name) };
  return buildRows(task, job, {
    rowCount: elementCount(mesh, centring),
    requests,
    mirrored: hasMirror(mesh),
    pool: settings.pool ?? serialPool,
    parallelFrom: mesh.dimension === 3 ? 500 : 5000,
    failure: (row) =>
      inputError({
        code: "kernel/accuracy-out-of-reach",
        message: `the cells round ${describeElement(mesh, centring, row)} cannot give accuracy=${accuracy}`,
        help: `give the mesh at least ${accuracy + 2} cells across in every direction, or lower the accuracy`,
        notes: ["a line or surface that is curved in space allows only accuracy=2"],
      }),
  });
}
