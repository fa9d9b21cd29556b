type Cephes = typeof import("cephes");

let library: Cephes | undefined;

/** Loads the error, gamma and Bessel functions. Await it before evaluating one of them. */
export async function loadSpecialFunctions(): Promise<void> {
  if (library) return;
  const loaded = await import("cephes");
  await loaded.compiled;
  library = loaded;
}

/** Cephes throws at poles, outside a function's domain and on underflow, where IEEE arithmetic gives a value. */
function guarded(evaluate: (cephes: Cephes) => number): number {
  if (!library) throw new Error("await loadSpecialFunctions() before evaluating a special function");
  try {
    return evaluate(library);
  } catch (error) {
    if (!(error instanceof Error) || !error.message.startsWith("cephes reports")) throw error;
    return error.message.includes("underflow") ? 0 : Number.NaN;
  }
}

/** Beyond this, erf(x) rounds to ±1. */
const ERF_SATURATION = 6;

export const erf = (x: number): number => (Math.abs(x) > ERF_SATURATION ? Math.sign(x) : guarded((c) => c.erf(x)));
export const erfc = (x: number): number => (x < -ERF_SATURATION ? 2 : guarded((c) => c.erfc(x)));
export const gamma = (x: number): number => guarded((c) => c.gamma(x));
export const lgamma = (x: number): number => guarded((c) => c.lgam(x));

/** The (n + 1)th derivative of log Γ, which for n > 0 is (−1)^(n+1) n! ζ(n + 1, x). */
export function polygamma(n: number, x: number): number {
  return guarded((c) => (n === 0 ? c.psi(x) : (-1) ** (n + 1) * c.gamma(n + 1) * c.zeta(n + 1, x)));
}

export function besselJ(n: number, x: number): number {
  if (!Number.isFinite(n + x)) return Number.NaN;
  // The library's `jn` is inaccurate, so whole orders go through `jv` too.
  return guarded((c) => (n === 0 ? c.j0(x) : n === 1 ? c.j1(x) : c.jv(n, x)));
}

export function besselY(n: number, x: number): number {
  if (!Number.isFinite(n + x)) return Number.NaN;
  return guarded((c) => (n === 0 ? c.y0(x) : n === 1 ? c.y1(x) : c.yv(n, x)));
}
