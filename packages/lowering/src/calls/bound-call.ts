import { type ArbalestError, closestName, inputError, type Warn } from "@arbalest/diagnostics";
import type { Written } from "@arbalest/expression";
import { type CallExpression, type Expression, type NameExpression, spanOf, textOf } from "@arbalest/expression";
import type { CallProblem, Operator } from "../extension.js";
import { CallOptions } from "./call-options.js";

/** A call of an operator, with each argument matched to its parameter. */
export class BoundCall {
  /** As the user wrote it. */
  readonly name: string;
  readonly options: CallOptions;
  private readonly parameters: readonly string[];
  private readonly args = new Map<string, Expression | undefined>();

  constructor(
    readonly written: CallExpression,
    readonly operator: Operator,
  ) {
    const { parameters } = operator;
    this.name = written.name;
    this.options = new CallOptions(written);
    this.parameters = typeof parameters === "function" ? parameters(written, this.options) : parameters;
    for (const { label, value } of written.args) if (label) this.bindNamed(label, value);
    const unfilled = this.parameters.filter((parameter) => !this.args.has(parameter));
    const unnamed = written.args.filter((arg) => !arg.label);
    for (const [position, { value }] of unnamed.entries()) {
      if (position < unfilled.length) this.args.set(unfilled[position], value);
      else if (value) throw this.surplus(value);
    }
  }

  has(parameter: string): boolean {
    return this.argument(parameter) !== undefined;
  }

  argument(parameter: string): Expression | undefined {
    return this.args.get(parameter);
  }

  required(parameter: string): Expression {
    const argument = this.argument(parameter);
    if (argument) return argument;
    throw this.error({
      code: "expression/missing-argument",
      message: `${this.name} needs the argument ${parameter}`,
      help: this.usage(),
    });
  }

  /** An argument that must be nothing but the name of a region or variable. */
  requiredName(parameter: string): NameExpression {
    const argument = this.required(parameter);
    if (argument.kind === "name") return argument;
    const message = `the ${parameter} of ${this.name} must be a single <name>, not ${textOf(argument)}`;
    throw this.error({ code: "expression/not-a-name", message, help: this.usage() }, argument);
  }

  /** The arguments that are values, rather than regions. */
  values(): Expression[] {
    return [...this.args].flatMap(([parameter, value]) =>
      value && !this.operator.regions?.[parameter] ? [value] : [],
    );
  }

  /** An error to throw, which points at the call or at a part of it. */
  error(problem: CallProblem, at: Written = this.written): ArbalestError {
    return inputError({ ...problem, span: spanOf(at) });
  }

  checkOptions(warn: Warn): void {
    const known = ["noderivative", ...(this.operator.options ?? [])];
    for (const option of this.options.all) {
      if (known.some((each) => (typeof each === "string" ? each === option.name : each.test(option.name)))) continue;
      const names = known.filter((each) => typeof each === "string");
      const guess = closestName(option.name, names);
      const ignored = this.operator.ignoresOtherOptions;
      const problem = {
        code: "expression/unknown-option",
        span: spanOf(option),
        message: `${this.name} has no option ${option.name}${ignored ? ", so it is ignored" : ""}`,
        help: guess ? `did you mean ${guess}?` : `its options are ${names.join(", ")}`,
      };
      if (!ignored) throw inputError(problem);
      warn(problem);
    }
  }

  private bindNamed(label: Written & { readonly name: string }, value?: Expression): void {
    const parameter = PARAMETER_SYNONYMS.get(label.name) ?? label.name;
    if (!this.parameters.includes(parameter)) {
      const guess = closestName(parameter, this.parameters);
      const message = `${this.name} has no argument named ${label.name}`;
      const help = guess ? `did you mean ${guess}?` : this.usage();
      throw this.error({ code: "expression/unknown-argument", message, help }, label);
    }
    if (this.args.has(parameter)) {
      const message = `${this.name} is given its ${parameter} twice`;
      throw this.error({ code: "expression/repeated-argument", message, help: "remove one of them" }, label);
    }
    this.args.set(parameter, value);
  }

  private surplus(value: Expression): ArbalestError {
    const decimalComma = /^\d,\d$/.test(value.source.text.slice(value.start - 2, value.start + 1));
    const help = decimalComma ? "if that is a decimal comma, write a point instead" : this.usage();
    return this.error(
      { code: "expression/surplus-argument", message: `${this.name} has too many arguments`, help },
      value,
    );
  }

  private usage(): string {
    return `it is written ${this.name}(${this.parameters.join(", ")})`;
  }
}

const PARAMETER_SYNONYMS = new Map([
  ["localregion", "fromregion"],
  ["remoteregion", "toregion"],
]);
