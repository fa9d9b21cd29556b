import { inputError, PhaseClock } from "@arbalest/diagnostics";
import {
  type LinearSolver,
  type LinearSolverOptions,
  type LinearSystem,
  type MatrixLayout,
  SingularMatrixError,
  type SolveReport,
} from "@arbalest/sparse";
import type { Session } from "../session.js";
import type { Team } from "../team.js";
import { distribute } from "./distribution.js";
import { KrylovSolver } from "./krylov-solver.js";
import { couplesFields, requireFixedLevels, requireUsedColumns } from "./matrix-checks.js";
import { OwnRows } from "./own-rows.js";
import { PetscMatrix } from "./petsc-matrix.js";
import { chooseRecipes, methodNames, type Recipe, recipeAround, type Traits } from "./recipes.js";
import { refine } from "./refinement.js";

export interface PetscSolverOptions extends LinearSolverOptions {
  /** The rank that owns each cell. It has the rows of that cell, and need not have any others. */
  readonly cellOwner?: Int32Array;
  readonly dimension?: number;
  readonly isExplicit?: boolean;
}

/** What is kept for as long as the matrix keeps its pattern. */
interface Prepared {
  readonly pattern: Int32Array;
  readonly layout?: MatrixLayout;
  readonly meanVolume: number;
  readonly own: OwnRows;
  readonly matrix: PetscMatrix;
  readonly recipes: readonly Recipe[];
  version?: number;
  krylov?: KrylovSolver;
}

/** Options that PETSc reads only at its end, and those of methods that the default may or may not come to. */
const mayGoUnread = /^-(options|log|malloc|memory|objects|mat_mumps|pc_hypre)_/;

/** Solves by PETSc, on one process or several. A method that stalls gives way to a sturdier one for good. */
export class PetscSolver implements LinearSolver {
  private prepared?: Prepared;
  private rung = 0;
  private hasSolved = false;
  private readonly clock: PhaseClock;

  constructor(
    private readonly session: Session,
    private readonly team: Team,
    private readonly options: PetscSolverOptions,
  ) {
    const { method = "default", clock = new PhaseClock() } = options;
    if (!methodNames.includes(method)) {
      throw new RangeError(`no linear solver is named "${method}"; the names are ${methodNames.join(", ")}`);
    }
    this.clock = clock;
  }

  solve(system: LinearSystem, solution: Float64Array): SolveReport {
    if (system.matrix.size === 0) return { method: "PETSc", iterations: 0, residual: 0, converged: true };
    const prepared = this.clock.time("distribution", () => this.prepare(system));
    try {
      return this.clock.time("solve", () => this.climb(prepared, system, solution));
    } catch (error) {
      // A singular matrix says nothing about which method suits the next one.
      if (error instanceof SingularMatrixError) this.useRung(prepared, 0);
      throw error;
    }
  }

  dispose(): void {
    const { prepared } = this;
    this.prepared = undefined;
    if (prepared) this.team.cleanUp(() => destroy(prepared));
  }

  private climb(prepared: Prepared, system: LinearSystem, solution: Float64Array): SolveReport {
    const { team, session } = this;
    const { own, matrix, recipes } = prepared;
    const { maxIterations = Number.POSITIVE_INFINITY, shouldStop } = this.options;
    for (;;) {
      prepared.krylov ??= new KrylovSolver(session.api, team, matrix, recipes[Math.min(this.rung, recipes.length - 1)]);
      const { krylov } = prepared;
      const { outcome, iterations, residual } = refine(
        system,
        solution,
        { own, krylov, team },
        { maxIterations, shouldStop },
      );
      if (!this.hasSolved) this.refuseUnreadOptions();
      this.hasSolved = true;
      if (outcome === "singular" || outcome === "stalled") requireUsedColumns(system.matrix, own.rows, team);
      if (outcome === "singular") throw new SingularMatrixError("pivot", -1, -1);
      if (outcome !== "stalled" || this.rung + 1 >= recipes.length) {
        return { method: krylov.name, iterations, residual, converged: outcome === "converged" };
      }
      this.useRung(prepared, this.rung + 1);
    }
  }

  private useRung(prepared: Prepared, rung: number): void {
    this.team.meet();
    prepared.krylov?.destroy();
    prepared.krylov = undefined;
    this.rung = rung;
  }

  private prepare(system: LinearSystem): Prepared {
    const { team, prepared } = this;
    const isNewPattern = team.any(prepared?.pattern !== system.matrix.column || prepared.layout !== system.layout);
    if (!prepared || isNewPattern) {
      if (prepared) destroy(prepared);
      this.prepared = undefined;
      this.prepared = this.startPattern(system);
      return this.prepared;
    }
    if (team.any(system.version === undefined || system.version !== prepared.version)) {
      requireFixedLevels(system, prepared.own.rows, team);
      prepared.matrix.update(prepared.own.values(system, prepared.meanVolume));
      prepared.version = system.version;
    }
    return prepared;
  }

  private startPattern(system: LinearSystem): Prepared {
    const { team, session, options } = this;
    const { matrix: whole, layout, version } = system;
    const distribution = distribute(whole.size, layout, options.cellOwner, team);
    const own = new OwnRows(whole, distribution);
    if (team.any(own.hasZeroDiagonal(whole))) requireUsedColumns(whole, own.rows, team);
    requireFixedLevels(system, distribution.rows, team);
    const meanVolume = (layout?.elementVolume && meanOf(layout.elementVolume)) || 1;
    const block = { rowStart: own.rowStart, places: own.sortEntries(whole), values: own.values(system, meanVolume) };
    const recipes = this.recipesFor({
      size: whole.size,
      dimension: options.dimension ?? 2,
      isCoupled: couplesFields(whole, layout, own, team),
      isExplicit: options.isExplicit ?? false,
      has: (name) => session.api.integer("PetscHasExternalPackage", name) !== 0,
    });
    const matrix = new PetscMatrix(session.api, team, whole.size, block);
    return { pattern: whole.column, layout, version, meanVolume, own, matrix, recipes };
  }

  /** A preconditioner that the user names is the only one tried. */
  private recipesFor(traits: Traits): Recipe[] {
    const preconditioner = this.session.api.option("-pc_type");
    if (preconditioner !== undefined) return [recipeAround(preconditioner, traits)];
    return chooseRecipes(this.options.method ?? "default", traits);
  }

  private refuseUnreadOptions(): void {
    const { api, optionNames } = this.session;
    const isRead = (name: string): boolean => this.team.any(api.integer("PetscOptionsUsed", null, name.slice(1)) !== 0);
    const unread = optionNames.filter((name) => !mayGoUnread.test(name) && !isRead(name));
    if (unread.length === 0) return;
    throw inputError({
      code: "petsc/unused-option",
      message: `PETSc made no use of ${unread.join(", ")}`,
      help: "check the spelling, and name the method that it belongs to with -ksp_type or -pc_type",
    });
  }
}

function meanOf(values: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < values.length; k++) sum += values[k];
  return sum / values.length;
}

function destroy({ krylov, matrix }: Prepared): void {
  krylov?.destroy();
  matrix.destroy();
}
