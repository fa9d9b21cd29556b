import { inputError, type SourceText, sourceText } from "@arbalest/diagnostics";
import { Lexer } from "chevrotain";
import { ExpressionGrammar } from "./grammar.js";
import { badCharacter, bracketProblem, nestedTooDeeply, unexpectedToken } from "./syntax-errors.js";
import { createTokens } from "./tokens.js";
import type { Expression } from "./tree.js";

interface Reader {
  readonly lexer: Lexer;
  readonly grammar: ExpressionGrammar;
}

/** Built on first use, since analysing the grammar takes some milliseconds. */
let reader: Reader | undefined;

function createReader(): Reader {
  const kinds = createTokens();
  const lexerOptions = { positionTracking: "onlyOffset", skipValidations: true, recoveryEnabled: false } as const;
  return { lexer: new Lexer(Object.values(kinds), lexerOptions), grammar: new ExpressionGrammar(kinds) };
}

/** Reads the syntax of an expression; what its names and calls mean is left open. Throws an `ArbalestError`. */
export function parseExpression(text: SourceText | string): Expression {
  const source = typeof text === "string" ? sourceText(text) : text;
  reader ??= createReader();
  const { lexer, grammar } = reader;
  const { tokens, errors } = lexer.tokenize(source.text);
  const problem = errors.length > 0 ? badCharacter(source, errors[0].offset) : bracketProblem(source, tokens);
  if (problem) throw inputError(problem);

  grammar.source = source;
  grammar.input = tokens;
  try {
    const expression = grammar.sum();
    if (grammar.errors.length === 0) return expression;
  } catch (error) {
    // A tower of powers nests without brackets.
    throw error instanceof RangeError ? inputError(nestedTooDeeply(source.span)) : error;
  }
  throw inputError(unexpectedToken(source, tokens, tokens.indexOf(grammar.errors[0].token)));
}
