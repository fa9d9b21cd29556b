import type { Problem, SourceText, Span } from "@arbalest/diagnostics";
import type { IToken } from "chevrotain";

/** How deeply brackets may nest. */
export const MAX_NESTING = 128;

const CHARACTER_HINTS: readonly (readonly [RegExp, string])[] = [
  [/[\u2212\u2010-\u2015]/, "this is a Unicode minus or dash, as word processors write: use the plain -"],
  [/[\u2018-\u201f]/, 'this is a curly quote, as word processors write: enclose the expression in straight ones, "'],
  [/[×·⋅∗]/, "write * to multiply"],
  [/[÷⁄]/, "write / to divide"],
  [/[²³¹⁰-⁻]/, "write a power with ^, as in <x>^2"],
  [/π/, "write <pi>"],
  [/</, "a name ends with >. There are no comparisons: for a < b, write noneif(b-a,1,0)"],
  [/[>=!&|?]/, "there are no comparisons or logic: a condition is a number, and is true if it is above 0"],
  [/[{}]/, "group with round brackets"],
];

function tokenSpan(source: SourceText, token: IToken): Span {
  return source.locate(token.startOffset, token.startOffset + token.image.length);
}

export function badCharacter(source: SourceText, offset: number): Problem {
  const character = String.fromCodePoint(source.text.codePointAt(offset) ?? 0);
  const codePoint = character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0");
  return {
    code: "expression/character",
    span: source.locate(offset, offset + character.length),
    message: `the character ${character} (U+${codePoint}) has no meaning here`,
    help: CHARACTER_HINTS.find(([pattern]) => pattern.test(character))?.[1] ?? "remove it, or put it inside a <name>",
  };
}

export function nestedTooDeeply(span: Span): Problem {
  return {
    code: "expression/too-deep",
    span,
    message: `the expression is nested more than ${MAX_NESTING} deep`,
    help: "move parts of it into variables of their own",
  };
}

/** The word before the bracket at `index`, looking past any options. */
function callerOf(tokens: readonly IToken[], index: number): IToken | undefined {
  const afterOptions = tokens[index - 1]?.image === "]";
  const start = afterOptions ? tokens.findLastIndex((token, k) => k < index && token.image === "[") : index;
  return tokens[start - 1]?.tokenType.name === "word" ? tokens[start - 1] : undefined;
}

function unclosedBracket(source: SourceText, tokens: readonly IToken[], index: number): Problem {
  const bracket = tokens[index].image;
  const caller = callerOf(tokens, index);
  return {
    code: "expression/unclosed-bracket",
    span: tokenSpan(source, caller ?? tokens[index]),
    message: caller ? `the ${bracket} that ${caller.image} opens is never closed` : `this ${bracket} is never closed`,
    help: `add a ${bracket === "(" ? ")" : "]"} where it should end`,
  };
}

/** Brackets are matched before parsing, since the parser would notice only at the end of the text. */
export function bracketProblem(source: SourceText, tokens: readonly IToken[]): Problem | undefined {
  const open: number[] = [];
  for (const [index, token] of tokens.entries()) {
    if (token.image === "(" || token.image === "[") {
      if (open.push(index) > MAX_NESTING) return nestedTooDeeply(tokenSpan(source, token));
    } else if (token.image === ")" || token.image === "]") {
      const opener = open.pop();
      if (opener === undefined) {
        return {
          code: "expression/unopened-bracket",
          span: tokenSpan(source, token),
          message: `this ${token.image} closes no bracket`,
          help: "remove it, or add the bracket that should open it",
        };
      }
      if ((tokens[opener].image === "(") !== (token.image === ")")) return unclosedBracket(source, tokens, opener);
    }
  }
  return open.length > 0 ? unclosedBracket(source, tokens, open[open.length - 1]) : undefined;
}

function hintAt(source: SourceText, token: IToken, previous?: IToken): string {
  const kind = token.tokenType.name;
  const afterValue = ["number", "name", "word", "close"].includes(previous?.tokenType.name ?? "");
  if (/^\d,\d$/.test(source.text.slice(token.startOffset - 1, token.startOffset + 2))) {
    return "this looks like a decimal comma: write numbers with a point, as in 1.5";
  }
  if (kind === "label") return "only an operator's arguments are named with =. An equation is written as left-(right)";
  if (kind === "comma" && afterValue) return "commas separate the arguments of a call; vector(a,b,c) makes a vector";
  if (previous?.image === "]") return "after the options come the arguments, in round brackets";
  if (kind === "openOptions") return "group with round brackets; an index goes inside its name, as in <u[l=1]>";
  if (afterValue) return "an operator is missing before it: multiplication is always written, with *";
  return "a number, a <name>, a call or a bracket should come here";
}

/** `index` is that of the token at which the parser stopped, or −1 for the end of the text. */
export function unexpectedToken(source: SourceText, tokens: readonly IToken[], index: number): Problem {
  if (tokens.length === 0) {
    return {
      code: "expression/empty",
      span: source.span,
      message: "the expression is empty",
      help: "write 0 for zero",
    };
  }
  if (index < 0) {
    const last = tokens[tokens.length - 1];
    return {
      code: "expression/incomplete",
      span: tokenSpan(source, last),
      message: `the expression ends after ${last.image}`,
      help: last.image === "]" ? "add the arguments, in round brackets" : "add what should follow it, or remove it",
    };
  }
  return {
    code: "expression/syntax",
    span: tokenSpan(source, tokens[index]),
    message: `did not expect ${tokens[index].image} here`,
    help: hintAt(source, tokens[index], tokens[index - 1]),
  };
}
