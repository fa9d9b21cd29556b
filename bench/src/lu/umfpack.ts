import type { CsrMatrix } from "@arbalest/sparse";
import koffi from "koffi";
import { type LuTimes, timed } from "./lu-times.js";

// Constants of umfpack.h.
const control = { length: 20, strategy: 5, ordering: 10 };
const info = { length: 90, flops: 42, lowerEntries: 43, upperEntries: 44 };
const symmetricStrategy = 3;
const transposedSystem = 1;

/** The ways to run UMFPACK. The symmetric strategy prefers pivots on the diagonal, as ours does. */
export const umfpackVariants = {
  "METIS, symmetric": { ordering: 3, strategy: symmetricStrategy },
  "AMD, symmetric": { ordering: 1, strategy: symmetricStrategy },
} as const;
export type UmfpackVariant = keyof typeof umfpackVariants;

export type Umfpack = (matrix: CsrMatrix, b: Float64Array, x: Float64Array, variant: UmfpackVariant) => LuTimes;

function loadLibrary(names: readonly string[]): ReturnType<typeof koffi.load> | undefined {
  for (const name of names) {
    try {
      return koffi.load(name);
    } catch {
      // Another version may be installed.
    }
  }
  return undefined;
}

/** The system's UMFPACK with its BLAS on one thread, or undefined if it is not installed. */
export function loadUmfpack(): Umfpack | undefined {
  const library = loadLibrary(["libumfpack.so.5", "libumfpack.so.6"]);
  if (!library) return undefined;
  loadLibrary(["libopenblas.so.0"])?.func("void openblas_set_num_threads(int)")(1);
  const arrays = "int64_t *, int64_t *, double *";
  const defaults = library.func("void umfpack_dl_defaults(double *)");
  const symbolic = library.func(
    `int umfpack_dl_symbolic(int64_t, int64_t, ${arrays}, _Out_ void **, double *, double *)`,
  );
  const numeric = library.func(`int umfpack_dl_numeric(${arrays}, void *, _Out_ void **, double *, double *)`);
  const solve = library.func(
    `int umfpack_dl_solve(int64_t, ${arrays}, double *, double *, void *, double *, double *)`,
  );
  const freeSymbolic = library.func("void umfpack_dl_free_symbolic(_Inout_ void **)");
  const freeNumeric = library.func("void umfpack_dl_free_numeric(_Inout_ void **)");

  return ({ size, rowStart, column, value }, b, x, variant) => {
    // UMFPACK reads columns. Given our rows it factorises the transpose, so it is asked to solve with that transposed.
    const matrix = [BigInt64Array.from(rowStart, BigInt), BigInt64Array.from(column, BigInt), new Float64Array(value)];
    const settings = new Float64Array(control.length);
    const report = new Float64Array(info.length);
    defaults(settings);
    settings[control.ordering] = umfpackVariants[variant].ordering;
    settings[control.strategy] = umfpackVariants[variant].strategy;
    const run = (step: (...args: unknown[]) => number, ...args: unknown[]): number =>
      timed(() => {
        const status = step(...args, settings, report);
        if (status !== 0) throw new Error(`UMFPACK failed with status ${status}`);
      });

    const [analysis, factors] = [[null], [null]];
    const analyse = run(symbolic, size, size, ...matrix, analysis);
    const factorise = run(numeric, ...matrix, analysis[0], factors);
    const flops = report[info.flops];
    const factorEntries = report[info.lowerEntries] + report[info.upperEntries] - size;
    const solveSeconds = run(solve, transposedSystem, ...matrix, x, b, factors[0]);
    freeNumeric(factors);
    freeSymbolic(analysis);
    return { analyse, factorise, solve: solveSeconds, flops, factorEntries };
  };
}
