import type { Span } from "@arbalest/diagnostics";
import { MappedText } from "../text/mapped-text.js";

/** The lines of one file, in front of which Perl blocks can put the text that they return. */
export class LineSource {
  /** Perl blocks run since a line was last taken from the file itself. */
  blocksRun = 0;
  private taken = 0;
  /** The next line is the last. */
  private readonly inserted: MappedText[] = [];

  constructor(
    private readonly lines: readonly string[],
    private readonly file: string,
    private readonly includedFrom?: Span,
  ) {}

  get atEnd(): boolean {
    return this.inserted.length === 0 && this.taken >= this.lines.length;
  }

  /** @param statementLine where the statement starts, if the line continues one */
  next(statementLine?: number): MappedText | undefined {
    if (this.atEnd || this.inserted.length > 0) return this.inserted.pop();
    this.blocksRun = 0;
    const { file, includedFrom } = this;
    const lineText = this.lines[this.taken++];
    return MappedText.ofLine({ file, line: this.taken, lineText, includedFrom, statementLine });
  }

  insert(text: MappedText): void {
    for (const line of text.lines().reverse()) this.inserted.push(line);
  }
}
