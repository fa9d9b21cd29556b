import type { Problem } from "@arbalest/diagnostics";
import { describeElement } from "@arbalest/mesh";
import { Region } from "@arbalest/regions";
import { formulaLoop } from "./emit/formula-loop.js";
import { type Scope, slotOf } from "./emit/scope.js";
import { ValueEmitter } from "./emit/value-emitter.js";
import type { MeshAlgebra } from "./mesh-algebra.js";
import type { MeshDataCache } from "./mesh-data-cache.js";
import { needsOf } from "./needs.js";
import type { Formula, MeshTerm } from "./primitive.js";
import { ReachTracer } from "./reach.js";
import { Program, type Workshop } from "./run/program.js";
import { Share } from "./run/share.js";

const stepNames: Readonly<Record<string, string>> = {
  add: "a sum",
  subtract: "a difference",
  multiply: "a product",
  divide: "a division",
  power: "a power",
};
const help = "guard it with an if or a max, or start from values at which it is defined";

/** Evaluates the formula again at one element, with a check after every step. */
export function explainNonFinite(workshop: Workshop, formula: Formula, element: number): Problem {
  const { mesh, meshData, algebra } = workshop;
  const { region, name } = formula.target;
  const alone = new Share(region && new Region(region.name, region.centring, region.mask.length).assign([element]));
  // On several processes the element may be another's, whose kernels are not here yet.
  new ReachTracer(mesh, meshData).trace(formula.term, alone.reach() ?? {});
  const tracer = new TracingEmitter(meshData, algebra);
  const source = formulaLoop(tracer, alone, (scope) => tracer.value(formula.term, scope));
  const program = new Program(workshop, formula, alone, tracer, source);
  const stop = program.attempt();
  const message = `${name} is not finite${region ? ` at ${describeElement(mesh, region.centring, element)}` : ""}`;
  if (!stop) return { code: "run/not-finite", span: formula.span, message, help };
  const [cause] = program.error(stop).diagnostics;
  return { ...cause, message: `${message}: ${cause.message}` };
}

class TracingEmitter extends ValueEmitter {
  // Every step is to be seen, and a branch that is not taken must not get the blame.
  protected override readonly takesShortcuts = false;

  constructor(
    meshData: MeshDataCache,
    private readonly algebra: MeshAlgebra,
  ) {
    super(meshData);
  }

  protected override write(term: MeshTerm, scope: Scope): string {
    const result = super.write(term, scope);
    const inputs = term.kind === "choice" ? [] : term.operands;
    const [centring] = needsOf(term).slots;
    const describe = (values: readonly number[]) => this.describe(term, inputs, values);
    this.stopIf(
      `!Number.isFinite(${result})`,
      { kind: "trace", centring, describe },
      centring ? slotOf(scope, centring).name : "0",
      [result, ...inputs.map((input) => this.value(input, scope))],
    );
    return result;
  }

  private describe(term: MeshTerm, inputs: readonly MeshTerm[], [result, ...values]: readonly number[]): Problem {
    const given = inputs.map((input, k) => {
      const value = Number(values[k].toPrecision(6));
      return input.kind === "number" ? `${value}` : `${this.nameOf(input)} = ${value}`;
    });
    return {
      code: "run/not-finite",
      span: this.algebra.originOf(term)?.span,
      message: `${this.nameOf(term)} gave ${result}${given.length > 0 ? `, from ${given.join(" and ")}` : ""}`,
      help,
    };
  }

  private nameOf(term: MeshTerm): string {
    if (term.kind === "atom" && term.atom.kind === "read") return term.atom.field.name;
    return this.algebra.originOf(term)?.text ?? (term.kind === "call" ? term.name : (stepNames[term.kind] ?? "a term"));
  }
}
