import { inputError } from "@arbalest/diagnostics";
import { describeElement, elementCount, type Mesh, ownerCell, type Stencil } from "@arbalest/mesh";
import { serialPool } from "@arbalest/threads";
import { buildRows, defineRowTask, type RowFunction, type RowWriter } from "../common/row-builder.js";
import { type NamedRequest, noOffset, type StencilSettings, writeUndefined } from "../common/settings.js";
import { faceMirror, hasMirror, mirrorSign, type Topology, topologyOf } from "../common/topology.js";
import { CellDifferences } from "./cell-differences.js";
import { FaceFormulas } from "./face-formulas.js";

type Gradient = "x" | "y" | "z";
type OneSided = `${"from" | "behind"} ${"down" | "up"}`;

/** Compact stencils over cells, each exact for linear fields unless it says otherwise. */
export interface FiniteVolumeNames {
  /**
   * `normal` is the derivative along the normal: the sum of `uncorrected`, which is the two-point difference, and
   * `correction`. `from down` is the down cell's value extrapolated to the face. `behind down` is
   * the change from the down cell to the face as the cells behind it predict it. Likewise for `up`.
   */
  readonly face: "value" | "normal" | "uncorrected" | "correction" | Gradient | OneSided;
  /** The least-squares gradient from the adjacent cells. A boundary cell has that of the cell behind it. */
  readonly cell: Gradient;
}

interface Job<Name> {
  readonly topology: Topology;
  readonly names: readonly Name[];
}

const axisOf = { x: 0, y: 1, z: 2 };

class FaceRows {
  private readonly mesh: Mesh;
  private readonly formulas: FaceFormulas;
  private readonly differences: CellDifferences;
  private readonly origin = new Float64Array(3);

  constructor(private readonly job: Job<FiniteVolumeNames["face"]>) {
    this.mesh = job.topology.mesh;
    this.formulas = new FaceFormulas(job.topology);
    this.differences = new CellDifferences(job.topology);
  }

  readonly build: RowFunction = (face, writers) => {
    const { holes } = this.job.topology;
    const down = this.mesh.faceDown[face];
    if (holes && (holes[down] || holes[this.mesh.faceUp[face]])) return true;
    this.formulas.moveTo(face);
    for (let k = 0; k < writers.length; k++) {
      if (!writers[k].wanted || this.write(this.job.names[k], face, writers[k])) continue;
      if (!holes) return false;
      writeUndefined(writers[k], down);
    }
    return true;
  };

  private write(name: FiniteVolumeNames["face"], face: number, writer: RowWriter): boolean {
    switch (name) {
      case "value":
        return this.formulas.interpolate(writer);
      case "normal":
      case "correction":
        return this.formulas.normalGradient(writer, name === "correction");
      case "uncorrected":
        this.formulas.uncorrectedGradient(writer);
        return true;
      case "x":
      case "y":
      case "z":
        return this.formulas.gradient(writer, axisOf[name]);
      default:
        return this.writeOneSided(name, face, writer);
    }
  }

  private writeOneSided(name: OneSided, face: number, writer: RowWriter): boolean {
    const { mesh, differences, origin } = this;
    const up = name === "from up" || name === "behind up";
    const behind = name === "behind down" || name === "behind up";
    const cell = up ? mesh.faceUp[face] : mesh.faceDown[face];
    const mirror = up ? faceMirror(mesh, face) : 0;
    for (let d = 0; d < 3; d++) {
      origin[d] = this.formulas.ends[up ? 3 + d : d];
      differences.along[d] = -mirrorSign(mirror, d) * origin[d];
    }
    if (cell >= mesh.domainCellCount) {
      if (!behind) writer.add(cell, 1, mirror, origin, 0);
      return true;
    }
    // On tetrahedra, extrapolation by a gradient from only the four adjacent cells lets errors grow.
    const tetrahedron = mesh.cellType[cell] === 4;
    if (behind) differences.fitBehind(cell);
    else if (!differences.fit(cell, tetrahedron ? 3 : 2)) return false;
    differences.write(writer, behind ? 0 : 1, mirror, origin);
    return true;
  }
}

function cellRows({ topology, names }: Job<Gradient>): RowFunction {
  const { mesh, holes } = topology;
  const differences = new CellDifferences(topology);
  return (cell, writers) => {
    const owner = ownerCell(mesh, cell);
    if (holes && (holes[cell] || holes[owner])) return true;
    for (let k = 0; k < writers.length; k++) {
      if (!writers[k].wanted) continue;
      for (let d = 0; d < 3; d++) differences.along[d] = d === axisOf[names[k]] ? 1 : 0;
      if (differences.fit(owner, 2)) differences.write(writers[k], 0, 0, noOffset);
      else if (holes) writeUndefined(writers[k], cell);
      else return false;
    }
    return true;
  };
}

const task = defineRowTask(import.meta.url, "finite-volume stencils", (job: Job<string> & { atFaces: boolean }) =>
  job.atFaces ? new FaceRows(job as Job<FiniteVolumeNames["face"]>).build : cellRows(job as Job<Gradient>),
);

/** The second-order stencils of finite-volume schemes, one for each request. They use two cells where two will do. */
export function finiteVolumeStencils<At extends keyof FiniteVolumeNames>(
  mesh: Mesh,
  centring: At,
  requests: readonly NamedRequest<FiniteVolumeNames[At]>[],
  settings: StencilSettings = {},
): Stencil[] {
  const names = requests.map((request) => request.name);
  const job = { topology: topologyOf(mesh, settings.holes), names, atFaces: centring === "face" };
  return buildRows(task, job, {
    rowCount: elementCount(mesh, centring),
    requests,
    mirrored: hasMirror(mesh),
    pool: settings.pool ?? serialPool,
    parallelFrom: 60_000,
    failure: (row) =>
      inputError({
        code: "kernel/degenerate-cells",
        message: `the cells round ${describeElement(mesh, centring, row)} do not determine a gradient`,
        help: "look for flattened or tangled cells there",
      }),
  });
}
