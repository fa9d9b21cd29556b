import type { PerlHost } from "../read-options.js";

/** A scalar, or the list that a function gives. */
type Value = string | readonly string[];
type Evaluate = (host: PerlHost, variables: Readonly<Record<string, string>>) => Value;

const tokenForms = [
  /'(?:[^'\\]|\\.)*'/,
  // With no variable inside.
  /"(?:[^"\\$@]|\\["\\$@nt])*"/,
  // Only numbers that Perl and JavaScript print alike.
  /-?(?:0|[1-9]\d{0,8})(?:\.\d{1,3})?(?![\w.])/,
  /\$(?:main)?::\w+/,
  /[a-z_]\w*/,
  /&&|\|\||[!.,;()]/,
];
const tokenPattern = new RegExp(`\\s+|#.*|(${tokenForms.map((form) => form.source).join("|")})`, "iy");
const deepestNesting = 100;

export function isTrue(value: string | undefined): boolean {
  return value !== undefined && value !== "" && value !== "0";
}

/** In scalar context a list gives its length. */
function scalar(value: Value): string {
  return typeof value === "string" ? value : String(value.length);
}

const flag = (holds: boolean): string => (holds ? "1" : "");

/** From the loosest to the tightest. Each is given its right operand unevaluated. */
const operatorLevels: readonly Readonly<Record<string, (left: string, right: () => Value) => Value>>[] = [
  { "||": (left, right) => (isTrue(left) ? left : right()) },
  { "&&": (left, right) => (isTrue(left) ? right() : left) },
  { eq: (left, right) => flag(left === scalar(right())), ne: (left, right) => flag(left !== scalar(right())) },
  { ".": (left, right) => left + scalar(right()) },
];

class NotSimple extends Error {}

/**
 * Compiles a block made only of `return`, calls of the given functions, the given variables, literals, brackets and
 * `! && || . eq ne`. Any other block gives undefined, before any of it has run.
 */
export function compileSimpleBlock(
  code: string,
  known: { readonly functions: readonly string[]; readonly variables: readonly string[] },
): ((...context: Parameters<Evaluate>) => string) | undefined {
  try {
    const statements = new Parser(tokenise(code), known).statements();
    return (host, variables) => {
      for (const { returns, evaluate } of statements) {
        const value = evaluate(host, variables);
        if (returns) return scalar(value);
      }
      return "";
    };
  } catch (error) {
    if (error instanceof NotSimple) return undefined;
    throw error;
  }
}

function tokenise(code: string): string[] {
  const tokens: string[] = [];
  for (tokenPattern.lastIndex = 0; tokenPattern.lastIndex < code.length; ) {
    const found = tokenPattern.exec(code);
    if (!found) throw new NotSimple();
    if (found[1] !== undefined) tokens.push(found[1]);
  }
  return tokens;
}

function literalValue(token: string): string | undefined {
  const escapes: Readonly<Record<string, string>> = { n: "\n", t: "\t" };
  if (token.startsWith("'")) return token.slice(1, -1).replace(/\\([\\'])/g, "$1");
  if (token.startsWith('"')) return token.slice(1, -1).replace(/\\(.)/g, (_, letter) => escapes[letter] ?? letter);
  return /^-?\d/.test(token) ? String(Number(token)) : undefined;
}

class Parser {
  private at = 0;
  private depth = 0;

  constructor(
    private readonly tokens: readonly string[],
    private readonly known: { readonly functions: readonly string[]; readonly variables: readonly string[] },
  ) {}

  statements(): { returns: boolean; evaluate: Evaluate }[] {
    const statements: { returns: boolean; evaluate: Evaluate }[] = [];
    while (this.at < this.tokens.length) {
      if (this.take(";")) continue;
      const returns = this.take("return");
      const bare = returns && (this.tokens[this.at] ?? ";") === ";";
      statements.push({ returns, evaluate: bare ? () => "" : this.binary(0) });
      if (this.at < this.tokens.length) this.expect(";");
    }
    return statements;
  }

  private binary(level: number): Evaluate {
    const operators = operatorLevels[level];
    if (!operators) return this.unary();
    const first = this.binary(level + 1);
    const further: { operator: string; operand: Evaluate }[] = [];
    while (Object.hasOwn(operators, this.tokens[this.at] ?? "")) {
      further.push({ operator: this.tokens[this.at++], operand: this.binary(level + 1) });
    }
    // Perl chains comparisons, as in mathematics, which is not a fold from the left.
    if ("eq" in operators && further.length > 1) throw new NotSimple();
    return (...context) =>
      further.reduce(
        (left, { operator, operand }) => operators[operator](scalar(left), () => operand(...context)),
        first(...context),
      );
  }

  private unary(): Evaluate {
    if (++this.depth > deepestNesting) throw new NotSimple();
    const negated = this.take("!") ? this.unary() : undefined;
    const evaluate: Evaluate = negated ? (...context) => flag(!isTrue(scalar(negated(...context)))) : this.primary();
    this.depth--;
    return evaluate;
  }

  private primary(): Evaluate {
    if (this.take("(")) {
      const inner = this.binary(0);
      this.expect(")");
      return inner;
    }
    const token = this.tokens[this.at++] ?? "";
    const literal = literalValue(token);
    if (literal !== undefined) return () => literal;
    const variable = /^\$(?:main)?::(\w+)$/.exec(token)?.[1] ?? "";
    if (this.known.variables.includes(variable)) return (_, variables) => variables[variable];
    if (!this.known.functions.includes(token)) throw new NotSimple();
    const args = this.argumentList();
    return (host, variables) =>
      host.call(
        token,
        args.flatMap((argument) => argument(host, variables)),
      );
  }

  private argumentList(): Evaluate[] {
    const args: Evaluate[] = [];
    this.expect("(");
    while (!this.take(")")) {
      args.push(this.binary(0));
      if (this.tokens[this.at] !== ")") this.expect(",");
    }
    return args;
  }

  private take(token: string): boolean {
    const found = this.tokens[this.at] === token;
    if (found) this.at++;
    return found;
  }

  private expect(token: string): void {
    if (!this.take(token)) throw new NotSimple();
  }
}
