const deepestIndent = 20;

/** Builds the copy of the input in which everything has been resolved. */
export class Unwrapped {
  private readonly lines = [
    "# The input as it was read, with includes, replacements, index strings and Perl resolved.",
  ];

  statement(depth: number, text: string, comment = ""): void {
    const indent = "  ".repeat(Math.min(Math.max(depth - 1, 0), deepestIndent));
    this.lines.push(`${indent}${text}${text && " "}${comment}`.trimEnd());
  }

  /** Text that has no effect when the copy is run. */
  note(depth: number, text: string): void {
    for (const line of text.split("\n")) this.statement(depth, `#| ${line.trim()}`);
  }

  get text(): string {
    return `${this.lines.join("\n")}\n`;
  }
}
