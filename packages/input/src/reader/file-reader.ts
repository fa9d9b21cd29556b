import { inputError, type Problem, type Span } from "@arbalest/diagnostics";
import { checkGrowth, limits } from "../limits.js";
import { readStatement } from "../statements/table.js";
import { Cursor } from "../text/cursor.js";
import { decodeLines } from "../text/decode.js";
import { MappedText } from "../text/mapped-text.js";
import { type Action, applyAction, readActions } from "./actions.js";
import { Blocks, blockKeywords } from "./blocks.js";
import { findInclude, includeKeywords, readInclude } from "./include.js";
import type { FolderStack } from "./include-search.js";
import { expandLine } from "./index-strings.js";
import { LineSource } from "./line-source.js";
import { type ActionHead, findActionHead, readSegment, type Segment } from "./logical-line.js";
import { type Argument, Arguments } from "./parameters.js";
import { folderOf } from "./paths.js";
import type { Reading } from "./reading.js";

const skipOpener = /^(?:(?:START_|BEGIN_)?(?:SKIP|COMMENTS?)|MARKDOWN)$/i;
const skipCloser = /^(?:(?:END_|STOP_)(?:SKIP|COMMENTS?)|END_MARKDOWN)$/i;
const ownKeywords = [
  ...blockKeywords,
  ...includeKeywords,
  "PARAMETERS",
  ...["REPLACEMENTS", "GLOBAL_REPLACEMENTS", "GENERAL_REPLACEMENTS", "SKIP", "END_SKIP", "MARKDOWN", "END"],
];

export interface InputFile {
  /** As messages give it. */
  readonly name: string;
  readonly folder: string;
  readonly content: Uint8Array | string;
}

/** The include statement through which a file is reached. */
interface Call {
  readonly caller: FileReader;
  readonly span: Span;
  readonly given: readonly Argument[];
  readonly actions: readonly Action[];
  readonly perlBlocks: readonly MappedText[];
}

/** Reads one file: it resolves the text of each line, and acts on the statements that steer the reading. */
export class FileReader {
  private readonly source: LineSource;
  private readonly blocks: Blocks;
  /** This file's reader, then its callers', innermost first. */
  private readonly chain: readonly FileReader[];
  private readonly given: Arguments;
  private skipping = false;

  constructor(
    private readonly reading: Reading,
    private readonly file: InputFile,
    private readonly call?: Call,
  ) {
    this.source = new LineSource(decodeLines(file.content, file.name, reading.report.warn), file.name, call?.span);
    this.blocks = new Blocks(reading, { top: file.folder });
    this.given = new Arguments(call?.given ?? [], call?.span);
    this.chain = [this, ...(call?.caller.chain ?? [])];
  }

  read(): void {
    const { reading, call } = this;
    reading.strings.openBlock();
    this.note(`start of ${this.file.name}`);
    if (call) reading.report.attempt(() => this.receive(call.actions, call.perlBlocks));
    while (!reading.stopped && !this.source.atEnd) {
      reading.report.attempt(() => (this.skipping ? this.skipLine() : this.readLine()));
      if (++reading.linesRead > limits.lines) reading.abandon(tooManyLines(call?.span));
    }
    this.blocks.closeAll();
    if (!reading.stopped) reading.report.attempt(() => this.given.finish());
    this.note(`end of ${this.file.name}`);
    reading.strings.closeBlock();
  }

  private skipLine(): void {
    const line = this.source.next();
    if (!line) return;
    this.note(line.text);
    this.skipping = !skipCloser.test(beforeComment(this.reading.strings.apply(line)).text);
  }

  /** One logical line. Text before a Perl block is replaced at once, and waits in `done` for the rest. */
  private readLine(): void {
    const { strings } = this.reading;
    let done: MappedText | undefined;
    for (;;) {
      const segment = this.nextSegment();
      const whole = done ? MappedText.join([done, segment.text]) : segment.text;
      const head = this.blocks.live ? findActionHead(whole, strings) : undefined;
      if (head && !(segment.perl && awaitsFileName(whole, head))) {
        this.readActionLine(whole, head, segment);
        return;
      }
      if (!segment.perl) {
        this.readCopies(done, segment);
        return;
      }

      done = MappedText.join([...(done ? [done] : []), strings.apply(segment.text)]);
      checkGrowth(done.text.length, "Perl", () => whole.span);
      const { block, rest } = segment.perl;
      const runs = /^\s*ELSE_IF\b/i.test(done.text) ? this.blocks.awaitsBranch : this.blocks.live;
      if (!runs) this.note(block.text);
      this.source.insert(runs ? MappedText.join([this.runPerl(block), rest]) : rest);
      if (this.reading.stopped) return;
    }
  }

