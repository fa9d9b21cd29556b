import { writeSync } from "node:fs";
import { inputError } from "@arbalest/diagnostics";
import { type Library, loadLibrary } from "./native/library.js";
import { Communicator } from "./native/mpi.js";
import { PetscApi } from "./native/petsc-api.js";
import { Team } from "./team.js";

export interface PetscOptions {
  /** PETSc's own command-line words, as in `["-ksp_type", "gmres"]`. It also reads `PETSC_OPTIONS`. */
  readonly args?: readonly string[];
  /** For BLAS. The default is 1. */
  readonly threads?: number;
}

/** PETSc and MPI, which a process can start only once. They are finalised when it exits. */
export interface Session {
  readonly api: PetscApi;
  /** All the processes that were launched together. */
  readonly world: Team;
  /** Those of them that are on this machine. */
  readonly machine: Team;
  readonly alone: Team;
  /** The names of the options in `args`. */
  readonly optionNames: readonly string[];
}

/** How long a process on which PETSc has failed waits for the others to fail too, before it ends them all. */
const patienceMilliseconds = 10_000;
const failedRunStatus = 2;

let session: Promise<Session> | undefined;

export function openSession(options: PetscOptions = {}): Promise<Session> {
  if (session && options.args?.length) {
    throw inputError({
      code: "petsc/already-started",
      message: "PETSc has been started already, so it can take no more options",
      help: "give them all to the first call of startPetsc",
    });
  }
  session ??= start(options);
  return session;
}

async function start({ args = [], threads = 1 }: PetscOptions): Promise<Session> {
  prepareEnvironment(process.env, threads);
  const api = new PetscApi(await loadLibrary());
  const { library } = api;
  api.call("PetscPushErrorHandler", library.addressOf("PetscReturnErrorHandler"), null);
  // V8 needs its own signal handlers: WebAssembly's bounds checks are made by them.
  const words = ["arbalest", "-no_signal_handler", ...args];
  api.call(
    "PetscInitialize",
    Int32Array.of(words.length),
    BigUint64Array.of(argumentVector(library, words)),
    null,
    null,
  );
  const everyone = new Communicator(library, library.readPointer("PETSC_COMM_WORLD"));
  const world = new Team(everyone.duplicate());
  if (world.size > 1) api.onError = abortUnlessShared(everyone.duplicate());
  process.once("exit", () => {
    // A process that is made to exit alone must not wait for ever. The launcher then ends the others.
    if (world.isAtRest) api.call("PetscFinalize");
  });
  const optionNames = args.filter((word) => /^-[a-z]/i.test(word));
  const machine = new Team(everyone.onThisMachine());
  return { api, world, machine, alone: new Team(Communicator.self(library)), optionNames };
}

/** The libraries read these as they load. Whatever the user has set stands. */
function prepareEnvironment(env: NodeJS.ProcessEnv, threads: number): void {
  env.OMP_NUM_THREADS ??= `${threads}`;
  env.OPENBLAS_NUM_THREADS ??= env.OMP_NUM_THREADS;
  if (env.OMPI_COMM_WORLD_SIZE || env.PMIX_RANK || env.PMI_RANK) return;
  // A process on its own needs no daemon and no network.
  env.OMPI_MCA_ess_singleton_isolated ??= "1";
  env.OMPI_MCA_pml ??= "ob1";
  env.OMPI_MCA_btl ??= "self";
}

/** A C `argv`. PETSc keeps the pointers, so the memory is the C library's and is never freed. */
function argumentVector(library: Library, words: readonly string[]): bigint {
  const permanentCopy = (data: Uint8Array | BigUint64Array): bigint => {
    const address = new BigUint64Array(1);
    library.declare("posix_memalign", "pzz")(address, 16, data.byteLength);
    library.declare("memcpy", "ppz")(address[0], data, data.byteLength);
    return address[0];
  };
  return permanentCopy(BigUint64Array.from([...words.map((word) => permanentCopy(Buffer.from(`${word}\0`))), 0n]));
}

/**
 * An error that PETSc raises on every process is reported like any other. One that it raises on only some leaves the
 * rest waiting inside PETSc, where no roll call reaches them.
 */
function abortUnlessShared(communicator: Communicator): (error: Error) => void {
  return (error) => {
    // Higher ranks wait longer, so that only the lowest speaks.
    if (communicator.meetWithin(patienceMilliseconds + 2000 * Math.log2(1 + communicator.rank))) return;
    writeSync(2, `${error.message}\n  note: this was on rank ${communicator.rank}\n`);
    communicator.abort(failedRunStatus);
  };
}
