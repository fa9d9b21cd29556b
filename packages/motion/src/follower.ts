import { runError } from "@arbalest/diagnostics";
import type { Mesh } from "@arbalest/mesh";
import { type CsrMatrix, createLinearSolver, type LinearSolver } from "@arbalest/sparse";
import { sharedFloat64, sharedInt32, type ThreadPool } from "@arbalest/threads";
import { axesOf, dot } from "./axes.js";
import { type NodeMatrix, nodeLaplacian, nodePattern } from "./node-laplacian.js";
import { connectedTo, periodicLeaders } from "./node-sets.js";
import { slidingDirections, unitVector } from "./sliding.js";
import { Stiffening } from "./stiffening.js";

export interface FollowerOptions {
  /** Lists of boundary faces, whose outlines must not slide. By default, the mesh's face groups. */
  readonly patches?: readonly ArrayLike<number>[];
  readonly pool?: ThreadPool;
}

/** Entries this far below the diagonal are the round-off of terms that cancel. */
const negligible = 1e-14;
const mostStiffenings = 6;

interface Equations {
  readonly laplacian: NodeMatrix;
  readonly matrix: CsrMatrix;
  readonly solver: LinearSolver;
}

/**
 * Extends the displacement of some nodes to the rest, as a harmonic field on the mesh as it lay when this was made.
 * Where that would crush cells, they are made stiffer and the field is found again.
 * The result depends only on the present displacement, so a periodic motion brings every node back.
 */
export class Follower {
  /** For each node, the one that stands for it and its periodic images. */
  readonly leaders: Int32Array;
  /** Node n has the unknowns from firstUnknown[n] up to firstUnknown[n + 1]: its distances along `direction`. */
  private readonly firstUnknown: Int32Array;
  private readonly direction: Float64Array;
  /** For each leader, a driven node among its images, or −1. */
  private readonly driver: Int32Array;
  /** With the geometry that it had at first. */
  private readonly mesh: Mesh;
  private readonly pool?: ThreadPool;
  /** With all cells equally stiff. */
  private readonly plain: Equations;
  private readonly stiffening: Stiffening;
  private readonly load: Float64Array;
  private readonly solution: Float64Array;

  /** @param isDriven 1 for each node whose displacement will be given */
  constructor(
    mesh: Mesh,
    private readonly isDriven: Uint8Array,
    { patches, pool }: FollowerOptions = {},
  ) {
    const axes = axesOf(mesh);
    const leaders = periodicLeaders(mesh);
    this.leaders = leaders;
    this.driver = new Int32Array(mesh.nodeCount).fill(-1);
    for (let node = 0; node < mesh.nodeCount; node++) if (isDriven[node]) this.driver[leaders[node]] = node;

    const groups = mesh.groups.filter(({ centring }) => centring === "face").map(({ members }) => members);
    const sliding = slidingDirections(mesh, axes, patches ?? groups, leaders);
    const isReached = connectedTo(mesh, isDriven, leaders);
    const everyWay = axes.map(unitVector);
    this.firstUnknown = new Int32Array(mesh.nodeCount + 1);
    this.direction = new Float64Array(3 * axes.length * mesh.nodeCount);
    let size = 0;
    for (let node = 0; node < mesh.nodeCount; node++) {
      const follows = leaders[node] === node && isReached[node] && this.driver[node] < 0;
      if (follows) for (const way of sliding.get(node) ?? everyWay) this.direction.set(way, 3 * size++);
      this.firstUnknown[node + 1] = size;
    }
    this.load = sharedFloat64(size);
    this.solution = sharedFloat64(size);
    this.pool = pool;
    this.mesh = withOwnGeometry(mesh);
    const givesWay = (leader: number): boolean => this.firstUnknown[leader + 1] > this.firstUnknown[leader];
    this.plain = this.equationsOf(nodeLaplacian(mesh, leaders, nodePattern(mesh, leaders, givesWay)));
    this.stiffening = new Stiffening(
      this.mesh,
      cellsWith(mesh, (node) => givesWay(leaders[node])),
    );
  }

