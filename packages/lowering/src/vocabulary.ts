import { type ArbalestError, closestName, inputError } from "@arbalest/diagnostics";
import { type CallExpression, type ParsedName, spanOf, tensorFunctions } from "@arbalest/expression";
import type { VariableCentring } from "@arbalest/input";
import type { BuiltInName, Extension, Operator } from "./extension.js";
import { coreOperators } from "./operators/core-operators.js";

/** The operators and built-in names that expressions may use. */
export class Vocabulary {
  private readonly operators = coreOperators();
  private readonly core = new Set(this.operators.values());
  private readonly names = new Map<string, BuiltInName>();

  constructor(extensions: readonly Extension[]) {
    for (const { operators = {}, names = {} } of extensions) {
      for (const [name, operator] of Object.entries(operators)) this.operators.set(name, operator);
      for (const [name, builtIn] of Object.entries(names)) this.names.set(name, builtIn);
    }
  }

  /** In an operator's name, the word `context` stands for the centring of the place where it is written. */
  operator(name: string, context: VariableCentring): Operator | undefined {
    return this.operators.get(name.toLowerCase().replaceAll("context", context));
  }

  isExtension(operator: Operator): boolean {
    return !this.core.has(operator);
  }

  builtInName({ baseName, r }: ParsedName): BuiltInName | undefined {
    return r === 0 ? this.names.get(baseName) : undefined;
  }

  builtInNames(): Iterable<string> {
    return this.names.keys();
  }

  unknownCall(call: CallExpression, context: VariableCentring): ArbalestError {
    const meant = call.name.toLowerCase().replaceAll("context", context);
    const kind = /^(cell|face|node|none)/.test(meant) ? "operator" : "function";
    const known = [...tensorFunctions.keys(), "diff", ...this.operators.keys()];
    const longestPrefix = known
      .filter((name) => name.length > 5 && meant.startsWith(name))
      .sort()
      .at(-1);
    const guess = OTHER_SPELLINGS.get(meant) ?? closestName(meant, known) ?? longestPrefix;
    return inputError({
      code: "expression/unknown-operator",
      span: spanOf(call),
      message: `no ${kind} is named ${call.name}`,
      help: guess ? `did you mean ${guess}?` : "the reference of expressions lists the functions and operators",
      notes: /context/i.test(call.name) ? [`in this ${context} context it stands for ${meant}`] : undefined,
    });
  }
}

/** What other languages call some of the functions. */
const OTHER_SPELLINGS = new Map([
  ["ln", "log"],
  ["if", "contextif"],
  ["ceil", "ceiling"],
  ["arctan", "atan"],
  ["arcsin", "asin"],
  ["arccos", "acos"],
  ["trace", "tr"],
  ["sum", "cellsum"],
]);
