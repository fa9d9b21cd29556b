import { Field, type Formula, fieldsRead, type MeshTerm, type SystemDefinition } from "@arbalest/compiler";
import { inputError } from "@arbalest/diagnostics";
import { fieldsBehind } from "./dependence.js";
import type { TimeTerms } from "./time-terms.js";

/**
 * Makes equations explicit. In an equation that has a time derivative of the unknowns, every part without one is
 * replaced by a field, which is filled before each stage. Other equations stay as they are, and hold at the new time.
 */
export class Lagging {
  readonly equations: readonly Formula[];
  /** To be evaluated in the state before the stage. */
  readonly lagged: Formula[] = [];
  /** Set to 1, this takes everything but the time derivatives out of the equations, so that nothing moves. */
  readonly settling: Field;
  private readonly rates: ReadonlySet<Field>;

  constructor(
    private readonly terms: TimeTerms,
    system: SystemDefinition,
  ) {
    this.settling = new Field("whether the initial state is being settled", terms.mesh);
    const moving = terms.storedRates.filter(({ term }) => {
      const fields = fieldsBehind(term, system.deriveds);
      return system.unknowns.some((unknown) => fields.has(unknown));
    });
    this.rates = new Set([...moving, ...terms.rateAdditions].map(({ target }) => target));
    const stored = new Set(terms.storedRates.map(({ target }) => target));
    for (const formula of [...system.deriveds, ...terms.histories.map(({ present }) => present)]) {
      if (fieldsRead(formula.term).some((field) => stored.has(field))) throw misplaced(formula);
    }
    this.equations = system.equations.map((equation) => (this.hasRate(equation.term) ? this.lag(equation) : equation));
  }

  private hasRate(term: MeshTerm): boolean {
    return fieldsRead(term).some((field) => this.rates.has(field));
  }

  private lag(equation: Formula): Formula {
    const { algebra } = this.terms;
    const rateTerms = new Set<MeshTerm>();
    const rewrite = (term: MeshTerm, guard: (part: MeshTerm) => MeshTerm, isZeroSafe = true): MeshTerm => {
      if (term.kind === "number") return term;
      if (!this.hasRate(term)) return this.store(guard(term), equation, isZeroSafe ? 0 : 1);
      if (term.kind === "atom") {
        if (!isMovedRead(term)) throw misplaced(equation);
        rateTerms.add(term);
        return term;
      }
      if (term.kind !== "choice")
        return algebra.withOperands(
          term,
          term.operands.map((part, k) => rewrite(part, guard, isZeroSafe && acceptsZero(term, k))),
        );
      // A branch is stored only where it is taken, since elsewhere it may not be defined.
      const [condition, then, otherwise] = term.operands;
      return algebra.choice(
        rewrite(condition, guard),
        rewrite(then, (part) => guard(algebra.choice(condition, part, algebra.zero)), isZeroSafe),
        rewrite(otherwise, (part) => guard(algebra.choice(condition, algebra.zero, part)), isZeroSafe),
      );
    };
    const term = rewrite(equation.term, (part) => part);
    const atRest = algebra.rewrite(term, (part) => (rateTerms.has(part) ? algebra.zero : part));
    return { ...equation, term: algebra.subtract(term, algebra.multiply(algebra.read(this.settling), atRest)) };
  }

  /** The equations are evaluated once before the first stage. Until then the field holds `standIn`. */
  private store(term: MeshTerm, { target, span }: Formula, standIn: number): MeshTerm {
    const { algebra, mesh } = this.terms;
    const region = algebra.needs(term).slots.size > 0 ? target.region : undefined;
    const field = new Field(`the explicit part of ${target.name}`, mesh, region);
    field.values.fill(standIn);
    this.lagged.push({ target: field, term, span });
    return algebra.read(field);
  }
}

/** False for a divisor, and for the operands of powers and functions. */
function acceptsZero({ kind }: MeshTerm, operand: number): boolean {
  return kind === "divide" ? operand === 0 : kind !== "power" && kind !== "call";
}

/** A field read at the current element, or at one that it leads to. */
function isMovedRead(term: MeshTerm): boolean {
  if (term.kind !== "atom") return false;
  return term.atom.kind === "move" ? isMovedRead(term.atom.body) : term.atom.kind === "read";
}

function misplaced({ span }: Formula): Error {
  return inputError({
    code: "time/explicit-derivative",
    span,
    message: "an explicit scheme cannot take a time derivative inside a DERIVED, a mesh operator or another derivative",
    help: "write ddt or d2dt2 in the equation itself or in a LOCAL, or use an implicit scheme such as bdf2",
  });
}
