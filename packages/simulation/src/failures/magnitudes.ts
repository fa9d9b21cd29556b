import type { Field } from "@arbalest/compiler";
import type { Machinery, NewtonLoop } from "../loops/newton-loop.js";
import { assignmentsOf } from "../setup/program.js";
import { membersOf, shortNumber } from "../state/checks.js";

/** Below this fraction of the magnitude, the default tolerance leaves few correct digits. */
const leastFraction = 1e-6;

/** Warns if every unknown has the magnitude 1 for want of a better, and all have ended far below it. */
export function warnOfTinySolution({ setup, system }: Machinery, loop: NewtonLoop): void {
  const unknowns = assignmentsOf(setup.program.firstGuesses);
  const isUnscaled = unknowns.every(
    ({ definition, formula }) => definition?.options.magnitude === undefined && loop.magnitudeOf(formula.target) === 1,
  );
  // One step solves a linear problem, whatever its scale.
  if (!isUnscaled || system.linear) return;
  const sizes = unknowns.map(({ formula }) => largestSize(formula.target));
  const size = Math.max(0, ...sizes);
  if (size === 0 || size >= leastFraction) return;
  const { definition, formula } = unknowns[sizes.indexOf(size)];
  const { name } = formula.target;
  setup.warn({
    code: "run/magnitude-too-large",
    span: definition?.span,
    message: `${name} is at most ${shortNumber(size)}, but convergence was judged as if it were near 1`,
    help: `unless the solution is zero, give ${name} the option magnitude=${size.toExponential(0)}`,
  });
}

function largestSize(field: Field): number {
  return membersOf(field).reduce((largest, element) => Math.max(largest, Math.abs(field.values[element])), 0);
}
