import { type SourceText, sourceText } from "@arbalest/diagnostics";
import { EmbeddedActionsParser, type IToken } from "chevrotain";
import { parseName } from "./names.js";
import type { Tokens } from "./tokens.js";
import type { CallArgument, CallOption, ChainLink, Expression, Written } from "./tree.js";

/**
 *     sum      = product { ("+" | "-") product }
 *     product  = signed { ("*" | "/") signed }
 *     signed   = { "+" | "-" } primary [ ("^" | "**") signed ]
 *     primary  = number | name | "(" sum ")" | word [ [ "[" option { "," option } "]" ] arguments ]
 *     option   = [ word | number | label [ sum ] ]
 *     arguments = "(" [ label ] [ sum ] { "," [ label ] [ sum ] } ")"
 */
export class ExpressionGrammar extends EmbeddedActionsParser {
  source: SourceText = sourceText("");

  constructor(
    private readonly kinds: Tokens,
    validate = false,
  ) {
    super(Object.values(kinds), { maxLookahead: 1, skipValidations: !validate });
    this.performSelfAnalysis();
  }

  readonly sum = this.RULE("sum", (): Expression => {
    const first = this.LA(1);
    const links: ChainLink[] = [{ inverse: false, operand: this.SUBRULE(this.product) }];
    this.MANY(() => {
      links.push({ inverse: this.CONSUME(this.kinds.sign).image === "-", operand: this.SUBRULE2(this.product) });
    });
    return links.length === 1 ? links[0].operand : { kind: "sum", links, ...this.since(first) };
  });

  private readonly product = this.RULE("product", (): Expression => {
    const first = this.LA(1);
    const links: ChainLink[] = [{ inverse: false, operand: this.SUBRULE(this.signed) }];
    this.MANY(() => {
      links.push({ inverse: this.CONSUME(this.kinds.timesOrOver).image === "/", operand: this.SUBRULE2(this.signed) });
    });
    return links.length === 1 ? links[0].operand : { kind: "product", links, ...this.since(first) };
  });

  private readonly signed = this.RULE("signed", (): Expression => {
    const first = this.LA(1);
    let negative = false;
    this.MANY(() => {
      if (this.CONSUME(this.kinds.sign).image === "-") negative = !negative;
    });
    const afterSigns = this.LA(1);
    let operand = this.SUBRULE(this.primary);
    this.OPTION(() => {
      this.CONSUME(this.kinds.power);
      operand = { kind: "power", base: operand, exponent: this.SUBRULE(this.signed), ...this.since(afterSigns) };
    });
    return negative ? { kind: "negate", operand, ...this.since(first) } : operand;
  });

  private readonly primary = this.RULE("primary", (): Expression => {
    const number = (token: IToken): Expression => {
      return { kind: "number", value: Number(token.image.replace(/d/i, "e")), ...this.since(token) };
    };
    const name = (token: IToken): Expression => ({ kind: "name", ...parseName(token.image), ...this.since(token) });
    return this.OR([
      { ALT: () => number(this.CONSUME(this.kinds.number)) },
      { ALT: () => name(this.CONSUME(this.kinds.name)) },
      { ALT: () => this.SUBRULE(this.callOrSymbol) },
      {
        ALT: () => {
          this.CONSUME(this.kinds.open);
          const inner = this.SUBRULE(this.sum);
          this.CONSUME(this.kinds.close);
          return inner;
        },
      },
    ]);
  });

  private readonly callOrSymbol = this.RULE("callOrSymbol", (): Expression => {
    const word = this.CONSUME(this.kinds.word);
    const call = this.OPTION(() => ({
      options: this.OPTION2(() => this.SUBRULE(this.callOptions)) ?? [],
      args: this.SUBRULE(this.callArguments),
    }));
    const written = { name: word.image, ...this.since(word) };
    return call ? { kind: "call", ...call, ...written } : { kind: "symbol", ...written };
  });

  private readonly callOptions = this.RULE("callOptions", (): CallOption[] => {
    const options: CallOption[] = [];
    this.CONSUME(this.kinds.openOptions);
    this.MANY(() => {
      this.OR([
        { ALT: () => this.CONSUME(this.kinds.comma) },
        { ALT: () => options.push(this.SUBRULE(this.callOption)) },
      ]);
    });
    this.CONSUME(this.kinds.closeOptions);
    return options;
  });

  private readonly callOption = this.RULE("callOption", (): CallOption => {
    const first = this.LA(1);
    let value: Expression | undefined;
    this.OR([
      { ALT: () => this.CONSUME(this.kinds.word) },
      { ALT: () => this.CONSUME(this.kinds.number) },
      {
        ALT: () => {
          this.CONSUME(this.kinds.label);
          value = this.OPTION(() => this.SUBRULE(this.sum));
        },
      },
    ]);
    return { name: labelName(first), value, ...this.since(first) };
  });

  private readonly callArguments = this.RULE("callArguments", (): CallArgument[] => {
    this.CONSUME(this.kinds.open);
    const args = [this.SUBRULE(this.callArgument)];
    this.MANY(() => {
      this.CONSUME(this.kinds.comma);
      args.push(this.SUBRULE2(this.callArgument));
    });
    this.CONSUME(this.kinds.close);
    return args.slice(0, args.findLastIndex((arg) => arg.label || arg.value) + 1);
  });

  private readonly callArgument = this.RULE("callArgument", (): CallArgument => {
    const label = this.OPTION(() => {
      const token = this.CONSUME(this.kinds.label);
      return { name: labelName(token), ...this.since(token) };
    });
    return { label, value: this.OPTION2(() => this.SUBRULE(this.sum)) };
  });

  /** From a token up to the end of the last one consumed. */
  private since(first: IToken): Written {
    const last = this.LA(0);
    return { source: this.source, start: first.startOffset, end: last.startOffset + last.image.length };
  }
}

function labelName(token: IToken): string {
  return token.image.replace(/\s|=$/g, "").toLowerCase();
}
