import type { MeshTerm } from "@arbalest/compiler";
import { closestName, inputError } from "@arbalest/diagnostics";
import type { CallExpression, Expression, NameExpression } from "@arbalest/expression";
import {
  checkingRanks,
  colonCount,
  expandArithmetic,
  fillColons,
  indexedName,
  mapTensor,
  scalar,
  spanOf,
  symbolValues,
  tensorOf,
  textOf,
} from "@arbalest/expression";
import type { VariableCentring, VariableDefinition } from "@arbalest/input";
import { lowerFunction } from "./calls/functions.js";
import { OperatorCall } from "./calls/operator-call.js";
import type { Environment } from "./environment.js";
import type { MeshTensor, Site, ToFace } from "./extension.js";
import { needsElement, unknownName } from "./name-errors.js";
import { checkIndices } from "./variable-table.js";

/** What is known about a place in an expression from the text around it. */
export interface Scope {
  readonly centring: VariableCentring;
  readonly toFace?: ToFace;
  /** Set inside dot, ddot, cross and mag. It may fix the value of the colon in some names. */
  readonly colonProduct?: ReadonlyMap<NameExpression, number>;
  /** What stands for each variable by which an enclosing `diff` differentiates. */
  readonly standIns?: ReadonlyMap<string, MeshTerm>;
}

/** Turns the expressions of one formula into tensors of terms. */
export class ExpressionLowerer {
  /** The name or operator that each term was first made for. */
  readonly origins = new Map<MeshTerm, Expression>();
  /** How many calls have been handed to extensions. */
  extensionCalls = 0;

  /** @param refer gives the term for a use of a variable: its stored value, or its expression */
  constructor(
    readonly environment: Environment,
    readonly site: Site,
    private readonly refer: (variable: VariableDefinition) => MeshTerm,
  ) {}

  lower(expression: Expression, scope: Scope): MeshTensor {
    if (expression.kind === "symbol") return this.lowerSymbol(expression);
    if (expression.kind === "name") return checkingRanks(expression, () => this.lowerName(expression, scope));
    if (expression.kind === "call") {
      const value = checkingRanks(expression, () => this.lowerCall(expression, scope));
      return this.noted(value, expression);
    }
    const lowerOperand = (operand: Expression): MeshTensor => this.lower(operand, scope);
    const value = expandArithmetic(
      this.environment.tensors,
      expression,
      lowerOperand,
      scope.colonProduct !== undefined,
    );
    return expression.kind === "number" ? value : this.noted(value, expression);
  }

  /** Interpolates a value of another centring than its context's. */
  toContext(value: MeshTensor, from: VariableCentring, written: Expression, scope: Scope): MeshTensor {
    const { centring: to, toFace } = scope;
    if (from === "none" || from === to) return value;
    if (to === "none") throw needsElement(written, from);
    const { terms } = this.environment;
    return mapTensor(value, (term, indices) => {
      if (to !== "face" || !toFace) return terms.interpolate(term, from, to);
      const component = written.kind === "name" ? fillColons(written.l, indices) : indices;
      return toFace(terms.interpolate(term, from, "cell"), component);
    });
  }

  private lowerSymbol(symbol: Extract<Expression, { kind: "symbol" }>): MeshTensor {
    const { algebra, variables, vocabulary } = this.environment;
    const value = symbolValues.get(symbol.name);
    if (value !== undefined) return scalar(algebra.number(value));
    const known = [...Array.from(variables.compoundList(), ({ name }) => name), ...vocabulary.builtInNames()];
    const axis = ["x", "y", "z"].indexOf(symbol.name) + 1;
    const guess = axis > 0 && !known.includes(`<${symbol.name}>`) ? `<cellx[l=${axis}]>` : undefined;
    const meant = guess ?? closestName(`<${symbol.name}>`, known);
    throw inputError({
      code: "expression/bare-word",
      span: spanOf(symbol),
      message: `the word ${symbol.name} means nothing by itself`,
      help: meant ? `did you mean ${meant}?` : "a variable is written in angle brackets, and a call with round ones",
    });
  }

  private lowerName(name: NameExpression, scope: Scope): MeshTensor {
    const { centring, component } = this.resolve(name);
    const fixed = scope.colonProduct?.get(name);
    const l = fixed === undefined ? name.l : fillColons(name.l, [fixed]);
    const own = tensorOf(colonCount(l), (indices) => component(fillColons(l, indices)));
    if (!this.environment.variables.compound(name.compoundName) && own.rank === 0) this.noted(own, name);
    const value = this.toContext(this.traced(own, name), centring, name, scope);
    const { standIns } = scope;
    if (!standIns) return value;
    const nameOf = (indices: number[]): string => indexedName(name.baseName, fillColons(l, indices), name.r).name;
    return mapTensor(value, (term, indices) => standIns.get(nameOf(indices)) ?? term);
  }

  private resolve(name: NameExpression): { centring: VariableCentring; component: (l: number[]) => MeshTerm } {
    const { algebra, terms, variables, vocabulary } = this.environment;
    const compound = variables.compound(name.compoundName);
    if (compound) {
      checkIndices(name, compound.rank);
      const component = (l: number[]): MeshTerm => {
        const variable = variables.component(compound, l);
        return variable ? this.refer(variable) : algebra.zero;
      };
      const undefinedComponent = colonCount(name.l) === 0 && !variables.component(compound, fillColons(name.l, []));
      return { centring: undefinedComponent ? "none" : compound.centring, component };
    }
    const builtIn = vocabulary.builtInName(name);
    if (!builtIn) throw unknownName(name, this.environment);
    // The normal form of a name leaves out l=0.
    const rank = builtIn.lastIndex === undefined ? (builtIn.rank ?? 0) : Math.min(name.l.length, 1);
    checkIndices(name, rank, builtIn.lastIndex);
    return { centring: builtIn.centring, component: (l) => builtIn.value(terms, l, spanOf(name)) };
  }

  private lowerCall(written: CallExpression, scope: Scope): MeshTensor {
    const { algebra, vocabulary, warn } = this.environment;
    const operator = vocabulary.operator(written.name, scope.centring);
    const frozen = written.options.some((option) => option.name === "noderivative");
    const finished = (value: MeshTensor): MeshTensor =>
      frozen ? mapTensor(value, (term) => algebra.frozen(term)) : value;
    if (!operator) return finished(lowerFunction(written, scope, this));

    if (vocabulary.isExtension(operator)) this.extensionCalls++;
    const call = new OperatorCall(written, operator, this, scope);
    call.checkOptions(warn);
    const value = this.traced(finished(operator.lower(call)), written);
    const { centring, pointwise } = operator;
    if (centring === "context" || centring === "argument" || (pointwise && scope.centring === "none")) return value;
    return this.toContext(value, centring, written, scope);
  }

  private traced(value: MeshTensor, expression: Expression): MeshTensor {
    for (const term of value.components) if (!this.origins.has(term)) this.origins.set(term, expression);
    return value;
  }

  /** Lets a message about a value that is not finite quote the text that it came from. */
  private noted(value: MeshTensor, expression: Expression): MeshTensor {
    const [text, span] = [textOf(expression), spanOf(expression)];
    for (const term of value.components) {
      const leaf = term.kind === "number" || (term.kind === "atom" && term.atom.kind === "read");
      if (!leaf) this.environment.algebra.note(term, text, span);
    }
    return value;
  }
}
