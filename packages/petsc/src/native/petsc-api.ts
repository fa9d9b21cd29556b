import { runError } from "@arbalest/diagnostics";
import type { Handle, Library, NativeFunction } from "./library.js";

/** The PETSc functions in use, with their parameters as `Library.declare` takes them. */
const signatures = {
  PetscInitialize: "pppp",
  PetscFinalize: "",
  PetscPushErrorHandler: "pp",
  PetscHasExternalPackage: "sp",
  PetscOptionsGetString: "psspzp",
  PetscOptionsSetValue: "pss",
  PetscOptionsClearValue: "ps",
  PetscOptionsUsed: "psp",
  MatCreate: "pp",
  MatSetSizes: "piiii",
  MatSetType: "ps",
  MatSeqAIJSetPreallocationCSR: "pppp",
  MatMPIAIJSetPreallocationCSR: "pppp",
  MatSeqAIJGetArray: "pp",
  MatSeqAIJRestoreArray: "pp",
  MatAssemblyBegin: "pi",
  MatAssemblyEnd: "pi",
  MatUpdateMPIAIJWithArray: "pp",
  MatCreateVecs: "ppp",
  MatMumpsGetInfog: "pip",
  MatDestroy: "p",
  VecGetArray: "pp",
  VecRestoreArray: "pp",
  VecDestroy: "p",
  KSPCreate: "pp",
  KSPSetOperators: "ppp",
  KSPSetFromOptions: "p",
  KSPSetTolerances: "pdddi",
  KSPGetTolerances: "ppppp",
  KSPSolve: "ppp",
  KSPGetIterationNumber: "pp",
  KSPGetConvergedReason: "pp",
  KSPGetType: "pp",
  KSPGetPC: "pp",
  KSPDestroy: "p",
  PCGetType: "pp",
  PCFactorGetMatrix: "pp",
} as const;

type FunctionName = keyof typeof signatures;

/** Checked calls to PETSc. */
export class PetscApi {
  /** Hears of an error before it is thrown. Other processes may still be inside the call that failed. */
  onError: (error: Error) => void = () => {};
  private readonly functions = new Map<FunctionName, NativeFunction>();
  private readonly memcpy: NativeFunction;

  constructor(readonly library: Library) {
    this.memcpy = library.declare("memcpy", "ppz");
  }

  call(name: FunctionName, ...args: unknown[]): void {
    const native = this.functions.get(name) ?? this.library.declare(name, signatures[name]);
    this.functions.set(name, native);
    const code = native(...args);
    if (code === 0) return;
    const error = runError({
      code: "petsc/error",
      message: `PETSc failed in ${name}: ${this.describe(code)}`,
      help: "check the PETSc options, or leave them out to get the default solver",
    });
    this.onError(error);
    throw error;
  }

  /** Calls a function whose last parameter receives a pointer. */
  handle(name: FunctionName, ...args: unknown[]): Handle {
    const result = new BigUint64Array(1);
    this.call(name, ...args, result);
    return result[0];
  }

  /** Calls a function whose last parameter receives an integer or a flag. */
  integer(name: FunctionName, ...args: unknown[]): number {
    const result = new Int32Array(1);
    this.call(name, ...args, result);
    return result[0];
  }

  text(name: FunctionName, ...args: unknown[]): string {
    return this.library.readString(this.handle(name, ...args));
  }

  /** The value of one of PETSc's options, if it is set. */
  option(name: string): string | undefined {
    const value = Buffer.alloc(256);
    const isSet = this.integer("PetscOptionsGetString", null, null, name, value, value.length) !== 0;
    return isSet ? value.toString("utf8", 0, value.indexOf(0)) : undefined;
  }

  /** Calls a function that takes the address of a handle, in order to clear it. */
  release(name: FunctionName, ...handles: Handle[]): void {
    this.call(name, ...handles.slice(0, -1), BigUint64Array.from(handles.slice(-1)));
  }

  copy(to: Handle | Float64Array, from: Handle | Float64Array, count: number): void {
    if (count > 0) this.memcpy(to, from, count * Float64Array.BYTES_PER_ELEMENT);
  }

  private describe(code: number): string {
    const [general, specific] = [new BigUint64Array(1), new BigUint64Array(1)];
    this.library.declare("PetscErrorMessage", "ipp")(code, general, specific);
    const { readString } = this.library;
    return readString(specific[0]).trim() || readString(general[0]) || `error ${code}`;
  }
}
