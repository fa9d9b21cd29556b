import type { SourceText, Span } from "@arbalest/diagnostics";
import type { ParsedName } from "./names.js";

/** A stretch of an expression's text, from `start` up to `end`. */
export interface Written {
  readonly source: SourceText;
  readonly start: number;
  readonly end: number;
}

export interface NameExpression extends Written, ParsedName {
  readonly kind: "name";
}

/** `name` or `name=value`, between the square brackets of a call. The name is in lower case. */
export interface CallOption extends Written {
  readonly name: string;
  readonly value?: Expression;
}

export interface CallArgument {
  /** The `normal[l=2]` of `normal[l=2]=1`, in lower case and without blanks. */
  readonly label?: Written & { readonly name: string };
  /** Absent if the argument was left empty. */
  readonly value?: Expression;
}

export interface CallExpression extends Written {
  readonly kind: "call";
  readonly name: string;
  readonly options: readonly CallOption[];
  readonly args: readonly CallArgument[];
}

/** One link of a sum or product. It is `inverse` if it is subtracted, or divided by. */
export interface ChainLink {
  readonly inverse: boolean;
  readonly operand: Expression;
}

/** An expression as it was written. Sums and products are flat, so a long one is not a deep tree. */
export type Expression =
  | NameExpression
  | CallExpression
  | (Written & { readonly kind: "number"; readonly value: number })
  /** A bare word, such as `pi`. */
  | (Written & { readonly kind: "symbol"; readonly name: string })
  | (Written & { readonly kind: "sum" | "product"; readonly links: readonly ChainLink[] })
  | (Written & { readonly kind: "power"; readonly base: Expression; readonly exponent: Expression })
  | (Written & { readonly kind: "negate"; readonly operand: Expression });

export function spanOf({ source, start, end }: Written): Span {
  return source.locate(start, end);
}

export function textOf({ source, start, end }: Written): string {
  return source.text.slice(start, end);
}

/** The expressions directly inside this one, from left to right. The values of options are not among them. */
export function childrenOf(expression: Expression): Expression[] {
  switch (expression.kind) {
    case "sum":
    case "product":
      return expression.links.map((link) => link.operand);
    case "power":
      return [expression.base, expression.exponent];
    case "negate":
      return [expression.operand];
    case "call":
      return expression.args.flatMap((arg) => arg.value ?? []);
    default:
      return [];
  }
}
