import { ArbalestError, type Diagnostic } from "@arbalest/diagnostics";
import type { Model } from "@arbalest/input";
import type { RunEvent } from "./events.js";
import type { RunExtension } from "./extension.js";
import { compareCounts, countsOf, unbalancedBoundaries, type VariableCount } from "./failures/counts.js";
import { blameOption } from "./failures/place-error.js";
import { findEmptyLine, findFloatingUnknown } from "./failures/singularity.js";
import type { RunOptions } from "./run-options.js";
import { explainExhaustion, type ProblemSize } from "./setup/memory.js";
import { compileSystem, type Setup, setUp } from "./setup/set-up.js";
import { Evaluator } from "./state/evaluator.js";
import { initialise } from "./state/initialise.js";

export interface CheckSummary {
  readonly cells: number;
  readonly unknowns: readonly VariableCount[];
  readonly equations: readonly VariableCount[];
}

export interface CheckReport {
  /** Errors and warnings. The input can be run if none is an error. */
  readonly diagnostics: readonly Diagnostic[];
  /** Absent if an error came before the variables could be counted. */
  readonly summary?: CheckSummary;
}

/** Finds what can be found without solving, and writes nothing. */
export async function checkModel(model: Model, options: RunOptions = {}): Promise<CheckReport> {
  const diagnostics: Diagnostic[] = [];
  const size: ProblemSize = {};
  const onEvent = (event: RunEvent): void => {
    if (event.type === "warning") diagnostics.push(event.diagnostic);
    else options.onEvent?.(event);
  };
  const extensions: RunExtension[] = [];
  let summary: CheckSummary | undefined;
  try {
    const setup = await setUp(model, { ...options, onEvent }, size, extensions);
    for (const problem of setup.lowered.checkUnits()) setup.warn(problem);
    const system = compileSystem(setup, size);
    summary = {
      cells: setup.mesh.domainCellCount,
      unknowns: countsOf(system.columns),
      equations: countsOf(system.rows),
    };
    const mismatch = compareCounts(setup, system);
    if (mismatch) diagnostics.push({ ...mismatch, severity: "error" });
    const evaluator = new Evaluator(setup);
    initialise(setup, evaluator, { settings: new Map(), keepSolution: false });
    if (!mismatch) warnOfSingularity(setup, system, evaluator);
  } catch (thrown) {
    const error = explainExhaustion(blameOption(thrown, model), size);
    if (!(error instanceof ArbalestError)) throw error;
    diagnostics.push(...error.diagnostics);
  } finally {
    for (const extension of extensions) extension.dispose?.();
  }
  return { diagnostics, summary };
}

/** These are only warnings: the Jacobian at the first guess need not be the one that the run meets. */
function warnOfSingularity(setup: Setup, system: ReturnType<typeof compileSystem>, evaluator: Evaluator): void {
  for (const message of unbalancedBoundaries(setup.mesh, system)) {
    setup.warn({
      code: "run/boundary-conditions",
      message,
      help: "each unknown needs one condition on each boundary face",
    });
  }
  // Before the first time step, time derivatives add nothing to the Jacobian.
  if (setup.model.transient || system.columns.size === 0) return;
  const { matrix } = system.assemble(evaluator.held);
  const problem = findEmptyLine(setup, system, matrix) ?? findFloatingUnknown(setup, system, matrix);
  if (problem) setup.warn(problem);
}
