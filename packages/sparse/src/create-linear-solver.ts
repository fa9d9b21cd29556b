import { PhaseClock } from "@arbalest/diagnostics";
import { serialPool, type ThreadPool } from "@arbalest/threads";
import type { CsrMatrix } from "./csr-matrix.js";
import type { LinearSolver, LinearSystem, SolveReport } from "./linear-solver.js";
import { Heap } from "./loops/heap.js";
import { entryCount } from "./loops/rows.js";
import { Workspace } from "./loops/workspace.js";
import { chooseStrategies, type Method, methodFor } from "./strategy/choice.js";
import { ExactSolver } from "./strategy/exact-solver.js";
import { type Experience, LadderSolver, type Surroundings } from "./strategy/ladder-solver.js";

export interface LinearSolverOptions {
  /** The method to try first; one that stalls gives way to a sturdier one. The README lists the names. */
  readonly method?: string;
  readonly pool?: ThreadPool;
  /** Gets the time as "factorisation" (all set-up) and "solve". */
  readonly clock?: PhaseClock;
  /** An iterative solve ends unconverged after this many iterations, or when `shouldStop` says so. */
  readonly maxIterations?: number;
  readonly shouldStop?: () => boolean;
  /** `shouldStop` is asked every so many iterations; 100 by default. */
  readonly checkEvery?: number;
}

/** Each method with the names that stand for it, arb's among them. */
const methodNames: Record<Method, readonly string[]> = {
  default: [],
  direct: ["suitesparse", "intelpardiso", "intelpardisoooc", "intelpardisosafer", "pardiso", "hslma28", "sparse"],
  iterative: ["doglegdescent", "descent", "flexible", "singlegrid", "pardisoiterative"],
  lu: [],
  cg: [],
  gmres: ["mgmres"],
  bicgstab: ["bicg"],
  amg: ["multigrid"],
  ilu: [],
};

function methodNamed(name: string): Method {
  const key = name.toLowerCase().replace(/^suitesparse.*/, "suitesparse");
  const methods = Object.keys(methodNames) as Method[];
  const method = methods.find((candidate) => candidate === key || methodNames[candidate].includes(key));
  if (!method) throw new RangeError(`no linear solver is named "${name}"; the names are ${methods.join(", ")}`);
  return method;
}

/** A solver for a sequence of related systems. It chooses its methods by the size and shape of the matrix. */
export function createLinearSolver(options: LinearSolverOptions = {}): LinearSolver {
  const { pool = serialPool, clock = new PhaseClock(), maxIterations = Infinity, checkEvery = 100 } = options;
  const mustStop = (iterations: number) =>
    iterations >= maxIterations || (iterations % checkEvery === 0 && (options.shouldStop?.() ?? false));
  return new SequenceSolver(methodNamed(options.method ?? "default"), pool, { clock, mustStop });
}

class SequenceSolver implements LinearSolver {
  private pattern: Int32Array | undefined;
  private version: number | undefined;
  private ladder: LadderSolver | undefined;
  private exact: ExactSolver | undefined;
  private experience: Experience = { rung: 0, isProbed: false };
  private size = 0;
  private firstEntryCount = 0;
  private method: Method | undefined;
  private matrixCount = 0;
  private heap: Heap | undefined;

  constructor(
    private readonly wantedMethod: Method,
    private readonly pool: ThreadPool,
    private readonly surroundings: Surroundings,
  ) {}

  solve(system: LinearSystem, solution: Float64Array): SolveReport {
    const { matrix, rightHandSide, rowWeight, version } = system;
    if ([rightHandSide, solution, rowWeight ?? solution].some((vector) => vector.length < matrix.size)) {
      throw new RangeError(`the vectors of this system need ${matrix.size} entries`);
    }
    if (matrix.size === 0) return { method: "lu", iterations: 0, residual: 0, converged: true };
    const hasNewValues = matrix.column !== this.pattern || version === undefined || version !== this.version;
    if (hasNewValues) {
      const method = methodFor(matrix, this.wantedMethod, this.matrixCount++);
      const canCarryOn = matrix.column === this.pattern || (this.ladder && this.resemblesFirst(matrix));
      if (!canCarryOn || method !== this.method) this.startPattern(system, method);
      this.pattern = matrix.column;
    }
    this.version = version;
    try {
      return this.surroundings.clock.time("solve", () => this.solvePrepared(system, hasNewValues, solution));
    } catch (error) {
      // A singular matrix says nothing about which strategy suits the next one.
      this.dropPattern();
      this.experience = { rung: 0, isProbed: false };
      throw error;
    }
  }

  dispose(): void {
    this.dropPattern();
    this.heap?.dispose();
    this.heap = undefined;
  }

  /** A pattern grows a little when a limiter or an upwind choice flips. The old preconditioner is then worth trying. */
  private resemblesFirst(matrix: CsrMatrix): boolean {
    return matrix.size === this.size && Math.abs(entryCount(matrix) / this.firstEntryCount - 1) < 0.2;
  }

  private dropPattern(): void {
    this.ladder?.dispose();
    this.exact?.dispose();
    this.ladder = undefined;
    this.exact = undefined;
    this.pattern = undefined;
  }

  private startPattern(first: LinearSystem, method: Method): void {
    const { matrix, layout } = first;
    const { surroundings } = this;
    this.dropPattern();
    this.firstEntryCount = entryCount(matrix);
    if (matrix.size !== this.size || method !== this.method) this.experience = { rung: 0, isProbed: false };
    this.size = matrix.size;
    this.method = method;
    if (method === "lu") return;
    const workspace = new Workspace(this.heapFor(matrix));
    this.ladder = new LadderSolver(
      first,
      workspace,
      (system) => chooseStrategies(system.matrix, layout, method, workspace),
      this.experience,
      surroundings,
    );
  }

  /** Room for several copies of the matrix and a long Krylov basis. The pattern may grow a good deal within it. */
  private heapFor(matrix: CsrMatrix): Heap {
    const wanted = 60 * entryCount(matrix) + 2000 * matrix.size;
    if (!this.heap || this.heap.capacity < wanted) {
      this.heap?.dispose();
      this.heap = new Heap(2 * wanted, this.pool);
    }
    return this.heap;
  }

  private solvePrepared(system: LinearSystem, hasNewValues: boolean, solution: Float64Array): SolveReport {
    const report = this.ladder?.solve(system, hasNewValues, solution);
    if (report) return report;
    this.ladder?.dispose();
    this.ladder = undefined;
    this.exact ??= new ExactSolver(this.pool, this.surroundings.clock);
    return this.exact.solve(system, hasNewValues, solution);
  }
}