  private nextSegment(): Segment {
    const segment = readSegment(this.source, this.reading.strings);
    if (segment.fault && this.blocks.live) {
      this.reading.draft.markFaulty(segment.text.text);
      throw inputError(segment.fault);
    }
    return segment;
  }

  private readCopies(done: MappedText | undefined, { text, comment }: Segment): void {
    const { strings, report } = this.reading;
    const copies = this.blocks.live ? expandLine(text, strings) : [strings.apply(text)];
    if (copies.length > 1 && done?.text.trim() && !done.text.includes("#")) {
      throw inputError({
        code: "input/index-across-perl",
        span: text.span,
        message: "an index string cannot repeat a statement that a Perl block splits in two",
        help: "set a string from Perl on an earlier line, and use that string here",
      });
    }
    for (const copy of copies) {
      for (const line of (done ? MappedText.join([done, copy]) : copy).lines()) {
        if (this.reading.stopped) return;
        report.attempt(
          () => this.readResolved(line, comment),
          (problem) => withUnsetString(problem, beforeComment(line).text),
        );
      }
    }
  }

  /** A line in which nothing is left to replace. */
  private readResolved(line: MappedText, comment: string): void {
    const { reading, blocks } = this;
    const statement = beforeComment(line);
    const cursor = new Cursor(statement);
    const word = cursor.take(/\w+/y);
    const keyword = word?.text.toUpperCase() ?? "";
    const head = blocks.live && statement.text ? findActionHead(line, reading.strings) : undefined;
    if (head && !head.commented) {
      // The statement came from a replacement, and its words may hold a #.
      this.source.insert(line);
      const segment = this.nextSegment();
      this.readActionLine(segment.text, head, segment);
    } else if (word && blockKeywords.includes(keyword)) {
      this.note(`${line.text} ${comment}`);
      blocks.read(keyword, word.span, cursor);
    } else if (blocks.live && keyword === "PARAMETERS") {
      this.note(`${line.text} ${comment}`);
      const bound = reading.report.attempt(() => this.given.bind(cursor, reading.strings));
      if (!bound) reading.abandon();
    } else if (!blocks.live || !this.readsOn(statement)) {
      this.note(`${line.text} ${comment}`);
    } else {
      reading.unwrapped.statement(reading.strings.depth, line.text.trim(), comment);
      if (statement.text !== "") readStatement(statement, reading, ownKeywords);
    }
  }

  /** Acts on the statements that skip text or end the reading; true for all others. */
  private readsOn(statement: MappedText): boolean {
    if (skipCloser.test(statement.text)) {
      const message = `this ${statement.text} has no SKIP or MARKDOWN before it`;
      throw inputError({ code: "input/unmatched-keyword", span: statement.span, message });
    }
    this.skipping = skipOpener.test(statement.text);
    if (statement.text.toUpperCase() === "END") this.reading.state = "ended";
    return !this.skipping && !this.reading.stopped;
  }

  private readActionLine(line: MappedText, head: ActionHead, first: Segment): void {
    const { strings, report, unwrapped } = this.reading;
    const parts = [line.slice(head.start)];
    const perlBlocks: MappedText[] = [];
    let segment = first;
    while (segment.perl) {
      perlBlocks.push(segment.perl.block);
      this.source.insert(segment.perl.rest);
      segment = this.nextSegment();
      parts.push(segment.text);
    }
    if (segment.comment) unwrapped.statement(strings.depth, segment.comment);
    if (head.commented) return;
    const statement = MappedText.join(parts);
    if (head.kind === "include") {
      this.note(statement.text);
      this.include(statement, perlBlocks);
      return;
    }
    const cursor = new Cursor(statement);
    const target = /^G/i.test(cursor.take(/\w+/y)?.text ?? "") ? "global" : "local";
    for (const action of readActions(cursor)) applyAction(action, strings, target, report.warn);
    this.receive([], perlBlocks);
  }

