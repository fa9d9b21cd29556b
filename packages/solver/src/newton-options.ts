export interface NewtonOptions {
  /** The state has converged when R = rms(F / M) is at most this. */
  readonly tolerance: number;
  /** The step counter reaches at least `minSteps`, converged or not, and otherwise at most `maxSteps`. */
  readonly minSteps: number;
  readonly maxSteps: number;
  /** The last linear solve of a loop goes at least this far, in the same measure as R. */
  readonly linearTolerance: number;
  /** Any linear solve may stop at this fraction of R. */
  readonly linearRelativeTolerance: number;
  /** Systems of at most this size are solved to round-off at every step. */
  readonly exactUpTo: number;
  /** Whether the step length λ is halved until the residual falls. */
  readonly backstepping: boolean;
  readonly lambdaMin: number;
  /** A step starts from 2^this times the last λ tried. `Infinity` starts each step from 1. */
  readonly lambdaDoublings: number;
  /** A trial is accepted, though R did not fall, once λ/2 < this / sqrt(R d); d is the rms of δ / M. 0 for never. */
  readonly falseRootFactor: number;
  /** A trial is accepted as a descent only if λ d R is below this. */
  readonly cautionFactor: number;
  /** If given as w, each a = |F| / M counts as a (N a + w) / (a + w) in R, so that a few large errors are not lost. */
  readonly largeErrorWeight?: number;
}

export const defaultNewtonOptions: NewtonOptions = {
  tolerance: 1e-10,
  minSteps: 1,
  maxSteps: 1000,
  linearTolerance: 1e-11,
  linearRelativeTolerance: 0,
  exactUpTo: 5000,
  backstepping: true,
  lambdaMin: 1e-10,
  lambdaDoublings: 1,
  falseRootFactor: 1e-4,
  cautionFactor: Number.POSITIVE_INFINITY,
};
