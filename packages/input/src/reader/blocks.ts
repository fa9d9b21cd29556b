import { inputError, type Span } from "@arbalest/diagnostics";
import type { Cursor } from "../text/cursor.js";
import type { FolderStack } from "./include-search.js";
import type { Reading } from "./reading.js";

interface Block {
  readonly kind: "BLOCK" | "IF";
  readonly span: Span;
  /** The folder stack around it, which comes back when it ends. */
  readonly outerFolders: FolderStack;
  /** For an IF: whether this branch is read, is not but a later one may be, or follows one that was. */
  branch: "live" | "waiting" | "passed";
  sawElse: boolean;
}

export const blockKeywords = ["IF", "ELSE_IF", "ELSE", "END_IF", "BLOCK", "END_BLOCK"];

/** The open BLOCKs and IFs of one file, and the folder stack that they confine. */
export class Blocks {
  private readonly open: Block[] = [];
  /** IFs that were opened inside a branch that is not read. */
  private deadDepth = 0;

  constructor(
    private readonly reading: Reading,
    public folders: FolderStack,
  ) {}

  get live(): boolean {
    return (this.open.at(-1)?.branch ?? "live") === "live";
  }

  /** Whether the condition of an ELSE_IF here would matter. */
  get awaitsBranch(): boolean {
    return this.deadDepth === 0 && this.open.at(-1)?.branch === "waiting";
  }

  /** Acts on one of the block keywords; the cursor stands after it. */
  read(keyword: string, span: Span, cursor: Cursor): void {
    if (!this.live && this.passesOver(keyword)) return;
    if (keyword === "IF" || keyword === "BLOCK") {
      const live = keyword === "BLOCK" || this.isTrue(cursor);
      this.enter({
        kind: keyword,
        span,
        outerFolders: this.folders,
        branch: live ? "live" : "waiting",
        sawElse: false,
      });
    } else {
      const block = this.leave(keyword, span);
      if (keyword.startsWith("ELSE")) this.enterNextBranch(block, keyword, span, cursor);
    }
    if (!cursor.atEnd && keyword !== "IF" && keyword !== "ELSE_IF") {
      cursor.expected(
        `nothing after ${keyword}`,
        keyword === "ELSE" ? "a further condition is written ELSE_IF" : undefined,
      );
    }
  }

  /** At the end of the file. */
  closeAll(): void {
    const { report, strings, stopped } = this.reading;
    for (const { kind, span } of this.open.splice(0)) {
      strings.closeBlock();
      if (stopped) continue;
      const problem = { span, message: `this ${kind} has no END_${kind} in its file`, help: `add END_${kind}` };
      if (kind === "IF") report.error({ code: "input/unclosed-if", ...problem });
      else report.warn({ code: "input/unclosed-block", ...problem });
    }
  }

  /** In a branch that is not read, keywords only pair up. */
  private passesOver(keyword: string): boolean {
    const nested = this.deadDepth > 0;
    if (keyword === "IF") this.deadDepth++;
    if (keyword === "END_IF" && nested) this.deadDepth--;
    return nested || keyword === "IF" || keyword.endsWith("BLOCK");
  }

  private enterNextBranch(block: Block, keyword: string, span: Span, cursor: Cursor): void {
    if (block.sawElse) {
      this.reading.report.warn({
        code: "input/branch-after-else",
        span,
        message: `an ${keyword} after ELSE is never read`,
      });
    }
    block.sawElse ||= keyword === "ELSE";
    if (block.branch !== "waiting") block.branch = "passed";
    else if (keyword === "ELSE" || this.isTrue(cursor)) block.branch = "live";
    this.enter(block);
  }

  private enter(block: Block): void {
    this.open.push(block);
    this.reading.strings.openBlock();
  }

  private leave(keyword: string, span: Span): Block {
    const block = this.open.at(-1);
    const wanted = keyword === "END_BLOCK" ? "BLOCK" : "IF";
    if (block?.kind !== wanted) {
      throw inputError({
        code: "input/unmatched-keyword",
        span,
        message: `this ${keyword} has no open ${wanted} in its file`,
        help: block && `the ${block.kind} of line ${block.span.line} is still open: it needs END_${block.kind}`,
      });
    }
    this.open.pop();
    this.reading.strings.closeBlock();
    this.folders = block.outerFolders;
    return block;
  }

  private isTrue(cursor: Cursor): boolean {
    const condition = cursor.rest();
    const unset = /<<[^<>]+>>/.exec(condition.text);
    if (unset) {
      this.reading.report.warn({
        code: "input/unset-condition",
        span: condition.locate(unset.index, unset.index + unset[0].length),
        message: `the string ${unset[0]} is not set, so this condition is true`,
        help: `give it a value first: REPLACEMENTS DEFAULT "${unset[0]}" WITH "0"`,
      });
    }
    return condition.text !== "" && condition.text !== "0";
  }
}
