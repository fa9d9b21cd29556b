export { Newton, type NewtonStep } from "./newton.js";
export { defaultNewtonOptions, type NewtonOptions } from "./newton-options.js";
export type { Blocks, Linearisation, MagnitudeOptions, NewtonFailure, NonlinearProblem } from "./nonlinear-problem.js";
