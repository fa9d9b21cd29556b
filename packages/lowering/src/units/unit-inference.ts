import type { Problem } from "@arbalest/diagnostics";
import type { CallExpression, ChainLink, Expression, NameExpression } from "@arbalest/expression";
import { childrenOf, Dimension, spanOf, textOf } from "@arbalest/expression";
import type { Compound } from "@arbalest/input";
import { BoundCall } from "../calls/bound-call.js";
import type { Environment } from "../environment.js";
import type { UnitCall, Units } from "../extension.js";
import { functionUnits } from "./function-units.js";
import { unitPower, unitProduct } from "./unit-algebra.js";

const LONGEST_QUOTE = 60;

function quote(expression: Expression): string {
  const text = textOf(expression);
  return text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE - 3)}...` : text;
}

/** Finds the units of expressions that have been lowered without fault, and notes where they disagree. */
export class UnitInference {
  readonly findings: Problem[] = [];
  private readonly known = new Map<Expression, Units>();

  constructor(
    private readonly environment: Environment,
    private readonly ofCompound: (compound: Compound) => Units,
  ) {}

  of(expression: Expression): Units {
    if (!this.known.has(expression)) this.known.set(expression, this.infer(expression));
    return this.known.get(expression);
  }

  /** The units that some expressions share. After a disagreement they are unknown, so that it is reported once. */
  common(expressions: readonly Expression[], role: string): Units {
    const all = expressions.map((expression) => this.of(expression));
    const firstAt = all.findIndex((units) => units instanceof Dimension);
    const shared = all[firstAt];
    if (!(shared instanceof Dimension)) return all.includes(undefined) ? undefined : "number";
    const oddAt = all.findIndex((units) => units instanceof Dimension && !units.equals(shared));
    if (oddAt < 0) return shared;
    const [first, odd] = [firstAt, oddAt].map((k) => `${quote(expressions[k])} is in ${all[k]}`);
    this.findings.push({
      code: "units/mismatch",
      span: spanOf(expressions[oddAt]),
      message: `${role} disagree: ${first}, but ${odd}`,
      help: "look for a missing factor, or correct the units that are declared",
    });
    return undefined;
  }

  expect(expression: Expression, wanted: Units, user: string): void {
    const units = this.of(expression);
    if (!(units instanceof Dimension) || !(wanted instanceof Dimension) || units.equals(wanted)) return;
    const dimensionless = wanted.equals(Dimension.one);
    this.findings.push({
      code: "units/argument",
      span: spanOf(expression),
      message: `${quote(expression)} is in ${units}, but ${user} needs ${dimensionless ? "a pure number (1)" : wanted}`,
      help: dimensionless ? `divide it by a constant declared as [${units}]` : "look for a missing factor",
    });
  }

  power(base: Expression, exponent: Expression): Units {
    this.expect(exponent, Dimension.one, "an exponent");
    const [units, value] = [this.of(base), this.valueOf(exponent)];
    if (Number.isFinite(value)) return unitPower(units, value);
    return units === "number" || units?.equals(Dimension.one) ? units : undefined;
  }

  private infer(expression: Expression): Units {
    switch (expression.kind) {
      case "number":
      case "symbol":
        return "number";
      case "name":
        return this.ofName(expression);
      case "negate":
        return this.of(expression.operand);
      case "power":
        return this.power(expression.base, expression.exponent);
      case "sum":
        return this.common(childrenOf(expression), "the terms of a sum");
      case "product":
        return this.ofProduct(expression.links);
      case "call":
        return this.ofCall(expression);
    }
  }

  private ofName(name: NameExpression): Units {
    const { variables, vocabulary, mesh } = this.environment;
    const compound = variables.compound(name.compoundName);
    if (compound) return this.ofCompound(compound);
    const units = vocabulary.builtInName(name)?.units;
    return typeof units === "function" ? units(mesh.dimension, name.l) : units;
  }

  private ofProduct(links: readonly ChainLink[]): Units {
    const factors = links.map(({ inverse, operand }) => unitPower(this.of(operand), inverse ? -1 : 1));
    const isZero = links.some(({ operand }) => operand.kind === "number" && operand.value === 0);
    return isZero ? "number" : factors.reduce((product, factor) => unitProduct(product, factor));
  }

  private ofCall(written: CallExpression): Units {
    // The rules of an operator are the same at each centring.
    const operator = this.environment.vocabulary.operator(written.name, "cell");
    const call = operator && new BoundCall(written, operator);
    for (const argument of call?.values() ?? childrenOf(written)) this.of(argument);
    if (call) return call.operator.units?.(this.unitCall(call));
    return /context/i.test(written.name) ? undefined : functionUnits(written, this);
  }

  private unitCall(call: BoundCall): UnitCall {
    const given = (...parameters: string[]): Expression[] => parameters.flatMap((each) => call.argument(each) ?? []);
    return {
      options: call.options,
      meshDimension: this.environment.mesh.dimension,
      has: (parameter) => call.has(parameter),
      of: (parameter) => (call.has(parameter) ? this.of(call.required(parameter)) : "number"),
      common: (...parameters) => this.common(given(...parameters), `the arguments of ${call.name}`),
      expect: (parameter, units) => {
        for (const argument of given(parameter)) this.expect(argument, units, `the ${parameter} of ${call.name}`);
      },
      regionCentring: (parameter) =>
        call.has(parameter) ? this.environment.region(call.requiredName(parameter).name).centring : undefined,
    };
  }

  /** The value of an exponent made of numbers, and of constants given as numbers. NaN for any other. */
  private valueOf(expression: Expression): number {
    switch (expression.kind) {
      case "number":
        return expression.value;
      case "negate":
        return -this.valueOf(expression.operand);
      case "sum":
        return expression.links.reduce((sum, link) => sum + (link.inverse ? -1 : 1) * this.valueOf(link.operand), 0);
      case "product":
        return expression.links.reduce((all, link) => all * this.valueOf(link.operand) ** (link.inverse ? -1 : 1), 1);
      case "name": {
        const compound = this.environment.variables.compound(expression.name);
        const value = compound?.type === "constant" ? compound.components[0]?.value : undefined;
        return value?.kind === "number" ? value.value : Number.NaN;
      }
      default:
        return Number.NaN;
    }
  }
}
