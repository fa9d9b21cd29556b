import { Field } from "@arbalest/compiler";
import { inputError } from "@arbalest/diagnostics";
import { type NameExpression, spanOf } from "@arbalest/expression";
import type { Compound, Model, VariableDefinition, VariableType } from "@arbalest/input";
import type { Region } from "@arbalest/regions";
import type { Environment } from "./environment.js";

/** The order in which the types are first evaluated. Locals are never stored, so they are never due. */
const SEQUENCE: readonly VariableType[] = [
  "constant",
  "unknown",
  "transient",
  "newtient",
  "derived",
  "equation",
  "output",
  "condition",
  "local",
];

export function hasInitialPass({ type }: VariableDefinition): boolean {
  return type === "transient" || type === "newtient";
}

/** Constants given as numbers are loaded before any expression is evaluated. */
function stageOf({ type, value }: VariableDefinition): number {
  return type === "constant" && value.kind !== "expression" ? -1 : SEQUENCE.indexOf(type);
}

/** Negative if a is first evaluated before b. */
export function compareTurns(a: VariableDefinition, b: VariableDefinition): number {
  const byLevel = hasInitialPass(a) ? a.r - b.r : 0;
  return stageOf(a) - stageOf(b) || byLevel || a.position - b.position;
}

/** The user's variables, and the fields that store them. */
export class VariableTable {
  /** In the order in which they are first evaluated. */
  readonly definitions: readonly VariableDefinition[];
  private readonly kept: ReadonlySet<VariableDefinition>;
  private readonly compounds: ReadonlyMap<string, Compound>;
  private readonly fields = new Map<VariableDefinition, Field>();

  constructor(
    model: Model,
    private readonly environment: Environment,
  ) {
    this.definitions = model.variables.filter((definition) => this.liesInMesh(definition)).sort(compareTurns);
    this.kept = new Set(this.definitions);
    this.compounds = new Map(model.compounds.map((compound) => [compound.name, compound]));
  }

  compound(name: string): Compound | undefined {
    return this.compounds.get(name);
  }

  compoundList(): Iterable<Compound> {
    return this.compounds.values();
  }

  /** Undefined if that component is not defined, and so is zero. */
  component(compound: Compound, l: readonly number[]): VariableDefinition | undefined {
    const definition = compound.components[l.reduce((position, index) => 3 * position + index - 1, 0)];
    return definition && this.kept.has(definition) ? definition : undefined;
  }

  field(definition: VariableDefinition): Field {
    let field = this.fields.get(definition);
    if (!field) {
      field = new Field(definition.name, this.environment.mesh, this.regionOf(definition));
      this.fields.set(definition, field);
    }
    return field;
  }

  private regionOf({ name, centring, region: reference }: VariableDefinition): Region | undefined {
    if (!reference) return undefined;
    const region = this.environment.region(reference.name, reference.span);
    if (region.centring === centring) return region;
    throw inputError({
      code: "expression/region-centring",
      span: reference.span,
      message: `${name} is ${centring} centred, but its region ${region.name} holds ${region.centring}s`,
      help: `name a ${centring} region, or start the statement with ${region.centring.toUpperCase()}_`,
    });
  }

  /** An unknown or equation that is defined as a whole tensor has no components along axes that the mesh lacks. */
  private liesInMesh({ fromWhole, type, centring, l }: VariableDefinition): boolean {
    const solved = fromWhole && centring !== "none" && (type === "unknown" || type === "equation");
    return !solved || l.every((axis) => this.environment.terms.geometry.hasAxis(axis));
  }
}

/** Refuses a name that has the wrong number of indices, or one out of range. */
export function checkIndices(name: NameExpression, rank: number, lastIndex = 3): void {
  const inRange = name.l.every((index) => index === ":" || (index >= 1 && index <= lastIndex));
  if (name.l.length === rank && inRange) return;
  const spelt = (index: string): string => `${name.baseName.slice(0, -1)}[l=${Array(rank).fill(index).join(",")}]>`;
  const count = ["no index", "one index"][rank] ?? `${rank} indices`;
  const indexHelp = `write ${spelt("1")} for one component, or ${spelt(":")} for all; indices go up to ${lastIndex}`;
  throw inputError({
    code: "expression/index",
    span: spanOf(name),
    message: `${name.name} does not fit ${name.compoundName}, which has ${count}`,
    help: rank === 0 ? `write ${name.compoundName}` : indexHelp,
  });
}
