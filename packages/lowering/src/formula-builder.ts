import { Field, type Formula, type MeshTerm } from "@arbalest/compiler";
import { inputError, type SourceText } from "@arbalest/diagnostics";
import { componentOf, describeRank } from "@arbalest/expression";
import type { PerRegionValue, VariableCentring, VariableDefinition, VariableValue } from "@arbalest/input";
import type { Region } from "@arbalest/regions";
import { type Environment, parseOnce } from "./environment.js";
import { Assumptions, type Expansion, SharedWork } from "./expansions.js";
import { ExpressionLowerer } from "./expression-lowerer.js";
import type { MeshTensor, Site } from "./extension.js";
import type { MeshTerms } from "./mesh/mesh-terms.js";
import { compareTurns, hasInitialPass } from "./variable-table.js";

/** Builds one formula. It decides which of the variables that it meets are read, and which are expanded on the spot. */
export class FormulaBuilder implements Site {
  readonly terms: MeshTerms;
  readonly region?: Region;
  readonly helpers: Formula[] = [];
  readonly lowerer: ExpressionLowerer;
  private readonly expansions = new Map<VariableDefinition, Expansion>();
  /** The variables whose expressions are being lowered, outermost first. */
  private readonly open = new Set<VariableDefinition>();
  private assumptions = new Assumptions();
  private readonly stored: Map<string, MeshTerm>;

  constructor(
    private readonly environment: Environment,
    readonly variable?: VariableDefinition,
    readonly phase: Site["phase"] = "update",
    private readonly shared = new SharedWork(),
  ) {
    this.terms = environment.terms;
    this.region = variable && environment.variables.field(variable).region;
    this.lowerer = new ExpressionLowerer(environment, this, (target) => this.refer(target));
    this.stored = variable && isEvaluatedAtEveryStep(variable) ? shared.storedForNewton : new Map();
  }

  /** The term of the variable that this formula is for. */
  build(variable: VariableDefinition): MeshTerm {
    const value = this.phase === "initial" ? (variable.initial ?? variable.value) : variable.value;
    // An update may read its own stored value; nothing else may lead back to itself.
    if (this.phase === "initial" || !hasInitialPass(variable)) this.open.add(variable);
    const term = this.environment.extensions.reduce(
      (finished, extension) => extension.finish?.(finished, this) ?? finished,
      this.lowerValue(variable, value),
    );
    return variable.options.derivative || !isDifferentiated(variable) ? term : this.environment.algebra.frozen(term);
  }

  lowerSource(source: SourceText, centring: VariableCentring): MeshTensor {
    return this.lowerer.lower(parseOnce(source), { centring });
  }

  store(name: string, term: MeshTerm, region: Region): MeshTerm {
    const { algebra, mesh } = this.environment;
    const { slots, binders, random } = algebra.needs(term);
    const standsAlone = binders.size === 0 && !random && [...slots].every((slot) => slot === region.centring);
    if (!this.variable || term.kind === "number" || !standsAlone) return term;
    const key = `${term.id} ${region.name}`;
    let read = this.stored.get(key);
    if (!read) {
      const target = new Field(name, mesh, region);
      this.helpers.push({ target, term, span: this.variable.span });
      read = algebra.read(target);
      this.stored.set(key, read);
    }
    return read;
  }

  private refer(target: VariableDefinition): MeshTerm {
    const { algebra, variables } = this.environment;
    if (this.isDue(target)) {
      this.assumptions.read(target);
      return algebra.read(variables.field(target));
    }
    const shared = this.shared.expansions.get(target);
    const reusable = shared?.assumptions.holdFor((variable) => this.isDue(variable)) ? shared : undefined;
    const { term, assumptions } = this.expansions.get(target) ?? reusable ?? this.expand(target);
    this.assumptions.expanded(target);
    this.assumptions.include(assumptions);
    return term;
  }

