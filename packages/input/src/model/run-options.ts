import type { Span } from "@arbalest/diagnostics";

/** `GENERAL_OPTIONS`. Each key is the option's name, in camel case. */
export interface GeneralOptions {
  /** As set by the option alone. `Model.transient` says what kind the run is. */
  readonly transientSimulation: boolean;
  readonly newtientSimulation: boolean;
  /** Absent: 0, or the count in a restart file. */
  readonly timestepStart?: number;
  readonly newtStepStart?: number;
  readonly timestepMax: number;
  readonly timestepMin: number;
  readonly timestepAdditional: number;
  readonly timestepOut: number;
  readonly newtStepOut: number;
  readonly timestepRewind: number;
  readonly timestepRewindMax: number;
  readonly newtStepMaxIfTimestepRewind: number;
  readonly newtResTol: number;
  readonly newtStepMax: number;
  readonly newtStepMin: number;
  readonly newtStepDebugOut: number;
  readonly iterResTol: number;
  readonly iterResRelTol: number;
  readonly iterStepMax: number;
  readonly iterStepCheck: number;
  /** With `default` and `on` resolved by the kind of run. */
  readonly outputStepFile: "newtstep" | "timestep" | "output" | "final" | "off";
  /** Fortran edit descriptors, checked and in lower case: `g15.8`. */
  readonly outputStpFormat: string;
  readonly outputStatFormat: string;
  readonly outputMshFormat: string;
  readonly outputTxtFormat: string;
  readonly outputTxtFile: boolean;
  readonly outputDebugFile: boolean;
  readonly outputDirTouchFiles: boolean;
  readonly convergenceDetailsFile: boolean;
  readonly axisymmetric?: "x" | "y";
  readonly checkUnits: boolean;
}

/** arb's many solver names become `direct` or `iterative`. */
export type LinearSolverName =
  "default" | "none" | "direct" | "iterative" | "lu" | "cg" | "gmres" | "bicgstab" | "amg" | "ilu" | "petsc";

/** `SOLVER_OPTIONS` */
export interface SolverOptions {
  readonly linearSolver: LinearSolverName;
  readonly backstepping: boolean;
  readonly lambdaMin: number;
  readonly stickyLambda: boolean;
  readonly stickyLambdaIncrease: number;
  readonly lambdaLimitFalseRoot: boolean;
  readonly lambdaLimitFalseRootFactor: number;
  readonly lambdaLimitCautiously: boolean;
  readonly lambdaLimitCautiouslyFactor: number;
  readonly weightLargeEquationErrors: boolean;
  readonly weightLargeEquationErrorsFactor: number;
  readonly checkSolutionAccuracy: boolean;
}

export type TimeScheme = "euler" | "bdf2" | "bdf3" | "bdf4" | "cranknicolson" | "explicit" | "pc2";

/** `TIME_OPTIONS`. Each number has been checked alone (`dt` > 0 and so on), and `end` against `start`. */
export interface TimeOptions {
  readonly scheme: TimeScheme;
  readonly start: number;
  readonly end?: number;
  readonly dt?: number;
  readonly outputEvery?: number;
  readonly cfl?: number;
  readonly dtMax?: number;
  readonly tolerance?: number;
  /** The last such statement. */
  readonly span: Span;
}

/** `PROBE_OPTIONS` */
export interface ProbeOptions {
  /** A plain file name, for the output folder. */
  readonly file: string;
  readonly frequency: number;
}
