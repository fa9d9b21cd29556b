import type { Field } from "@arbalest/compiler";
import { inputError } from "@arbalest/diagnostics";
import { type Centring, elementCentres } from "@arbalest/mesh";
import type { Machinery } from "../loops/newton-loop.js";
import { type Assignment, assignmentsOf, targetsOf } from "../setup/program.js";
import { membersOf } from "../state/checks.js";
import { normalName, unknownName } from "../state/settings.js";
import { Snapshot } from "../state/snapshot.js";
import { outputsBehind, stepOutputOf } from "./step-columns.js";

/** A copy of a variable's present values. */
export interface FieldValues {
  readonly name: string;
  readonly centring: Centring | "none";
  readonly units?: string;
  /** 1 for a scalar or a single component, 3 for a vector, 9 for a tensor (by rows). */
  readonly components: number;
  /** The components of the first element, then those of the second, and so on. */
  readonly values: Float64Array;
  /** The elements of the variable's region, counted from 0 in the mesh. Empty if it is none centred. */
  readonly elements: Int32Array;
  /** x, y and z of each of them in turn. */
  readonly centres: Float64Array;
}

/** `name` is that of a scalar, a probe, a component, or a whole vector or tensor. */
export function readField(machinery: Machinery, given: string): FieldValues {
  const { setup, reporter } = machinery;
  const { model, mesh, program } = setup;
  const name = normalName(given)
    .replace(/l=:(,:)*,?/, "")
    .replace("[]", "");
  const compound = model.compounds.find((candidate) => candidate.name === name);
  const names = compound ? compound.components.map((component) => component?.name) : [name];
  const roots = [...assignmentsOf(program.outputs), ...program.locals].filter(({ formula }) =>
    names.includes(formula.target.name),
  );
  return withOutputs(machinery, roots, () => {
    const fields = names.map((component) => (component ? reporter.fieldNamed(component) : undefined));
    const first = fields.find((field) => field !== undefined);
    if (!first)
      throw unknownName(
        name,
        "variable",
        [...model.compounds, ...model.probes].map((known) => known.name),
      );
    const elements = first.region?.members.slice() ?? new Int32Array(0);
    const centres = first.region ? pick(elementCentres(mesh, first.region.centring), elements) : new Float64Array(0);
    const units = (compound ?? [...model.variables, ...model.probes].find((known) => known.name === name))?.units;
    return {
      name,
      centring: first.centring,
      units,
      components: fields.length,
      values: interleave(fields, membersOf(first)),
      elements,
      centres,
    };
  });
}

export function readValue(machinery: Machinery, given: string): number {
  const { name, centring, components, values } = readField(machinery, given);
  if (centring === "none" && components === 1) return values[0];
  const reason = components > 1 ? `has ${components} components` : `is ${centring} centred`;
  throw inputError({
    code: "run/not-a-number",
    message: `${name} is not a single number: it ${reason}`,
    help: "read it with field()",
  });
}

/** The none-centred variables that have a column in the step file, and the probes. */
export function readOutputs(machinery: Machinery): Record<string, number> {
  const { model, program } = machinery.setup;
  const { constants, transients, newtients, firstGuesses, deriveds, equations, outputs, conditions, locals } = program;
  const own = assignmentsOf([constants, transients, newtients, firstGuesses, deriveds, equations, conditions].flat());
  const columns = [...own.filter(({ definition }) => definition), ...assignmentsOf(outputs), ...locals].filter(
    ({ formula, definition }) => formula.target.centring === "none" && stepOutputOf(model, definition) !== "off",
  );
  const refreshed = columns.filter(
    ({ definition }) => definition?.type === "output" || definition?.type === "local" || !definition,
  );
  return withOutputs(machinery, refreshed, () => {
    machinery.evaluator.refresh(locals.filter((local) => columns.includes(local)));
    return Object.fromEntries(columns.map(({ formula: { target } }) => [target.name, target.values[0]]));
  });
}

/** Brings outputs up to date for one look. They are then put back, since conditions and transients may read them. */
function withOutputs<T>({ setup, evaluator, reporter }: Machinery, roots: readonly Assignment[], look: () => T): T {
  const mayRefresh = ({ definition }: Assignment): boolean => stepOutputOf(setup.model, definition) !== "noupdate";
  const stale = reporter.isCurrent ? [] : outputsBehind(setup, roots.filter(mayRefresh), mayRefresh);
  const before = new Snapshot(targetsOf(stale), []).take();
  try {
    evaluator.refresh(stale);
    return look();
  } finally {
    before.restore();
  }
}

function interleave(fields: readonly (Field | undefined)[], members: Int32Array): Float64Array {
  const values = new Float64Array(fields.length * members.length);
  for (const [component, field] of fields.entries()) {
    if (field)
      for (let k = 0; k < members.length; k++) values[k * fields.length + component] = field.values[members[k]];
  }
  return values;
}

function pick(positions: Float64Array, elements: Int32Array): Float64Array {
  const picked = new Float64Array(3 * elements.length);
  for (let k = 0; k < picked.length; k++) picked[k] = positions[3 * elements[Math.floor(k / 3)] + (k % 3)];
  return picked;
}
