import type { Setup } from "../setup/set-up.js";
import { shortNumber } from "../state/checks.js";
import type { Breakdown, NewtonLoop, Pause } from "./newton-loop.js";

const patience = 30;

/** Runs a steady Newton loop, and warns once if its residual stops falling: the loop itself may go on for hours. */
export function* warningOfStall(loop: NewtonLoop, { model, warn }: Setup): Generator<Pause, Breakdown | undefined> {
  const { newton } = loop;
  const { newtStepMax } = model.general;
  const steps = loop.run(newtStepMax);
  let mark = { residual: Number.POSITIVE_INFINITY, step: 0 };
  // Lagged terms converge slowly by design.
  let isWatching = !model.newtient;
  for (;;) {
    const next = steps.next();
    if (next.done) return next.value;
    if (newton.converged || newton.residual < mark.residual / 2)
      mark = { residual: newton.residual, step: newton.step };
    if (isWatching && newton.step - mark.step >= patience && newton.step < newtStepMax) {
      isWatching = false;
      const { span, notes } = loop.describe({ kind: "out of steps" });
      warn({
        code: "run/stagnating",
        span,
        message: `the residual has not halved in ${patience} Newton steps, and is ${shortNumber(newton.residual)}`,
        help: `the run goes on to step ${newtStepMax}; it may be quicker to come from an easier case with --sweep, or to step in time`,
        notes,
      });
    }
    yield next.value;
  }
}