  /** Fills in the entries of the nodes that are not driven. There are three for each node. */
  follow(displacement: Float64Array): void {
    const { mesh, leaders, plain } = this;
    this.extend(plain, displacement);
    const weights = new Float64Array(mesh.domainCellCount).fill(1);
    for (let round = 0; round < mostStiffenings && this.stiffening.raise(weights, displacement); round++) {
      const stiffened = this.equationsOf(nodeLaplacian(mesh, leaders, plain.laplacian, weights));
      try {
        this.extend(stiffened, displacement);
      } finally {
        stiffened.solver.dispose();
      }
    }
  }

  dispose(): void {
    this.plain.solver.dispose();
  }

  private equationsOf(laplacian: NodeMatrix): Equations {
    return { laplacian, matrix: this.assemble(laplacian), solver: createLinearSolver({ pool: this.pool }) };
  }

  private extend(equations: Equations, displacement: Float64Array): void {
    const { leaders, driver, firstUnknown, direction, solution, isDriven } = this;
    this.solve(equations, displacement);
    for (let node = 0; node < leaders.length; node++) {
      if (isDriven[node]) continue;
      const leader = leaders[node];
      for (let axis = 0; axis < 3; axis++) {
        let sum = driver[leader] < 0 ? 0 : displacement[3 * driver[leader] + axis];
        for (let i = firstUnknown[leader]; i < firstUnknown[leader + 1]; i++)
          sum += solution[i] * direction[3 * i + axis];
        displacement[3 * node + axis] = sum;
      }
    }
  }

  private solve({ laplacian, matrix, solver }: Equations, displacement: Float64Array): void {
    const { driver, firstUnknown, direction, solution } = this;
    const { rowStart, column, value } = laplacian;
    const load = this.load.fill(0);
    for (let node = 0; node < driver.length; node++) {
      for (let k = rowStart[node]; k < rowStart[node + 1]; k++) {
        const driven = driver[column[k]];
        for (let i = firstUnknown[node]; driven >= 0 && i < firstUnknown[node + 1]; i++) {
          load[i] -= value[k] * dot(direction, 3 * i, displacement, 3 * driven);
        }
      }
    }
    solution.fill(0);
    const size = Math.sqrt(load.reduce((sum, x) => sum + x * x, 0) / load.length);
    if (!(size > 0)) return;
    const { residual } = solver.solve({ matrix, version: 0, rightHandSide: load, tolerance: 0 }, solution);
    if (residual <= 1e-8 * size) return;
    throw runError({
      code: "motion/cannot-follow",
      message: "the equations by which the interior of the mesh follows its boundary could not be solved",
      help: "look for flattened cells, or give the motion of all nodes with MESH_MOTION on a cell region",
    });
  }

  private assemble(laplacian: NodeMatrix): CsrMatrix {
    const { firstUnknown, direction } = this;
    const size = this.load.length;
    const rowStart = sharedInt32(size + 1);
    const column = sharedInt32(this.mesh.dimension ** 2 * laplacian.column.length);
    const value = sharedFloat64(column.length);
    let count = 0;
    for (let node = 0; node + 1 < firstUnknown.length; node++) {
      for (let i = firstUnknown[node]; i < firstUnknown[node + 1]; i++) {
        const diagonal = laplacian.value[laplacian.column.indexOf(node, laplacian.rowStart[node])];
        for (let k = laplacian.rowStart[node]; k < laplacian.rowStart[node + 1]; k++) {
          const other = laplacian.column[k];
          for (let j = firstUnknown[other]; j < firstUnknown[other + 1]; j++) {
            column[count] = j;
            value[count] = laplacian.value[k] * dot(direction, 3 * i, direction, 3 * j);
            if (Math.abs(value[count]) > negligible * diagonal) count++;
          }
        }
        rowStart[i + 1] = count;
      }
    }
    return { size, rowStart, column: column.subarray(0, count), value: value.subarray(0, count) };
  }
}

function withOwnGeometry(mesh: Mesh): Mesh {
  const { nodeX, faceArea, faceNormal, cellVolume } = mesh;
  return {
    ...mesh,
    nodeX: nodeX.slice(),
    faceArea: faceArea.slice(),
    faceNormal: faceNormal.slice(),
    cellVolume: cellVolume.slice(),
  };
}

function cellsWith(
  { domainCellCount, cellNodes: { rowStart, index } }: Mesh,
  test: (node: number) => boolean,
): Int32Array {
  const all = new Int32Array(domainCellCount).map((_, cell) => cell);
  return all.filter((cell) => index.subarray(rowStart[cell], rowStart[cell + 1]).some(test));
}
