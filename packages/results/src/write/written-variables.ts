import type { Compound, ElementDataFormat, VariableDefinition, VariableType } from "@arbalest/input";
import type { OutputField } from "@arbalest/output";
import type { RunData } from "../run-data.js";
import { byType } from "./variable-order.js";

/** A compound, or one of its components, with its present values. */
export interface WrittenVariable extends OutputField {
  readonly type: VariableType;
  readonly regionName: string;
  readonly units: string;
  readonly structure: "compound" | "component";
  readonly format: ElementDataFormat;
  /** Its defined components, each as a scalar. */
  readonly scalars: readonly OutputField[];
}

/** The compounds that have `output`. File formats stop at rank 2, so a higher one goes component by component. */
export function outputCompounds(run: RunData): WrittenVariable[] {
  return byType(run.model.compounds)
    .filter(({ options }) => options.output)
    .flatMap((compound) => {
      if (compound.rank <= 2) return gather(run, compound, compound.components, compound.options.elementData);
      return compound.components.flatMap((one) => (one ? gather(run, one, [one], compound.options.elementData) : []));
    });
}

/** The components that have `componentoutput`. */
export function outputComponents(run: RunData): WrittenVariable[] {
  return byType(run.model.variables)
    .filter(({ options }) => options.component.output)
    .flatMap((one) => gather(run, one, [one], one.options.component.elementData));
}

/** Every variable but the locals, component by component. */
export function debugComponents(run: RunData): WrittenVariable[] {
  return byType(run.model.variables)
    .filter(({ type }) => type !== "local")
    .flatMap((one) => gather(run, one, [one], "elementdata"));
}

/** Empty if the run stores none of the components. */
function gather(
  run: RunData,
  whole: Compound | VariableDefinition,
  definitions: readonly (VariableDefinition | undefined)[],
  format: ElementDataFormat,
): WrittenVariable[] {
  const { name, type, centring } = whole;
  const stored = definitions.map((definition) => definition && run.variable(definition.name));
  const scalars = definitions.flatMap((definition, c) =>
    definition && stored[c]
      ? [{ name: definition.name, centring, components: [stored[c].values], mask: stored[c].region?.mask }]
      : [],
  );
  if (scalars.length === 0) return [];
  const components = stored.map((one) => one?.values);
  const structure = "rank" in whole ? "compound" : "component";
  const labels = { regionName: whole.region?.name ?? "", units: whole.units || "1" };
  return [{ name, type, centring, components, mask: scalars[0].mask, structure, format, scalars, ...labels }];
}

/** The field without its values on hole cells. */
export function blanked<Field extends OutputField>(field: Field, holes?: Uint8Array): Field {
  const { mask } = field;
  if (!holes || field.centring !== "cell") return field;
  return { ...field, mask: holes.map((hole, cell) => (hole === 1 ? 0 : (mask?.[cell] ?? 1))) };
}
