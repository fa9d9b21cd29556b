import type { Field } from "@arbalest/compiler";
import { Dimension, TINYISH } from "@arbalest/expression";
import type { Model } from "@arbalest/input";
import type { RunVariable } from "../api.js";
import type { BuiltInName } from "../extension.js";
import { scalarName } from "./element-names.js";

export const HUGE = Number.MAX_VALUE;
export const LIMITER_TOLERANCE = 1e-10;
/** The ratio at which a smooth limiter reaches 1. */
export const LIMITER_FULL_RATIO = 2;

function literal(value: number | boolean): BuiltInName {
  return scalarName("none", "number", ({ algebra }) => algebra.number(Number(value)));
}

/** The none-centred system variables: constants, options, and the state of the run. */
export function runNames(model: Model, runFields: Record<RunVariable, Field>): Record<string, BuiltInName> {
  const state = Object.values(runFields).map((field) => [
    field.name,
    scalarName("none", Dimension.one, ({ algebra }) => algebra.read(field)),
  ]);
  return {
    ...Object.fromEntries(state),
    "<pi>": literal(Math.PI),
    "<delta>": {
      centring: "none",
      rank: 2,
      units: "number",
      value: ({ algebra }, [i, j]) => algebra.number(i === j ? 1 : 0),
    },
    "<huge>": literal(HUGE),
    "<tiny>": literal(2 ** -1022),
    "<hugeish>": literal(0.01 * Math.sqrt(HUGE)),
    "<tinyish>": literal(TINYISH),
    "<limitertolerance>": literal(LIMITER_TOLERANCE),
    "<limitercontgrad>": literal(LIMITER_FULL_RATIO),
    "<random>": scalarName("none", "number", ({ algebra }) => algebra.random()),
    "<newtrestol>": literal(model.general.newtResTol),
    "<timesteprewind>": literal(model.general.timestepRewind),
    "<timesteprewindmax>": literal(model.general.timestepRewindMax),
    "<transientsimulation>": literal(model.transient),
    "<transientdelta>": literal(model.transient),
    "<newtientsimulation>": literal(model.newtient),
    "<newtientdelta>": literal(model.newtient),
  } satisfies Record<string, BuiltInName>;
}
