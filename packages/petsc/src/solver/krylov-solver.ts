import type { Handle } from "../native/library.js";
import type { PetscApi } from "../native/petsc-api.js";
import type { Team } from "../team.js";
import type { PetscMatrix } from "./petsc-matrix.js";
import type { Recipe } from "./recipes.js";

/** From KSPConvergedReason of petscksp.h. */
const preconditionerFailed = -11;
/** Entries of MUMPS's array INFOG, and the statuses by which it calls a matrix singular. */
const mumpsInfo = { status: 1, nullPivots: 28 };
const singularStatuses = [-6, -10];
/** These make sense only for the method that the recipe names. */
const methodSettings = ["-ksp_pc_side", "-ksp_norm_type"];

export interface Pass {
  readonly iterations: number;
  /** `broken` leaves no usable solution. */
  readonly outcome: "converged" | "unfinished" | "broken" | "singular";
}

/** One of PETSc's KSP objects, set up by a recipe and by the user's options, which win. */
export class KrylovSolver {
  /** The user has said when a solve is to stop. */
  readonly hasOwnStop: boolean;
  private readonly handle: Handle;
  private readonly defaults: Recipe;
  private readonly usesMumps: boolean;

  constructor(
    private readonly api: PetscApi,
    private readonly team: Team,
    private readonly matrix: PetscMatrix,
    recipe: Recipe,
  ) {
    const isGiven = (name: string): boolean => api.option(name) !== undefined;
    const isOverridden = (name: string): boolean =>
      isGiven(name) || (methodSettings.includes(name) && isGiven("-ksp_type"));
    this.defaults = Object.fromEntries(Object.entries(recipe).filter(([name]) => !isOverridden(name)));
    this.hasOwnStop = ["-ksp_rtol", "-ksp_atol", "-ksp_max_it"].some(isGiven);
    this.usesMumps = this.defaults["-pc_factor_mat_solver_type"] === "mumps";
    team.meet();
    this.handle = api.handle("KSPCreate", team.communicator.handle);
    api.call("KSPSetOperators", this.handle, matrix.handle, matrix.handle);
    this.withDefaults(() => api.call("KSPSetFromOptions", this.handle));
  }

  get name(): string {
    const { api, handle } = this;
    const preconditioner = this.usesMumps ? "MUMPS" : api.text("PCGetType", api.handle("KSPGetPC", handle));
    const method = api.text("KSPGetType", handle);
    return `PETSc ${method === "preonly" ? preconditioner : `${method} with ${preconditioner}`}`;
  }

  /** Overwrites this process's part of the right-hand side with its part of the solution. */
  solve(vector: Float64Array, reduction: number, maxIterations: number): Pass {
    const { api, handle, matrix } = this;
    this.team.meet();
    if (!this.hasOwnStop) this.setLimits(reduction, maxIterations);
    matrix.writeRightHandSide(vector);
    // Factorisations and inner solvers read their options only now.
    this.withDefaults(() => api.call("KSPSolve", handle, matrix.rightHandSide, matrix.solution));
    matrix.readSolution(vector);
    return { iterations: api.integer("KSPGetIterationNumber", handle), outcome: this.outcome() };
  }

  destroy(): void {
    this.api.release("KSPDestroy", this.handle);
  }

  private setLimits(reduction: number, maxIterations: number): void {
    const [absolute, divergence] = [new Float64Array(1), new Float64Array(1)];
    this.api.call("KSPGetTolerances", this.handle, null, absolute, divergence, null);
    this.api.call("KSPSetTolerances", this.handle, reduction, absolute[0], divergence[0], maxIterations);
  }

  private outcome(): Pass["outcome"] {
    const { api, handle } = this;
    const reason = api.integer("KSPGetConvergedReason", handle);
    if (this.usesMumps) {
      const factors = api.handle("PCFactorGetMatrix", api.handle("KSPGetPC", handle));
      const info = (entry: number): number => api.integer("MatMumpsGetInfog", factors, entry);
      const status = info(mumpsInfo.status);
      if (singularStatuses.includes(status) || (status >= 0 && info(mumpsInfo.nullPivots) > 0)) return "singular";
    }
    if (reason > 0) return "converged";
    return reason === preconditionerFailed ? "broken" : "unfinished";
  }

  private withDefaults(work: () => void): void {
    const defaults = Object.entries(this.defaults);
    for (const [name, value] of defaults) this.api.call("PetscOptionsSetValue", null, name, value);
    try {
      work();
    } finally {
      for (const [name] of defaults) this.api.call("PetscOptionsClearValue", null, name);
    }
  }
}
