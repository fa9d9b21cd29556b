import { Field, type Formula, fieldsRead, type MeshAlgebra, type MeshTerm } from "@arbalest/compiler";
import { inputError, type Span } from "@arbalest/diagnostics";
import { type Centring, elementCount, type Mesh } from "@arbalest/mesh";
import { Region } from "@arbalest/regions";
import { History } from "./history.js";

/** One component of a convection or diffusion term, as the step size needs to know it. */
export interface Transport {
  readonly kind: "convection" | "diffusion";
  /** What the operator returned. */
  readonly result: MeshTerm;
  readonly transported: MeshTerm;
  /** For a cell: Σ |F| A / 2V, or Σ Γ A / (d V). */
  rate(): MeshTerm;
}

/** Builds the terms that depend on time stepping, and keeps a history for each expression that they look back on. */
export class TimeTerms {
  /** The time of the level being evaluated. */
  readonly time: Field;
  readonly stepSize: Field;
  /** 0 until the first step: till then a derivative is its initial rate, and old(e) is e. */
  readonly started: Field;
  readonly coefficient: Field;
  readonly innerCoefficient: Field;
  readonly histories: History[] = [];
  readonly transports: Transport[] = [];
  /** An explicit scheme stores each derivative in a field, so that the rest of an equation can be told from it. */
  readonly storedRates: Formula[] = [];
  /** Those of `storedRates` that `derivativePlus` added. */
  readonly rateAdditions: Formula[] = [];
  private readonly known = new Map<string, History>();

  constructor(
    readonly mesh: Mesh,
    readonly algebra: MeshAlgebra,
    readonly isExplicit: boolean,
  ) {
    this.time = new Field("<time>", mesh);
    this.stepSize = new Field("<timestepsize>", mesh);
    this.started = new Field("whether time has started", mesh);
    this.coefficient = new Field("the time scheme's coefficient", mesh);
    this.innerCoefficient = new Field("the time scheme's inner coefficient", mesh);
  }

  /** The scheme's derivative of an expression, following each element as it moves. */
  derivative(term: MeshTerm, span?: Span): MeshTerm {
    if (term.kind === "number") return this.algebra.zero;
    return this.rateOf(this.historyOf(term, span));
  }

  /** The same, but never stored: for what moves whatever the unknowns do, as the mesh does. */
  kinematicDerivative(term: MeshTerm): MeshTerm {
    if (term.kind === "number") return this.algebra.zero;
    return this.difference(this.historyOf(term), this.coefficient);
  }

  /** For an explicit scheme: the derivative of `term` plus an `addition`, which is not lagged either. */
  derivativePlus(term: MeshTerm, addition: MeshTerm, span?: Span): MeshTerm {
    const history = this.historyOf(term, span);
    const rate = this.rateOf(history);
    let stored = this.rateAdditions.find((known) => known.term === addition && known.target.region === history.region);
    if (!stored) {
      stored = { target: history.createField("addition to the rate"), term: addition, span };
      this.rateAdditions.push(stored);
      this.storedRates.push(stored);
    }
    return this.algebra.add(rate, this.algebra.read(stored.target));
  }

  /** For an explicit scheme: the value at the stage before. It is 0 while the initial state is being settled. */
  lagged(term: MeshTerm, span?: Span): MeshTerm {
    if (term === this.algebra.zero) return term;
    const history = this.historyOf(term, span);
    history.lagged ??= history.createField("at the stage before");
    return this.algebra.read(history.lagged);
  }

  /** ∂(density ∂e/∂t)/∂t. */
  secondDerivative(term: MeshTerm, density: MeshTerm, initialRate: MeshTerm, span?: Span): MeshTerm {
    const { algebra } = this;
    if (term.kind === "number" || density === algebra.zero) return algebra.zero;
    // An initial rate may vary over the mesh only as the expression does.
    this.centringOf(algebra.add(term, initialRate), span, this.centringOf(term, span));
    const inner = this.historyOf(term, span, "inner", initialRate);
    inner.rate ??= this.onceStarted(this.difference(inner, this.innerCoefficient), algebra.frozen(initialRate));
    inner.stateRate ??= { target: inner.createField("rate"), term: inner.rate, span };
    const outer = this.historyOf(algebra.multiply(density, inner.rate), span);
    outer.inner = inner;
    return this.rateOf(outer);
  }

  /** The expression's value at the start of the step. */
  old(term: MeshTerm, span?: Span): MeshTerm {
    if (term.kind === "number") return term;
    const history = this.historyOf(term, span);
    history.previous ??= history.createField("at the start of the step");
    return this.onceStarted(this.algebra.read(history.previous), this.algebra.frozen(term));
  }

  historyOf(term: MeshTerm, span?: Span, role = "history", variant?: MeshTerm): History {
    const key = `${term.id} ${role} ${variant?.id}`;
    let history = this.known.get(key);
    if (!history) {
      const centring = this.centringOf(term, span);
      // Restart files hold the history under this name, which another input is unlikely to give to something else.
      const subjects = fieldsRead(term).flatMap(({ name }) => (name.startsWith("<") ? [name.slice(1, -1)] : []));
      const name = `${role} ${this.histories.length + 1} of (${subjects.sort().slice(0, 4).join(", ")})`;
      const region = centring && new Region(`<${name}>`, centring, elementCount(this.mesh, centring));
      history = new History(name, term, this.mesh, region, span);
      this.known.set(key, history);
      this.histories.push(history);
    }
    return history;
  }

  private rateOf(history: History): MeshTerm {
    if (history.rate) return history.rate;
    history.rate = this.difference(history, this.coefficient);
    if (this.isExplicit) {
      const stored = { target: history.createField("rate"), term: history.rate, span: history.span };
      this.storedRates.push(stored);
      history.rate = this.algebra.read(stored.target);
    }
    return history.rate;
  }

  private difference(history: History, coefficient: Field): MeshTerm {
    const { algebra } = this;
    history.base ??= history.createField("base");
    return algebra.multiply(algebra.read(coefficient), algebra.subtract(history.term, algebra.read(history.base)));
  }

  private onceStarted(then: MeshTerm, before: MeshTerm): MeshTerm {
    return this.algebra.choice(this.algebra.read(this.started), then, before);
  }

  /** The one kind of element that the term varies over, if any. With `wanted` given, it may be no other. */
  private centringOf(term: MeshTerm, span?: Span, ...wanted: [] | [Centring | undefined]): Centring | undefined {
    const { slots, binders } = this.algebra.needs(term);
    const [centring] = slots;
    if (slots.size <= 1 && binders.size === 0 && wanted.every((other) => other === centring)) return centring;
    throw inputError({
      code: "time/mixed-centring",
      span,
      message: "this expression has no single value at each cell, face or node, so its past cannot be kept",
      help: "define it as a DERIVED variable, and use that here",
    });
  }
}
