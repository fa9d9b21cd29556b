import { createToken, type TokenType } from "chevrotain";

export type Tokens = ReturnType<typeof createTokens>;

/** In the order in which the lexer tries them. */
export function createTokens() {
  const token = (name: string, pattern: RegExp): TokenType => createToken({ name, pattern, line_breaks: false });
  return {
    space: createToken({ name: "space", pattern: /[ \t\r\n\u00a0]+/, group: "spaces", line_breaks: false }),
    number: token("number", /(?:\d+\.?\d*|\.\d+)(?:[dDeE][+-]?\d+)?/),
    name: token("name", /<[^<>]+>/),
    /** The start of a named argument, or of an option with a value. */
    label: token("label", /[A-Za-z]\w*\s*(?:\[[^[\]]*\]\s*)?=/),
    word: token("word", /%?[A-Za-z]\w*/),
    power: token("power", /\^|\*\*/),
    sign: token("sign", /[+-]/),
    timesOrOver: token("timesOrOver", /[*/]/),
    comma: token("comma", /,/),
    open: token("open", /\(/),
    close: token("close", /\)/),
    openOptions: token("openOptions", /\[/),
    closeOptions: token("closeOptions", /\]/),
  };
}
