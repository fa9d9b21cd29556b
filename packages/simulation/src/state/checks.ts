import type { Field } from "@arbalest/compiler";
import type { Problem } from "@arbalest/diagnostics";
import { describeElement, type Mesh } from "@arbalest/mesh";
import type { Assignment } from "../setup/program.js";
import type { Setup } from "../setup/set-up.js";

/** A value that failed a check. Back-stepping makes many and reports few, so it is put in words only on demand. */
export interface Fault {
  readonly assignment: Assignment;
  readonly element: number;
  readonly value: number;
}

const onlyElement = Int32Array.of(0);

export function membersOf({ region }: Field): Int32Array {
  return region?.members ?? onlyElement;
}

/** The first value that is not finite, or that has the sign which the variable's option forbids. */
export function checkValues(assignment: Assignment): Fault | undefined {
  const { target } = assignment.formula;
  const check = assignment.definition?.options.check;
  const lowest = check === "positive" ? 0 : -Number.MAX_VALUE;
  const highest = check === "negative" ? 0 : Number.MAX_VALUE;
  const element = firstOutside(target.values, membersOf(target), lowest, highest);
  return element < 0 ? undefined : { assignment, element, value: target.values[element] };
}

function firstOutside(values: Float64Array, members: Int32Array, lowest: number, highest: number): number {
  for (let k = 0; k < members.length; k++) {
    const value = values[members[k]];
    if (!(value >= lowest && value <= highest)) return members[k];
  }
  return -1;
}

/** " at cell 3 at (…)", or nothing for a none-centred field. */
export function placeIn(mesh: Mesh, { region }: Field, element: number): string {
  return region ? ` at ${describeElement(mesh, region.centring, element)}` : "";
}

export function shortNumber(value: number): string {
  const size = Math.abs(value);
  return size !== 0 && (size < 1e-3 || size >= 1e6) ? value.toExponential(2) : String(Number(value.toPrecision(4)));
}

/** The cause of a value that is not finite can be traced only while the state is the one that gave it. */
export function describeFault({ compiler, mesh }: Setup, { assignment, element, value }: Fault): Problem {
  const { formula, helpers, definition } = assignment;
  const { target } = formula;
  const span = definition?.span ?? formula.span;
  const what = `${target.name} is ${shortNumber(value)}${placeIn(mesh, target, element)}`;
  if (Number.isFinite(value)) {
    return {
      code: "run/wrong-sign",
      span,
      message: `${what}, though it has the option ${definition?.options.check}`,
      help: "start from values that keep the sign, or remove the option if the solution does not",
    };
  }
  if (Number.isFinite(target.values[element])) return { code: "run/not-finite", span, message: what };
  for (const helper of helpers) {
    const inner = checkValues({ formula: helper, helpers: [] });
    if (inner) return { ...compiler.explainNonFinite(helper, inner.element), notes: [`as a result, ${what}`] };
  }
  return compiler.explainNonFinite(formula, element);
}
