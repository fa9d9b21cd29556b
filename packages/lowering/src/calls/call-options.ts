import { inputError } from "@arbalest/diagnostics";
import { type CallExpression, type CallOption, type Expression, spanOf, textOf } from "@arbalest/expression";

function literalValue(expression?: Expression): number {
  if (expression?.kind === "negate") return -literalValue(expression.operand);
  return expression?.kind === "number" ? expression.value : Number.NaN;
}

/** What stands between the square brackets of a call. Where an option is repeated, the last one counts. */
export class CallOptions {
  readonly all: readonly CallOption[];

  constructor(private readonly call: CallExpression) {
    this.all = call.options;
  }

  /** Whether any of these is given. */
  has(...names: string[]): boolean {
    return this.find(...names) !== undefined;
  }

  find(...names: string[]): CallOption | undefined {
    return this.all.findLast((option) => names.includes(option.name));
  }

  /** The value of an option, which must be written as a number from `least` to `most`. */
  number(name: string, least: number, most: number): number | undefined {
    const option = this.find(name);
    return option && this.checkedValue(option, least, most, "number");
  }

  wholeNumber(option: CallOption, least: number, most = Number.POSITIVE_INFINITY): number {
    return this.checkedValue(option, least, most, "whole number");
  }

  /** The direction `l=`, from 1 to `most`. It is required unless there is a default. */
  direction(most: number, byDefault?: number): number {
    const option = this.find("l");
    if (option) return this.wholeNumber(option, 1, most);
    if (byDefault !== undefined) return byDefault;
    throw inputError({
      code: "expression/missing-direction",
      span: spanOf(this.call),
      message: `${this.call.name} needs a direction`,
      help: `write ${this.call.name}[l=1](...) for x, l=2 for y or l=3 for z`,
    });
  }

  /** The distinct directions named by `reflect=`. */
  reflections(): number[] {
    const named = this.all.filter((option) => option.name === "reflect" && option.value);
    return [...new Set(named.map((option) => this.wholeNumber(option, 0, 3)))].filter((direction) => direction > 0);
  }

  private checkedValue(option: CallOption, least: number, most: number, kind: "number" | "whole number"): number {
    const value = literalValue(option.value);
    if (value >= least && value <= most && (kind === "number" || Number.isInteger(value))) return value;
    const range = Number.isFinite(most) ? `from ${least} to ${most}` : `of at least ${least}`;
    throw inputError({
      code: "expression/option-value",
      span: spanOf(option),
      message: `${this.call.name} cannot take ${textOf(option)}`,
      help: `${option.name} must be a ${kind} ${range}`,
    });
  }
}
