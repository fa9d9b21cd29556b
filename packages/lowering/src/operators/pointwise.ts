import { Field } from "@arbalest/compiler";
import { colonCount, Dimension, fillColons, scalar, tensorOf, zipTensors } from "@arbalest/expression";
import type { Compound, VariableCentring } from "@arbalest/input";
import type { Centring } from "@arbalest/mesh";
import type { OperatorCall } from "../calls/operator-call.js";
import type { MeshTensor, Operator } from "../extension.js";
import { unknownName } from "../name-errors.js";
import { checkIndices } from "../variable-table.js";

export const CENTRINGS = ["cell", "face", "node"] as const;

function conditional(centring: VariableCentring): Operator {
  return {
    parameters: ["condition", "true", "false"],
    centring,
    pointwise: true,
    lower(call) {
      const branches = ["true", "false"].map((branch) => call.tensorOr(branch, centring, 0));
      return zipTensors([call.tensor("condition", centring), ...branches], ([condition, then, otherwise]) =>
        call.algebra.choice(condition, then, otherwise),
      );
    },
    units: (call) => call.common("true", "false"),
  };
}

function delta(centring: Centring): Operator {
  return {
    parameters: ["region"],
    regions: { region: centring },
    centring,
    lower: (call) => scalar(call.algebra.member(call.region("region", centring))),
    units: () => "number",
  };
}

function boundAngle(centring: VariableCentring): Operator {
  return {
    parameters: ["expression"],
    centring,
    pointwise: true,
    lower(call) {
      const { algebra } = call;
      return call.map(centring, (angle) =>
        algebra.call("atan2", [algebra.call("sin", [angle]), algebra.call("cos", [angle])]),
      );
    },
    units(call) {
      call.expect("expression", Dimension.one);
      return Dimension.one;
    },
  };
}

interface Companion {
  /** What the argument must be, for messages. */
  readonly needs: string;
  accepts(compound: Compound): boolean;
  /** From the field of a variable to its companion. */
  readonly fields: Map<Field, Field>;
  create(field: Field): Field;
}

/** Reads a field that the solver keeps about the variable named by the argument. It is made on first use. */
function readCompanion(call: OperatorCall, { needs, accepts, fields, create }: Companion): MeshTensor {
  const { algebra, variables, vocabulary } = call.environment;
  const name = call.requiredName("variable");
  const compound = variables.compound(name.compoundName);
  if (!compound && !vocabulary.builtInName(name)) throw unknownName(name, call.environment);
  if (!compound || !accepts(compound)) {
    const actual = compound ? `a ${compound.centring}-centred ${compound.type}` : "a system variable";
    const message = `${call.name} needs ${needs}, but ${name.name} is ${actual}`;
    throw call.error({ code: "expression/variable-kind", message, help: `name ${needs}` }, name);
  }
  checkIndices(name, compound.rank);
  return tensorOf(colonCount(name.l), (indices) => {
    const variable = variables.component(compound, fillColons(name.l, indices));
    if (!variable) return algebra.zero;
    const field = variables.field(variable);
    const companion = fields.get(field) ?? create(field);
    fields.set(field, companion);
    return algebra.read(companion);
  });
}

function newtonUpdate(centring: VariableCentring): Operator {
  return {
    parameters: ["variable"],
    centring,
    pointwise: true,
    lower: (call) =>
      readCompanion(call, {
        needs: `a ${centring}-centred unknown`,
        accepts: (compound) => compound.type === "unknown" && compound.centring === centring,
        fields: call.environment.newtonUpdates,
        create: ({ name, region }) => new Field(`${centring}newtonupdate(${name})`, call.terms.mesh, region),
      }),
    units: (call) => call.of("variable"),
  };
}

const nonemagnitude: Operator = {
  parameters: ["variable"],
  centring: "none",
  lower: (call) =>
    readCompanion(call, {
      needs: "an unknown or an equation",
      accepts: ({ type }) => type === "unknown" || type === "equation",
      fields: call.environment.magnitudes,
      create: ({ name }) => new Field(`nonemagnitude(${name})`, call.terms.mesh),
    }),
  units: (call) => call.of("variable"),
};

/** The operators that look no further than the current element. */
export function pointwiseOperators(): Record<string, Operator> {
  const operators: Record<string, Operator> = { nonemagnitude };
  for (const centring of [...CENTRINGS, "none"] as const) {
    operators[`${centring}if`] = conditional(centring);
    operators[`${centring}boundangle`] = boundAngle(centring);
    operators[`${centring}newtonupdate`] = newtonUpdate(centring);
    if (centring !== "none") operators[`${centring}delta`] = delta(centring);
  }
  return operators;
}
