import { setTimeout as sleep } from "node:timers/promises";
import { inputError } from "@arbalest/diagnostics";
import { type Petsc, startPetsc } from "@arbalest/petsc";
import type { Launch } from "../launch.js";
import { reportingFailure } from "../report-failure.js";
import { terminalScreen } from "../screen/screen.js";
import type { RunFlags } from "./run.js";

/** Long enough for rank 0 to fail, and for the launcher to end the others. */
const graceMilliseconds = 10_000;

/** Runs work with PETSc, on all the processes that were launched. Returns the exit status. */
export async function onPetsc(
  { petscArg, threads }: RunFlags,
  launch: Launch | undefined,
  work: (petsc: Petsc) => Promise<number>,
): Promise<number> {
  let petsc: Petsc;
  try {
    petsc = await startPetsc({ args: petscArg, threads });
    requireWholeLaunch(petsc, launch);
  } catch (error) {
    if (!launch?.rank) throw error;
    // Without MPI this process cannot tell whether rank 0 is saying the same. If it is still alive later, it was not.
    await sleep(graceMilliseconds);
    return reportingFailure(terminalScreen(), () => Promise.reject(error));
  }
  return petsc.run(() => work(petsc));
}

/** Under another MPI's launcher each process would think itself alone, and all would write the same files. */
function requireWholeLaunch({ processes }: Petsc, launch: Launch | undefined): void {
  if (!launch || launch.size === processes.size) return;
  throw inputError({
    code: "parallel/wrong-launcher",
    message: `${launch.size} processes were started, but PETSc's MPI sees ${processes.size}`,
    help: "use the mpirun of the Open MPI that PETSc was built with, or srun --mpi=pmix",
  });
}