  private include(statement: MappedText, perlBlocks: readonly MappedText[]): void {
    const { reading, blocks } = this;
    const outcome = reading.report.attempt(() => {
      const { keyword, word, calls, actions } = readInclude(statement, reading.strings);
      if (!word) return this.includeNothing(keyword, statement.span, actions, perlBlocks);
      const place = { ownFolder: this.file.folder, stacks: this.chain.map((reader) => reader.blocks.folders) };
      const { kind, path } = findInclude(keyword, word, place, reading);
      const folder = kind === "folder" ? path : folderOf(path);
      if (blocks.folders.top !== folder) blocks.folders = { top: folder, below: blocks.folders };
      for (const given of calls) {
        if (kind === "file") this.includeFile(path, { caller: this, span: word.span, given, actions, perlBlocks });
        else if (given.length === 0) this.receive(actions, perlBlocks);
        else throw inputError(folderWithArguments(word));
      }
      return true;
    });
    // Without the file's definitions, most later messages would be about their absence.
    if (!outcome) reading.abandon();
  }

  private includeFile(path: string, call: Call): void {
    const { reading } = this;
    if (this.chain.length > limits.includeDepth) {
      throw inputError({
        code: "input/include-depth",
        span: { ...call.span, includedFrom: undefined },
        message: `includes are nested more than ${limits.includeDepth} deep`,
        help: `does ${reading.show(path)} include itself, perhaps through another file?`,
      });
    }
    if (!reading.filesRead.has(path)) reading.filesRead.set(path, true);
    const file = { name: reading.show(path), folder: folderOf(path), content: reading.files.read(path) };
    new FileReader(reading, file, call).read();
  }

  /** A bare INCLUDE pops the folder stack, and a bare INCLUDE_ROOT resets it. */
  private includeNothing(keyword: string, span: Span, actions: readonly Action[], perl: readonly MappedText[]): true {
    const { below } = this.blocks.folders;
    const reset: FolderStack = { top: this.file.folder };
    if (keyword === "INCLUDE_ROOT") this.blocks.folders = reset;
    else if (keyword !== "INCLUDE") {
      throw inputError({ code: "input/syntax", span, message: `${keyword} needs the name of a file or folder` });
    } else if (below) this.blocks.folders = below;
    else {
      const message = "a bare INCLUDE drops the last folder included, but only this file's own is left";
      this.reading.report.warn({ code: "input/last-folder", span, message });
    }
    this.receive(actions, perl);
    return true;
  }

  /** Applies an include's actions to the current block, and makes the text of its Perl blocks the next to be read. */
  private receive(actions: readonly Action[], perlBlocks: readonly MappedText[]): void {
    for (const action of actions) applyAction(action, this.reading.strings, "local", this.reading.report.warn);
    if (perlBlocks.length > 0) this.source.insert(MappedText.join(perlBlocks.map((block) => this.runPerl(block))));
  }

  private runPerl(block: MappedText): MappedText {
    const { reading } = this;
    this.note(block.text);
    if (++this.source.blocksRun > limits.perlBlocksOfLine) {
      const message = `more than ${limits.perlBlocksOfLine} Perl blocks have come from this one line`;
      reading.abandon({ code: "perl/endless", span: block.span, message, help: "does a block return itself?" });
    }
    const text = reading.stopped ? "" : reading.report.attempt(() => reading.perl.run(block));
    if (text === undefined) reading.abandon();
    return block.standIn(text?.replaceAll("\r", "") ?? "");
  }

  private note(text: string): void {
    this.reading.unwrapped.note(this.reading.strings.depth, text);
  }
}

function beforeComment(line: MappedText): MappedText {
  const hash = line.text.indexOf("#");
  return (hash < 0 ? line : line.slice(0, hash)).trim();
}

/** Whether a Perl block that follows this text is still part of an include's file name. */
function awaitsFileName(line: MappedText, head: ActionHead): boolean {
  return head.kind === "include" && /^\s*("[^"]*|'[^']*|[^\s"']*)$/.test(line.text.slice(head.end));
}

/** A `<<string>>` left in a statement that fails is the likely cause. */
function withUnsetString(problem: Problem, statement: string): Problem {
  const unset = /<<[^<>]+>>/.exec(statement)?.[0];
  if (!unset) return problem;
  return { ...problem, help: `the string ${unset} is not set: give it a value above, with REPLACEMENTS` };
}

function folderWithArguments({ text, span }: MappedText): Problem {
  const message = `${text} is a folder, so it takes no arguments`;
  return { code: "input/unknown-argument", span, message, help: "name a file in it" };
}

function tooManyLines(span: Span | undefined): Problem {
  const message = `the input has more than ${limits.lines} lines, counting each inclusion of a file`;
  return { code: "input/too-many-lines", span, message };
}
