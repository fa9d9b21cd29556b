import { inputError } from "@arbalest/diagnostics";

/** This process's place among those that a launcher has started together. */
export interface Launch {
  readonly rank: number;
  readonly size: number;
}

/** Tells from the environment whether mpirun or srun started this process. A single Slurm task is a serial run. */
export function detectLaunch(env: NodeJS.ProcessEnv = process.env): Launch | undefined {
  if (env.OMPI_COMM_WORLD_SIZE)
    return { rank: Number(env.OMPI_COMM_WORLD_RANK), size: Number(env.OMPI_COMM_WORLD_SIZE) };
  const size = Number(env.PMI_SIZE ?? env.SLURM_STEP_NUM_TASKS);
  return size > 1 ? { rank: Number(env.PMI_RANK ?? env.SLURM_PROCID), size } : undefined;
}

export function serialOnly(what: string): Error {
  const message = `${what} cannot run on several processes`;
  return inputError({ code: "parallel/serial-only", message, help: "run it without mpirun or srun" });
}

/** PETSc's options have one dash and an underscore, as `-ksp_type` does. */
const petscOption = /^-[a-z][a-z0-9]*_\w+$/i;
const notAValue = /^-[^\d.]|\.(arb|in)$/;

/** Wraps each of PETSc's words, options and their values alike, in a `--petsc-arg` of ours. */
export function wrapPetscOptions(args: readonly string[]): string[] {
  const end = args.includes("--") ? args.indexOf("--") : args.length;
  return args.map((arg, k) => {
    const isValue = k > 0 && petscOption.test(args[k - 1]) && !notAValue.test(arg);
    return k < end && (isValue || petscOption.test(arg)) ? `--petsc-arg=${arg}` : arg;
  });
}
