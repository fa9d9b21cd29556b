import { inputError } from "@arbalest/diagnostics";

/** A C pointer. */
export type Handle = bigint;
export type NativeFunction = (...args: unknown[]) => number;

/** The PETSc library, and through it the MPI and C libraries that it is linked to. */
export interface Library {
  /** Each letter of `parameters` is a type: p pointer, i int, d double, z size_t, s string. The result is an int. */
  declare(name: string, parameters: string): NativeFunction;
  /** The same, for a function whose result is a pointer. */
  declarePointer(name: string, parameters: string): (...args: unknown[]) => Handle;
  addressOf(name: string): Handle;
  /** The value of a global pointer. */
  readPointer(name: string): Handle;
  readString(address: Handle): string;
  /** Native memory, without a copy. */
  view(address: Handle, bytes: number): ArrayBuffer;
}

/** What must be known of a build before any of its arrays can be read. */
export interface Build {
  readonly version: readonly number[];
  readonly integerBytes: number;
  readonly hasDoubleScalars: boolean;
  readonly mpi: string;
}

const cTypes: Readonly<Record<string, string>> = { p: "void *", i: "int", d: "double", z: "size_t", s: "const char *" };
/** From the enumeration PetscDataType of petscsystypes.h. */
const dataType = { double: 1, integer: 16 };
/** MUMPS and Scotch keep work arrays on the stack, and koffi's default one is small. */
const stackBytes = 16 * 2 ** 20;
const installHelp =
  "install it (Debian: apt-get install petsc-dev openmpi-bin), or give its path in ARBALEST_PETSC_LIBRARY";

/** Loads PETSc, and refuses a build that these bindings do not fit. */
export async function loadLibrary(): Promise<Library> {
  const koffi = await loadKoffi();
  const paths = candidatePaths(process.env);
  const reasons: string[] = [];
  for (const path of paths) {
    let library: Library;
    let build: Build;
    try {
      // Open MPI's plug-ins look for its symbols in the global scope.
      library = wrap(koffi, koffi.load(path, { global: true }));
      build = describeBuild(library);
    } catch (error) {
      reasons.push(`${path}: ${(error as Error).message}`);
      continue;
    }
    requireUsable(build, path);
    return library;
  }
  throw inputError({
    code: "petsc/not-found",
    message: "PETSc could not be loaded",
    help: installHelp,
    notes: reasons,
  });
}

export function requireUsable({ version, integerBytes, hasDoubleScalars, mpi }: Build, path: string): void {
  const [major, minor] = version;
  const faults = [
    ...(major === 3 && minor >= 18 ? [] : [`it is version ${version.join(".")}, not 3.18 or a later 3.x`]),
    ...(integerBytes === 4 ? [] : [`its integers have ${8 * integerBytes} bits, not 32`]),
    ...(hasDoubleScalars ? [] : ["its scalars are not real numbers in double precision"]),
    ...(mpi.startsWith("Open MPI") ? [] : [`it is built on ${mpi}, not Open MPI`]),
  ];
  if (faults.length === 0) return;
  const message = `the PETSc in ${path} cannot be used: ${faults.join("; ")}`;
  throw inputError({ code: "petsc/wrong-build", message, help: `for a build that fits, ${installHelp}` });
}

type Koffi = typeof import("koffi");

async function loadKoffi(): Promise<Koffi> {
  let koffi: Koffi;
  try {
    koffi = await import("koffi");
  } catch (error) {
    throw inputError({
      code: "petsc/no-koffi",
      message: "PETSc is called through the optional package koffi, which could not be loaded",
      help: "install it (npm install koffi), and PETSc too (Debian: apt-get install petsc-dev openmpi-bin)",
      notes: [(error as Error).message.split("\n")[0]],
    });
  }
  try {
    koffi.config({ sync_stack_size: stackBytes });
  } catch {
    // The host program has used koffi already, and its settings stand.
  }
  return koffi;
}

function candidatePaths({ ARBALEST_PETSC_LIBRARY, PETSC_DIR, PETSC_ARCH = "" }: NodeJS.ProcessEnv): string[] {
  if (ARBALEST_PETSC_LIBRARY) return [ARBALEST_PETSC_LIBRARY];
  const name = process.platform === "darwin" ? "libpetsc.dylib" : "libpetsc.so";
  const own = PETSC_DIR ? [`${PETSC_DIR}/${PETSC_ARCH}/lib/${name}`] : [];
  return [...own, "libpetsc_real.so", name];
}

function wrap(koffi: Koffi, native: ReturnType<Koffi["load"]>): Library {
  const addressOf = (name: string): Handle => koffi.address(native.symbol(name));
  const typesOf = (parameters: string): string[] => Array.from(parameters, (letter) => cTypes[letter]);
  return {
    declare: (name, parameters) => native.func(name, "int", typesOf(parameters)),
    declarePointer(name, parameters) {
      const call = native.func(name, "intptr_t", typesOf(parameters));
      return (...args) => BigInt(call(...args));
    },
    addressOf,
    readPointer: (name) => BigInt(koffi.decode(addressOf(name), "uintptr_t")),
    readString: (address) => (address === 0n ? "" : koffi.decode(address, "char", -1)),
    view: (address, bytes) => koffi.view(address, bytes),
  };
}

/** None of these calls needs PETSc or MPI to be initialised. Results get 8 bytes, since their width is not yet known. */
function describeBuild(library: Library): Build {
  const [major, minor, patch, bytes, scalar, found] = Array.from({ length: 6 }, () => new Int32Array(2));
  library.declare("PetscGetVersionNumber", "pppp")(major, minor, patch, null);
  library.declare("PetscDataTypeGetSize", "ip")(dataType.integer, bytes);
  library.declare("PetscDataTypeFromString", "spp")("scalar", scalar, found);
  const mpiVersion = Buffer.alloc(8192);
  library.declare("MPI_Get_library_version", "pp")(mpiVersion, new Int32Array(1));
  return {
    version: [major[0], minor[0], patch[0]],
    integerBytes: bytes[0],
    hasDoubleScalars: found[0] !== 0 && scalar[0] === dataType.double,
    mpi: mpiVersion.toString().split(/[,\n\0]/)[0],
  };
}
