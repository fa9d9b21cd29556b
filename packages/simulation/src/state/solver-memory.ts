import type { Model, VariableValue } from "@arbalest/input";
import type { ExtraState } from "@arbalest/results";
import type { Newton } from "@arbalest/solver";
import type { Setup } from "../setup/set-up.js";
import type { Fault } from "./checks.js";
import type { Counters } from "./evaluator.js";
import { savedState } from "./initialise.js";

/** All that a transient run needs besides its variables, to go on from a file exactly as it would have unbroken. */
export function saveState(
  { model, stepper, extensions }: Setup,
  newton: Newton<Fault>,
  counters: Counters,
): ExtraState {
  const own = {
    numbers: {
      magnitudes: [fingerprint(model), newton.lambda, ...newton.unknownMagnitudes, ...newton.equationMagnitudes],
      "last loop": [counters.newtstep, counters.newtstepconverged],
    },
  };
  const parts: ExtraState[] = [
    model.transient ? own : {},
    stepper?.save() ?? {},
    ...extensions.map((extension) => extension.save?.() ?? {}),
  ];
  return {
    fields: parts.flatMap(({ fields = [] }) => fields),
    numbers: Object.assign({}, ...parts.map(({ numbers }) => numbers)),
  };
}

/** Saved magnitudes are taken only if the input is unchanged: for other equations they could be far out. */
export function restoreMagnitudes(setup: Setup, newton: Newton<Fault>): void {
  const saved = setup.model.transient ? savedState(setup)?.numbers("magnitudes") : undefined;
  if (!saved) return;
  const [print, lambda, ...magnitudes] = saved;
  const { unknownMagnitudes, equationMagnitudes } = newton;
  if (print !== fingerprint(setup.model) || magnitudes.length !== unknownMagnitudes.length + equationMagnitudes.length)
    return;
  newton.lambda = lambda;
  unknownMagnitudes.set(magnitudes.slice(0, unknownMagnitudes.length));
  equationMagnitudes.set(magnitudes.slice(unknownMagnitudes.length));
}

/** A 32-bit FNV-1a hash of the definitions that shape the equations. */
function fingerprint({ variables }: Model): number {
  const textOf = (value: VariableValue): unknown =>
    value.kind === "expression"
      ? value.source.text
      : value.kind === "number"
        ? value.value
        : value.entries.map((entry) => entry.value);
  const text = JSON.stringify(
    variables
      .filter(({ type }) => type !== "output" && type !== "condition")
      .map(({ name, value, options: { magnitude } }) => [
        name,
        textOf(value),
        typeof magnitude === "object" ? magnitude.name : magnitude,
      ]),
  );
  let hash = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return hash >>> 0;
}
