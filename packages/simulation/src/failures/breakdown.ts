import type { CompiledSystem, Jacobian } from "@arbalest/compiler";
import type { Problem, Span } from "@arbalest/diagnostics";
import type { Newton } from "@arbalest/solver";
import type { Breakdown } from "../loops/newton-loop.js";
import type { Setup } from "../setup/set-up.js";
import { describeFault, type Fault, placeIn, shortNumber } from "../state/checks.js";
import type { Counters } from "../state/evaluator.js";
import { locate } from "./locate.js";
import { describeSingularity, findFloatingUnknown } from "./singularity.js";

export interface Circumstances {
  readonly setup: Setup;
  readonly system: CompiledSystem;
  readonly newton: Newton<Fault>;
  readonly jacobian?: Jacobian;
  readonly counters: Counters;
}

const convergenceHelp =
  "start nearer the solution, give the unknowns a magnitude, or get there through milder constants or in time";

/** The message for a Newton loop that did not converge. */
export function describeBreakdown(breakdown: Breakdown, circumstances: Circumstances): Problem {
  const { setup, system, jacobian, counters } = circumstances;
  // A singular matrix seldom gives a pivot of exactly zero: more often the step is wild, or the loop stalls.
  const mayBeSingular = ["step", "stalled", "linear solve", "out of steps"].includes(breakdown.kind);
  const floating = mayBeSingular && jacobian ? findFloatingUnknown(setup, system, jacobian.matrix) : undefined;
  const problem = describeCause(breakdown, circumstances);
  const when = `Newton step ${counters.newtstep}${setup.model.transient ? ` of time step ${counters.timestep}` : ""}`;
  return {
    ...problem,
    help: floating?.help ?? problem.help,
    notes: [...(floating ? [floating.message] : []), ...(problem.notes ?? []), `the run had reached ${when}`],
  };
}

function describeCause(breakdown: Breakdown, circumstances: Circumstances): Problem {
  const { setup, system, newton, jacobian } = circumstances;
  switch (breakdown.kind) {
    case "fault":
      return describeFault(setup, breakdown.fault);
    case "singular":
      return describeSingularity(setup, system, jacobian?.matrix, breakdown);
    case "derivative":
      return nonFiniteDerivative(circumstances, breakdown.row);
    case "runaway": {
      const { text, span } =
        breakdown.row >= 0
          ? locate(setup, system.rows, breakdown.row)
          : locate(setup, system.columns, breakdown.column);
      const message = `${text} has grown beyond 1e10 times its magnitude`;
      return { code: "run/runaway", span, message, help: "if it should be so large, give it the option magnitude=" };
    }
    case "step": {
      const { text, span } = locate(setup, system.columns, breakdown.column);
      const message = `the Newton step for ${text} is far too long, so the system is singular or nearly so`;
      return { code: "run/wild-step", span, message, help: convergenceHelp };
    }
    case "linear solve":
      return {
        code: "run/linear-solve-failed",
        message: `the linear solver (${breakdown.method}) made no progress in ${breakdown.iterations} iterations`,
        help: "try SOLVER_OPTIONS linearsolver=direct, or raise iterstepmax",
      };
    case "stalled": {
      const { span, note } = furthestEquation(circumstances);
      const check = breakdown.last && describeCause(breakdown.last, circumstances);
      const wanted = `${check ? "passes the checks and " : ""}lowers the residual of ${shortNumber(newton.residual)}`;
      return {
        code: "run/stalled",
        span: check?.span ?? span,
        message: `no step, down to ${shortNumber(newton.lambda)} of Newton's, ${wanted}`,
        help: check?.help ?? convergenceHelp,
        notes: [note, ...(check ? [`in a trial step, ${check.message}`] : [])],
      };
    }
    case "out of steps": {
      const { span, note } = furthestEquation(circumstances);
      const tolerance = shortNumber(setup.model.general.newtResTol);
      const residual = shortNumber(newton.residual);
      const message = `the residual is ${residual} after ${newton.step} Newton steps; the tolerance is ${tolerance}`;
      const help = `raise newtstepmax if it is still falling; if not, ${convergenceHelp}`;
      return { code: "run/not-converged", span, message, help, notes: [note] };
    }
    case "stop file":
    case "interrupted": {
      const file = breakdown.kind === "stop file" ? `the file ${breakdown.name}` : "a stop file";
      const message = `${file} stopped the run unconverged, at a residual of ${shortNumber(newton.residual)}`;
      return { code: "run/stopped", message, notes: [furthestEquation(circumstances).note] };
    }
  }
}

function furthestEquation({ setup, system, newton }: Circumstances): { span?: Span; note: string } {
  const { row, scaled } = newton.worstRow();
  if (row < 0) return { note: "there are no equations" };
  const { text, span } = locate(setup, system.rows, row);
  return { span, note: `the equation furthest from zero is ${text}, at ${shortNumber(scaled)} of its magnitude` };
}

function nonFiniteDerivative({ setup, system }: Circumstances, row: number): Problem {
  const found = system.findNonFiniteDerivative();
  const { text, span } = found
    ? {
        text: `${found.formula.target.name}${placeIn(setup.mesh, found.formula.target, found.element)}`,
        span: found.formula.span,
      }
    : locate(setup, system.rows, row);
  return {
    code: "run/derivative-not-finite",
    span,
    message: `the derivative of ${text} is not finite`,
    help: "a root or a logarithm has no finite slope at 0: add a small number under it, or start from other values",
  };
}