  private expand(target: VariableDefinition): Expansion {
    const { algebra } = this.environment;
    if (this.open.has(target)) throw cycleError([...this.open].slice([...this.open].indexOf(target)));
    const [outer, assumptions, extensionCalls] = [this.assumptions, new Assumptions(), this.lowerer.extensionCalls];
    this.assumptions = assumptions;
    this.open.add(target);
    const value = this.lowerValue(target, target.initial ?? target.value);
    this.open.delete(target);
    this.assumptions = outer;
    if (this.lowerer.extensionCalls > extensionCalls) assumptions.shareable = false;

    const term = isDifferentiated(target) && target.options.derivative ? value : algebra.frozen(value);
    const expansion = { term, assumptions };
    // Each use of a random number draws its own.
    if (algebra.needs(term).random) return expansion;
    this.expansions.set(target, expansion);
    if (assumptions.shareable) this.shared.expansions.set(target, expansion);
    return expansion;
  }

  /** Whether the target's stored value is what this formula should read. */
  private isDue(target: VariableDefinition): boolean {
    if (target.type === "local" || target.type === "condition") return false;
    const { variable, phase } = this;
    if (!variable || (phase === "update" && hasInitialPass(variable))) return true;
    return compareTurns(target, variable) < 0;
  }

  private lowerValue(variable: VariableDefinition, value: VariableValue): MeshTerm {
    const { algebra } = this.environment;
    if (value.kind === "number") return algebra.number(value.value);
    if (value.kind === "perRegion") return this.lowerPerRegion(variable, value);
    const tensor = this.lowerSource(value.source, variable.centring);
    if (tensor.rank === value.pick.length) return componentOf(tensor, value.pick);
    if (tensor.rank === 0 && tensor.components[0] === algebra.zero) return algebra.zero;
    const name = value.pick.length > 0 ? variable.compoundName : variable.name;
    const [defined, actual] = [value.pick.length, tensor.rank].map(describeRank);
    throw inputError({
      code: "expression/rank",
      span: value.source.span,
      message: `${name} is defined as ${defined}, but its expression is ${actual}`,
      help: "give the name a colon for each index of the expression, as in <u[l=:]>; vector(a,b,c) makes a vector",
    });
  }

  private lowerPerRegion(variable: VariableDefinition, { entries, span }: PerRegionValue): MeshTerm {
    const { algebra, variables } = this.environment;
    const own = variables.field(variable).region;
    const bounds = own?.storage ?? own;
    let term = algebra.zero;
    for (const { region: reference, value } of entries) {
      const region = this.environment.region(reference.name, reference.span);
      const sameCentring = region.centring === variable.centring;
      if (!sameCentring || !region.members.every((element) => bounds?.mask[element])) {
        throw inputError({
          code: "expression/region-list",
          span: reference.span,
          message: sameCentring
            ? `${region.name} reaches outside ${own?.name}, the region of ${variable.name}`
            : `${region.name} holds ${region.centring}s, but ${variable.name} is ${variable.centring} centred`,
          help: "each listed region must lie within the constant's own",
          notes: [`${variable.name} is given its numbers at ${span.file}:${span.line}`],
        });
      }
      term = algebra.choice(algebra.member(region), algebra.number(value), term);
    }
    return term;
  }
}

function isDifferentiated({ type }: VariableDefinition): boolean {
  return type === "derived" || type === "equation" || type === "local";
}

function isEvaluatedAtEveryStep({ type, options }: VariableDefinition): boolean {
  const windowed = options.newtStepMin !== undefined || options.newtStepMax !== undefined;
  return (type === "derived" || type === "equation") && !windowed;
}

/** The cycle is told from its earliest variable, so that each of its members reports the same problem. */
function cycleError(members: readonly VariableDefinition[]): Error {
  const first = members.reduce((earliest, member) => (member.position < earliest.position ? member : earliest));
  const start = members.indexOf(first);
  const cycle = [...members.slice(start), ...members.slice(0, start), first];
  return inputError({
    code: "expression/cycle",
    span: first.span,
    message: `${first.name} depends on itself`,
    help: "make one of these an UNKNOWN with an equation, or give a transient an initial expression of its own",
    notes: [`the cycle is ${cycle.map(({ name }) => name).join(" -> ")}`],
  });
}
