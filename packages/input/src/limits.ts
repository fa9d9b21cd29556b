import { inputError, type Span } from "@arbalest/diagnostics";

/** Far above any real input. They turn runaway recursion and growth into a quick refusal. */
export const limits = {
  includeDepth: 100,
  /** Characters that replacements, index strings or self-reference may make of one line or expression. */
  textLength: 4_000_000,
  copiesOfLine: 20_000,
  /** Perl blocks run for one line of a file, counting those in the text that blocks return. */
  perlBlocksOfLine: 10_000,
  /** Lines read in all, counting each inclusion of a file. */
  lines: 5_000_000,
  errors: 50,
} as const;

export function checkGrowth(length: number, cause: string, span: () => Span): void {
  if (length <= limits.textLength) return;
  throw inputError({
    code: "input/text-too-long",
    span: span(),
    message: `${cause} would make this text longer than ${limits.textLength} characters`,
    help: "look for text that doubles again and again; store shared parts in variables of their own",
  });
}
