import type { Processes } from "@arbalest/compiler";
import type { FeatureModule } from "@arbalest/simulation";
import type { LinearSolver, LinearSolverOptions } from "@arbalest/sparse";
import { featureFor } from "./feature.js";
import { openSession, type PetscOptions } from "./session.js";
import { PetscSolver } from "./solver/petsc-solver.js";

/** PETSc on the processes that were launched together, or on this one alone. */
export interface Petsc {
  readonly processes: Processes;
  /** Shares a simulation among the processes. */
  readonly feature: FeatureModule;
  /** Every process calls this with the same work. If it throws on any of them, it throws that error on all. */
  run<Result>(work: () => Promise<Result> | Result): Promise<Result>;
  /** A solver for matrices that this process holds whole. */
  linearSolver(options?: Omit<LinearSolverOptions, "pool">): LinearSolver;
}

/** Loads and initialises the system's PETSc. If it is missing or does not fit, the error says what to install. */
export async function startPetsc(options: PetscOptions = {}): Promise<Petsc> {
  const session = await openSession(options);
  const { world, alone } = session;
  return {
    processes: world,
    feature: featureFor(session, world),
    run: (work) => world.run(work),
    linearSolver: (solverOptions = {}) => new PetscSolver(session, alone, solverOptions),
  };
}

/** What `linearsolver=petsc` stands for: PETSc as the linear solver of one process. */
export async function loadSolverFeature(): Promise<FeatureModule> {
  const session = await openSession();
  return featureFor(session, session.alone);
}
