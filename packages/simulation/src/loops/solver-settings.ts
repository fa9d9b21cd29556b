import type { Model } from "@arbalest/input";
import type { MagnitudeOptions, NewtonOptions } from "@arbalest/solver";
import { createLinearSolver, type LinearSolver, type LinearSolverOptions } from "@arbalest/sparse";
import type { Assignment } from "../setup/program.js";
import type { Setup } from "../setup/set-up.js";

export function newtonOptions({ general, solver }: Model): Partial<NewtonOptions> {
  return {
    tolerance: general.newtResTol,
    minSteps: general.newtStepMin,
    maxSteps: general.newtStepMax,
    linearTolerance: general.iterResTol,
    linearRelativeTolerance: general.iterResRelTol,
    backstepping: solver.backstepping,
    lambdaMin: solver.lambdaMin,
    lambdaDoublings: solver.stickyLambda ? solver.stickyLambdaIncrease : Number.POSITIVE_INFINITY,
    falseRootFactor: solver.lambdaLimitFalseRoot ? solver.lambdaLimitFalseRootFactor : 0,
    cautionFactor: solver.lambdaLimitCautiously ? solver.lambdaLimitCautiouslyFactor : Number.POSITIVE_INFINITY,
    largeErrorWeight: solver.weightLargeEquationErrors ? solver.weightLargeEquationErrorsFactor : undefined,
  };
}

/** The constants must have been evaluated. */
export function magnitudeOptions({ lowered }: Setup, { definition }: Assignment): MagnitudeOptions {
  if (!definition) return {};
  const { magnitude, dynamicMagnitude: dynamic, dynamicMagnitudeMultiplier: multiplier } = definition.options;
  if (typeof magnitude !== "object") return { initial: magnitude, dynamic, multiplier };
  return {
    initial: Math.abs(lowered.find(magnitude.name)?.field.values[0] ?? 0),
    holdFirstStep: true,
    dynamic,
    multiplier,
  };
}

export function chooseLinearSolver(setup: Setup, shouldStop: () => boolean): LinearSolver {
  const { model, extensions, stepper, pool, clock } = setup;
  const { linearSolver: name } = model.solver;
  const options: LinearSolverOptions = {
    method: name === "petsc" || name === "none" ? "default" : name,
    maxIterations: model.general.iterStepMax,
    checkEvery: model.general.iterStepCheck,
    shouldStop,
    pool,
    clock,
  };
  const usual = (): LinearSolver => createLinearSolver(options);
  const general = extensions.find((extension) => extension.linearSolver)?.linearSolver?.(usual, options) ?? usual();
  // Substitution needs all the rows, and a process that shares a run has only its own.
  return stepper && !setup.partition ? stepper.linearSolver(general) : general;
}
