import { Field, fieldsRead, type MeshTerm } from "@arbalest/compiler";
import { inputError, type Span } from "@arbalest/diagnostics";
import { describeRank, parseUnits } from "@arbalest/expression";
import type { Probe } from "@arbalest/input";
import type { BuiltInName, Extension, LoweredModel } from "@arbalest/lowering";
import type { ExtensionContext } from "../extension.js";
import type { Assignment } from "./program.js";

/** `PROBE` statements: outputs that are evaluated after all others, and that other expressions may use. */
export class Probes {
  readonly extension: Extension;
  private readonly fields: ReadonlyMap<Probe, Field>;
  private readonly terms = new Map<MeshTerm, MeshTerm>();
  private lowered?: LoweredModel;

  constructor(private readonly context: ExtensionContext) {
    const { model, mesh, algebra } = context;
    this.fields = new Map(model.probes.map((probe) => [probe, new Field(probe.name, mesh)]));
    const names = [...this.fields].map(([{ name, units }, field]): [string, BuiltInName] => [
      name,
      {
        centring: "none",
        units: units === undefined ? undefined : parseUnits(units),
        value: () => algebra.read(field),
      },
    ]);
    this.extension = { names: Object.fromEntries(names) };
  }

  async lower(lowered: LoweredModel): Promise<Assignment[]> {
    this.lowered = lowered;
    const assignments: Assignment[] = [];
    for (const [{ name, expression, point, nearest, span }, target] of this.fields) {
      const { rank, components } = await lowered.expression(expression, "cell");
      if (rank > 0) {
        const message = `the probe ${name} is ${describeRank(rank)}, but must be a scalar`;
        throw inputError({ code: "probe/rank", span, message, help: "make a probe for each component" });
      }
      const term = this.context.calculus().probe(this.expand(components[0], span), point, { nearest, span });
      this.terms.set(this.context.algebra.read(target), term);
      assignments.push({ formula: { target, term, span }, helpers: [] });
    }
    return assignments;
  }

  /** An expression that names a probe takes the probe's own, so that it is never stale and has its derivative. */
  expandIn(assignment: Assignment, initial: boolean): Assignment {
    const { formula, helpers, definition } = assignment;
    const used = [formula, ...helpers].filter(({ term }) => this.readsProbe(term));
    if (used.length === 0 || !definition) return assignment;
    const term = this.expand(formula.term, definition.span);
    const order = ["constant", "unknown", "transient", "newtient", "derived", "equation", "output"];
    const readsStored =
      ["condition", "local"].includes(definition.type) ||
      (!initial && ["transient", "newtient"].includes(definition.type));
    const own = fieldsRead(formula.term);
    const notYetDue = fieldsRead(term).find((field) => {
      const read = this.lowered?.find(field.name)?.definition;
      if (!read || own.includes(field)) return false;
      return (order.indexOf(read.type) - order.indexOf(definition.type) || read.position - definition.position) >= 0;
    });
    if ((notYetDue && !readsStored) || used.some((user) => user !== formula)) {
      const how = notYetDue ? `of ${notYetDue.name}, which is evaluated after it` : "inside a mesh operator";
      throw inputError({
        code: "probe/not-yet-due",
        span: definition.span,
        message: `${definition.name} uses a probe ${how}`,
        help: "use the probe in a later variable, such as an OUTPUT, a CONDITION or a NONE_EQUATION",
      });
    }
    return { ...assignment, formula: { ...formula, term } };
  }

  private readsProbe(term: MeshTerm): boolean {
    const probes = [...this.fields.values()];
    return fieldsRead(term).some((field) => probes.includes(field));
  }

  private expand(term: MeshTerm, span: Span): MeshTerm {
    const expanded = this.context.algebra.rewrite(term, (part) => this.terms.get(part) ?? part);
    if (!this.readsProbe(expanded)) return expanded;
    throw inputError({ code: "probe/order", span, message: "a probe can use only the probes that come before it" });
  }
}
