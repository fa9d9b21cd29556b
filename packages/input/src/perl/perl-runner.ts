import { inputError } from "@arbalest/diagnostics";
import { checkGrowth } from "../limits.js";
import type { PerlHost, PerlInterpreter } from "../read-options.js";
import type { Reading } from "../reader/reading.js";
import type { MappedText } from "../text/mapped-text.js";
import { perlFunctions } from "./functions.js";
import { compileSimpleBlock } from "./simple-block.js";

/** Runs `{{ }}` blocks: the simple ones itself, the others in an interpreter that it starts when first needed. */
export class PerlRunner {
  private interpreter?: PerlInterpreter;

  constructor(
    private readonly reading: Reading,
    private readonly startPerl?: () => PerlInterpreter,
  ) {}

  /** The text that takes the block's place. */
  run(block: MappedText): string {
    const { reading } = this;
    const code = block.text.slice(2, -2);
    const variables = {
      transient_simulation: reading.draft.general.transientSimulation ? "1" : "0",
      newtient_simulation: reading.draft.general.newtientSimulation ? "1" : "0",
    };
    const host: PerlHost = {
      functions: Object.keys(perlFunctions),
      call: (name, args) => perlFunctions[name]({ name, args, block, reading }),
      print: reading.print,
    };
    const simple = compileSimpleBlock(code, { functions: host.functions, variables: Object.keys(variables) });
    const text = simple ? simple(host, variables) : this.interpret(block, code, variables, host);
    checkGrowth(text.length, "Perl", () => block.span);
    return text;
  }

  close(): void {
    this.interpreter?.close();
  }

  private interpret(block: MappedText, code: string, variables: Record<string, string>, host: PerlHost): string {
    if (!this.startPerl) {
      throw inputError({
        code: "perl/not-allowed",
        span: block.span,
        message: "this block needs a Perl interpreter, and so could run any code",
        help: "if you trust the file, run it with --allow-perl",
        notes: ["without that flag a block may hold only return, the string functions, literals and ! && || . eq ne"],
      });
    }
    this.interpreter ??= this.startPerl();
    const result = this.interpreter.run(code, variables, host);
    if ("text" in result) return result.text;
    const line = block.lines()[(result.line ?? 1) - 1] ?? block;
    throw inputError({ code: "perl/failed", span: line.trim().span, message: `Perl failed: ${result.failure}` });
  }
}
